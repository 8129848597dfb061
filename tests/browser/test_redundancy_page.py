from playwright.sync_api import expect


def test_a_new_target_changes_the_plan(visitor):
    visitor.open("redundancy").click("Examples").click("Three software modules")
    expect(visitor.answer).to_contain_text("Buy 29 spares for 7,300")
    visitor.upload(mine="Subsystem;Reliability;Cost;Mode\nPump;0,9;40;active\n")
    expect(visitor.answer).to_contain_text("Buy 1 spare for 40: reliability 0.99,")
    visitor.type("Target", "99.95%")
    expect(visitor.answer).to_contain_text("Buy 3 spares for 120: reliability 0.9999,")
    assert visitor.open_tab("The plan").graph_is_drawn()


def test_the_papers_printed_plan_misses_its_target(visitor):
    visitor.open("redundancy").click("Examples").click("Three software modules").open_tab("Try my own plan").edit_cell(
        1, 2, "8"
    ).edit_cell(3, 2, "6")
    expect(visitor.page.get_by_text("Your plan costs 6,400 and reaches 0.8574")).to_be_visible()
    visitor.go_to("Overview").go_to("Redundancy").open_tab("Try my own plan")
    expect(visitor.page.get_by_text("It misses the target of 0.95")).to_be_visible()
    visitor.click("Back to the best plan")
    expect(visitor.page.get_by_text("This is the best plan")).to_be_visible()
