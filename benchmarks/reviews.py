"""The list of 50 projects in Chromium, a link with a long history beside a fresh one, and the briefing."""

import logging
import os
import tempfile
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from itertools import count

from playwright.sync_api import sync_playwright
from streamlit.testing.v1 import AppTest

from benchmarks.load import server
from benchmarks.measure import best_seconds, report
from reliscope import paths, registry
from reliscope.projects.example import example_project
from reliscope.projects.solving import Solver
from reliscope.report.briefing.slides import briefing
from reliscope.report.document import html_report
from reliscope.report.standing import Standing, standing_of
from reliscope.report.stored_result import stored_standing
from reliscope.reviews import tokens
from reliscope.reviews.model import now
from reliscope.reviews.store import Store
from run import installed_browser

PROJECTS, VERSIONS, COMMENTS = 50, 50, 500
# From the click until the frame that shows the list has been drawn.
OPEN_LIST = """async button => {
    const start = performance.now()
    button.click()
    while (!document.querySelector("#projects[open]")) await new Promise(requestAnimationFrame)
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)))
    return [(performance.now() - start) / 1000, document.querySelectorAll("#projects li").length]
}"""


def list_seconds(projects: int) -> float:
    """The slowest of three."""
    with server() as (port, _), sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=installed_browser()).new_page()
        page.goto(f"http://127.0.0.1:{port}/profile")
        page.get_by_text("Edits will be saved").wait_for()
        # Each project then has a full history.
        for hours in range(2, 32):
            page.get_by_role("textbox", name="Hours per activity").fill(str(hours))
            page.keyboard.press("Enter")
            page.get_by_text(f"to {hours}.").first.wait_for()
        page.evaluate(
            """projects => new Promise(done => {
                indexedDB.open("reliscope").onsuccess = ({ target: { result: database } }) => {
                    const records = database.transaction("projects", "readwrite").objectStore("projects")
                    records.getAll().onsuccess = ({ target: { result: [record] } }) => {
                        for (let n = 1; n < projects; n++) records.put({ ...record, id: `${n}`, name: `Project ${n}` })
                    }
                    records.transaction.oncomplete = () => done(database.close())
                }
            })""",
            projects,
        )
        times = []
        for _ in range(3):
            seconds, rows = page.get_by_role("button", name="Projects").evaluate(OPEN_LIST)
            if rows != projects:
                raise RuntimeError(f"The list has {rows} projects.")
            times.append(seconds)
            page.keyboard.press("Escape")
            page.locator("#projects").wait_for(state="detached")
        return max(times)


def link(store: Store, versions: int, comments: int) -> str:
    """Each version has another mission time, and the last is the same for every link."""
    key, example, token = tokens.new_key(), example_project(), ""
    pages = ["overview", *registry.names()]
    for number in range(1, versions + 1):
        hours = str(1 + (versions - number) / 100)
        project = example.with_inputs("profile", example.inputs["profile"].with_setting("hours", hours))
        result = stored_standing(standing_of(Solver(project))).to_json().decode()
        token = token or store.share(project, key, result=result).token
        store.publish(token, [key], project, result, f"Round {number}")
        for each in range(comments // versions):
            page, verdict = pages[(number + each) % len(pages)], "" if each % 5 else "approved"
            store.add_comment(token, f"Reviewer {each}", page, "Where is this rate from? " * 8, verdict, number)
    return token


def open_link(token: str) -> None:
    app = AppTest.from_file(str(paths.APP), default_timeout=120)
    app.query_params["review"] = token
    if app.run().exception or app.error:
        raise RuntimeError("The link did not open.")


def made(make: Callable[[Standing], bytes]) -> bytes:
    return make(standing_of(Solver(example_project())))


def main(projects: int = PROJECTS, versions: int = VERSIONS, comments: int = COMMENTS) -> bool:
    logging.disable(logging.WARNING)
    seconds = list_seconds(projects)
    is_quick = report(f"The list of {projects} projects", f"{seconds * 1000:.0f} ms", "300 ms", seconds < 0.3)
    with tempfile.TemporaryDirectory() as folder:
        url = os.environ["RELISCOPE_DATABASE_URL"] = f"sqlite:///{folder}/reviews.sqlite3"
        # A minute passes with each write, to stay within the store's rates.
        start, minutes = now() - timedelta(days=1), count()
        store = Store(url, lambda: start + timedelta(minutes=next(minutes)))
        fresh, long = best_seconds(*(partial(open_link, link(store, *size)) for size in ((1, 0), (versions, comments))))
    figure = f"{long * 1000:.0f} ms on the server, {long / fresh:.2f} times a fresh one"
    what = f"A link with {versions} versions and {comments} comments"
    is_level = report(what, figure, "1.5 times", long <= 1.5 * fresh)
    slides, page = best_seconds(*(partial(made, make) for make in (briefing, html_report)), repeats=3)
    figure = f"{slides:.2f} s, {slides / page:.2f} times the HTML report"
    return report("The example's briefing, with solving", figure, "3 s", slides < 3) and is_level and is_quick


if __name__ == "__main__":
    raise SystemExit(not main())
