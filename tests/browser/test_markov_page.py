from playwright.sync_api import expect

STATES = "state,up\n<i>Both</i> up,yes\nDown,no\n"
TRANSITIONS = "from,to,rate\n<i>Both</i> up,Down,lambda*(1-c)\nDown,<i>Both</i> up,1\n"
PARAMETERS = "parameter,value\nlambda,0.01\nc,0.9\n"
# Only software fails, and it is repaired at once.
PAIR = (
    "component,cr_sw,lambda_sw,lambda_hw,mu_sw,mu_hw,tr_sw,tr_hw,cd_sw,ci_sw,cd_hw,ci_hw,cr_hw\n"
    "Server,0.9,0.001,0,1000,1,1,1,1,1,1,1,1\n"
)


def test_a_coverage_changes_the_downtime_and_the_graph_is_drawn(visitor):
    visitor.open("markov")
    expect(visitor.answer).to_contain_text("Example data")
    expect(visitor.answer).to_be_in_viewport(ratio=1)
    expect(visitor.page.get_by_test_id("stFileUploader")).to_be_in_viewport(ratio=1)

    # 8.76 failures a year, of which the uncovered share costs an hour each.
    visitor.upload(pair=PAIR)
    expect(visitor.answer).to_contain_text("down about 52.5 min a year")
    visitor.edit_cell(1, 2, "99%")
    expect(visitor.answer).to_contain_text("down about 5.25 min a year")
    visitor.edit_cell(1, 2, "1.5")
    expect(visitor.page.get_by_test_id("stAlert").last).to_contain_text("out of range")
    expect(visitor.answer).to_have_count(0)
    visitor.edit_cell(1, 2, "0.9")
    assert visitor.open_tab("State graph").graph_is_drawn()


def test_a_chain_of_ones_own_has_a_graph_to_click_and_equations(visitor):
    page = visitor.open("markov").upload(states=STATES, transitions=TRANSITIONS, parameters=PARAMETERS).page
    expect(visitor.answer).to_contain_text("down about 8.75 h a year")
    assert visitor.open_tab("State graph").graph_is_drawn()
    expect(page.get_by_test_id("stAlert")).to_contain_text("State <i>Both</i> up. The component is up.")

    canvas = page.frame_locator('iframe[title*="agraph"]').first.locator("canvas")
    box = canvas.bounding_box()
    canvas.click(position={"x": box["width"] / 2 + 135, "y": box["height"] / 2})
    expect(page.get_by_test_id("stAlert")).to_contain_text("State Down. The component is down.")

    visitor.open_tab("Matrix and equations")
    page.get_by_text("Equations", exact=True).click()
    expect(page.locator(".katex-display")).to_have_count(2)
    expect(page.locator(".katex-error")).to_have_count(0)
