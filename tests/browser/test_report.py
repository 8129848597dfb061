"""The report in a real browser: downloaded from the app, opened as a file, and printed."""

import re
from datetime import datetime

import pytest

from reliscope.projects.comments import Comment
from reliscope.projects.solving import Solver
from reliscope.report.document import html_report
from reliscope.report.standing import standing_of
from tests.report.projects import ONE_TOOL, TAGS, Report, full_of_markup


@pytest.fixture(scope="module")
def opened(browser, tmp_path_factory):
    """A report of every method, with markup in its names, and whatever the browser fetched or complained of."""
    comments = [
        Comment(f"{number} {TAGS}", "fault_tree", TAGS, verdict, datetime(2026, 3, 5))
        for number, verdict in enumerate(["approved", "changes requested"] * 5)
    ]
    file = tmp_path_factory.mktemp("report") / "report.html"
    file.write_bytes(html_report(standing_of(Solver(full_of_markup())), comments))
    context = browser.new_context(offline=True)
    page, incidents = context.new_page(), []
    page.on("request", lambda request: request.url.startswith(("data:", file.as_uri())) or incidents.append(request))
    page.on("console", lambda message: message.type == "error" and incidents.append(message.text))
    page.on("pageerror", lambda error: incidents.append(error))
    page.on("dialog", lambda dialog: (incidents.append(dialog.message), dialog.dismiss()))
    page.goto(file.as_uri())
    page.wait_for_selector("body.drawn", timeout=90_000)
    yield page, incidents
    context.close()


def test_every_chart_draws_offline_and_names_stay_text(opened):
    page, incidents = opened
    assert not incidents
    assert page.locator("[data-figure]:has(.trace)").count() == page.locator("figure.chart").count() > 15
    assert '=HYPERLINK("x") </s' in page.locator("#profile .ytick").first.text_content()
    assert "<img src=x" in page.locator("#profile .graph svg").text_content()
    assert page.locator(".comment .typed").first.inner_text() == TAGS
    assert not page.locator("svg a, img, .comment a").count()


def test_the_policy_stops_a_script_that_got_in(opened):
    page, incidents = opened
    page.evaluate("document.body.appendChild(document.createElement('script')).text = 'window.ran = true'")
    assert page.evaluate("window.ran") is None
    incidents.clear()


def test_nothing_runs_off_the_sheet_and_the_summary_is_two_pages(opened):
    page, _ = opened
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    # With the first chapter's opening in place, a third page of summary would make four.
    hidden = page.add_style_tag(content="section:nth-of-type(n+4), #growth > :not(h2) { display: none }")
    pdf = page.pdf(format="Letter")
    hidden.evaluate("style => style.remove()")
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 3


def test_the_app_offers_the_report_of_what_was_uploaded(visitor):
    visitor.open("profile").upload(tools=ONE_TOOL).go_to("Share and report").open_tab("Report")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="Download the report").click()
    sections = Report(download.value.path().read_bytes()).sections
    assert download.value.suggested_filename.endswith("report.html")
    assert list(sections) == ["summary", "basis", "profile", "closing"]
    # exp(−0.01)
    assert "Mission reliability: 0.99005" in sections["summary"]
