from playwright.sync_api import expect


def test_a_budget_then_a_target_then_no_costs(visitor):
    visitor.open("plan")
    expect(visitor.answer).to_contain_text("Proven best")
    visitor.upload(mine="Tool;Action;Effect;Cost\n4.3;cut;50%;100\n4.3;cut;90%;300\n4.2;cut;50%;150\n")
    visitor.type("Budget", "260")
    expect(visitor.answer).to_contain_text("Spend 250 on 2 actions")
    visitor.type("Or a target", "0.9925")
    expect(visitor.answer).to_contain_text("Spend 100 on 1 action")
    expect(visitor.page.get_by_role("textbox", name="Budget")).to_have_value("")
    visitor.open_tab("Before and after")
    expect(visitor.page.get_by_text("Linked pages before and after").first).to_be_visible()
    visitor.click("Start empty").type("Or a target", "0.995")
    expect(visitor.answer).to_contain_text("To reach 0.995, cut the rates of the top")
