from playwright.sync_api import expect

from tests.growth.test_tables import TRACKER


def test_an_export_leads_to_a_mission_reliability_and_a_filter_moves_it(visitor):
    page = visitor.open().upload(jira=TRACKER).page
    expect(page.locator("h1")).to_have_text("Failure history")
    expect(visitor.answer).to_be_in_viewport(ratio=1)
    # Three tools with one failure each in 445 h: exp(−3 × 1.5/445).
    expect(visitor.click("Get the mission reliability").answer).to_contain_text("0.98994")

    visitor.go_to("Failure history").click("What counts").choose("Leave out", "Component/s: Search")
    expect(visitor.answer).to_contain_text('1 with Component/s "Search"')
    page.keyboard.press("Escape")
    expect(visitor.go_to("Operational profile").page.locator(".st-key-no-answer")).to_contain_text('no record "Search"')
