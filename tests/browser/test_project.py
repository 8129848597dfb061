import math

from playwright.sync_api import expect

from tests.browser import driver


def test_an_edit_flows_into_the_tree_survives_a_reload_and_stays_private(visitor, browser, address):
    visitor.open("profile").upload(mine="ast,module,rate\nA,a,0.001\nA,b,0.002\n").click("Turn this into a fault tree")
    expect(visitor.page.locator("h1")).to_have_text("Fault tree")
    expect(visitor.answer).to_contain_text("1 in 334")

    visitor.go_to("Operational profile").edit_cell(2, 3, "0.019").go_to("Fault tree")
    shown = f"{1 - math.exp(-0.02):.3}"
    expect(visitor.answer).to_contain_text(shown)

    visitor.page.reload()
    expect(visitor.answer).to_contain_text(shown)
    visitor.page.close()
    visitor.page = visitor.context.new_page()
    expect(visitor.open("fault_tree").answer).to_contain_text(shown)

    stranger = driver.Visitor(browser, address).open("fault_tree")
    expect(stranger.answer).to_contain_text("Example data: Targeting system")
    stranger.context.close()


def test_a_link_is_made_from_the_menu_and_a_saved_project_opens_again(visitor, tmp_path):
    visitor.open("redundancy").click("Link a value").choose("takes its value from", "a tool's failure rate")
    visitor.choose("on the page Operational profile", "1.1")
    visitor.page.get_by_role("button", name="Link", exact=True).click()
    expect(visitor.page.get_by_text("Linked Weapon assignment to tool").first).to_be_visible()
    linked = visitor.settle().answer.locator("h2").inner_text()
    with visitor.page.expect_download() as download:
        visitor.click("Save")
    download.value.save_as(tmp_path / "p.json")

    visitor.click("Undo")
    expect(visitor.answer.locator("h2")).not_to_have_text(linked)
    visitor.go_to("Overview").upload(saved=(tmp_path / "p.json").read_bytes())
    expect(visitor.go_to("Redundancy").answer).to_contain_text(linked)
    assert visitor.go_to("Overview").open_tab("Links").graph_is_drawn()
