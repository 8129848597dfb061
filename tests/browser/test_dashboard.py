from importlib import resources

from playwright.sync_api import expect

from reliscope import registry
from tests.browser.driver import Visitor

AXE = (resources.files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
SERIOUS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(found => ["serious", "critical"].includes(found.impact)).map(found => [found.id, found.nodes[0].html])"""
SMALLEST_LABEL = """() => Math.min(...[...document.querySelectorAll(".js-plotly-plot text, .target p, .target span")]
    .filter(label => label.textContent.trim() && label.getBoundingClientRect().width)
    .map(label => [parseFloat(getComputedStyle(label).fontSize), label.getScreenCTM?.() ?? {a: 1, b: 0}])
    .map(([size, matrix]) => Math.round(10 * size * Math.hypot(matrix.a, matrix.b)) / 10))"""


def serious_findings(visitor):
    visitor.page.evaluate(AXE)
    return visitor.page.evaluate(SERIOUS)


def test_the_dashboard_fits_one_screen_and_an_edit_shows_how_the_answer_moved(visitor):
    page = visitor.open().page
    expect(page.locator(".bullet")).to_have_count(len(registry.names()) - 1)
    for shown in (page.locator(".bullet").last, page.get_by_role("link", name="not shared yet")):
        expect(shown).to_be_in_viewport(ratio=1)
    assert not serious_findings(visitor)
    visitor.go_to("Operational profile").edit_cell(1, 5, "0.01")
    page.get_by_text("What the columns mean").scroll_into_view_if_needed()
    strip = page.locator(".st-key-answer-strip")
    expect(strip).to_be_in_viewport(ratio=1)
    expect(strip).to_contain_text("(worse) · was met, now missed")
    assert not serious_findings(visitor)


def test_a_phone_in_the_dark_can_read_the_charts(browser, visitor):
    phone = Visitor(browser, visitor.address, "dark", (390, 800))
    for path, chart in (("", ".bullet"), ("profile", ".js-plotly-plot text")):
        expect(phone.open(path).page.locator(chart).first).to_be_attached()
        assert phone.page.evaluate(SMALLEST_LABEL) >= 11
        assert not serious_findings(phone)
    phone.context.close()
