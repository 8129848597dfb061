import math

from playwright.sync_api import expect

from tests.browser import driver

SEMICOLONS = "Activity;Tool;Failure rate\r\nScan;Radar;0,001\r\nScan;Décodeur;0,002\r\nTrack;Filter;4,0E-03\r\n"


def reliability(exposure):
    return f"{math.exp(-exposure):.6f}".rstrip("0")


def test_upload_edit_and_return_to_the_page(visitor):
    visitor.open("profile")
    expect(visitor.answer).to_contain_text("0.992206")
    expect(visitor.answer).to_contain_text("Example data")

    visitor.upload(mine=SEMICOLONS.encode("cp1252"))
    expect(visitor.answer).to_contain_text(reliability(0.007))
    expect(visitor.answer).not_to_contain_text("Example data")

    visitor.edit_cell(3, 3, "1e-6")
    expect(visitor.answer).to_contain_text(reliability(0.003001))
    expect(visitor.answer).to_contain_text("Fix tool Décodeur first")
    # A grid that is fed its own output loses every second edit.
    visitor.edit_cell(1, 3, "0,0005")
    expect(visitor.answer).to_contain_text(reliability(0.002501))

    visitor.type("Hours per activity", "2").go_to("Overview").go_to("Operational profile")
    expect(visitor.answer).to_contain_text(reliability(2 * 0.002501))
    visitor.edit_cell(2, 3, "0,001")
    expect(visitor.answer).to_contain_text(reliability(2 * 0.001501))


def test_a_bad_cell_hides_the_result_until_it_is_corrected(visitor):
    visitor.open("profile").upload(mine=SEMICOLONS).edit_cell(2, 3, "TBD")
    expect(visitor.page.get_by_test_id("stAlert").last).to_contain_text('row 2, column "Failure rate"')
    expect(visitor.answer).to_have_count(0)
    visitor.edit_cell(2, 3, "0,003")
    expect(visitor.answer).to_contain_text(reliability(0.008))


def test_paste_add_and_delete_rows(visitor):
    page = visitor.open("profile").upload(mine=SEMICOLONS).page
    page.evaluate("navigator.clipboard.writeText('Track\\tFilter\\t0,001\\nTrack\\tPlotter\\t0,005')")
    visitor.select_cell(3, 1).page.keyboard.press("Control+v")
    expect(visitor.answer).to_contain_text(reliability(0.009))

    visitor.settle()
    page.locator(".dvn-scroller").last.click(position={"x": 15, "y": 50})
    visitor.finish_drawing()
    page.keyboard.press("Delete")
    expect(visitor.answer).to_contain_text(reliability(0.008))
    visitor.click("Undo")
    expect(visitor.answer).to_contain_text(reliability(0.009))


def test_the_overview_opens_the_right_page_and_the_graph_is_drawn(visitor):
    visitor.open().upload(mine=SEMICOLONS)
    expect(visitor.page.locator("h1")).to_have_text("Operational profile")
    expect(visitor.answer).to_contain_text(reliability(0.007))
    assert visitor.open_tab("Mission flow").graph_is_drawn()


def test_names_stay_text(visitor):
    names = ["**b** <i>i</i> :smile: $x$ a -> b", "[l](http://a.example) www.a.example", "a@b.example :red[r] `c`"]
    visitor.open("profile").upload(mine="ast,rate\n" + "".join(f"{name},0.00{3 - n}\n" for n, name in enumerate(names)))
    expect(visitor.answer).to_contain_text(reliability(0.006))
    shown = visitor.answer.inner_text().replace("\u2060", "")
    assert all(name in shown for name in names)
    assert visitor.answer.locator("a, strong, i, code, .katex").count() == 0
    expect(visitor.page.locator(".ytick").first).to_contain_text("**b** <i>i</i>")


def test_a_page_opens_by_its_address_right_after_a_start(browser):
    with driver.server() as address:
        visitor = driver.Visitor(browser, address).open("profile")
        expect(visitor.answer).to_contain_text("0.992206")
        expect(visitor.page.get_by_test_id("stSidebarNav")).to_contain_text("Operational profile")
        visitor.type("Hours per activity", "72")
        expect(visitor.answer).to_contain_text("Target 0.99 missed")
        visitor.context.close()
