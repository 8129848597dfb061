"""The projects in the browser: two tabs, a reload, a server that dies, full storage, and released drafts."""

import base64
import json
import random
import zlib
from pathlib import Path

import psutil
from playwright.sync_api import expect

from engine.project import Project
from reliscope.projects.files import as_json
from tests.browser import driver

SAVED = "Saved in this browser"
MARKUP = '<img src="x"> **b** é🛰'
SAMPLES = Path(__file__).parents[1] / "project"
# As the first release stored its one draft.
STORE_DRAFT = """() => fetch("draft").then(reply => reply.text()).then(text => new Promise(done => {
    const opening = indexedDB.open("reliscope", 1)
    opening.onupgradeneeded = () => opening.result.createObjectStore("drafts").put(text, "project")
    opening.onsuccess = () => done(opening.result.close())
}))"""


def listed(visitor):
    return visitor.page.locator("#projects > div > ul b")


def panel(visitor):
    return visitor.page.locator(".st-key-project-panel")


def reloaded(visitor):
    visitor.page.reload()
    expect(visitor.status).to_contain_text(SAVED)
    return visitor.settle()


def shows(visitor, missions):
    expect(visitor.answer).to_contain_text(f"1 mission in {missions} ")
    return visitor.settle()


def with_draft(visitor, text):
    visitor.page.goto(f"{visitor.address}/_stcore/health")
    # As an argument, a long text would take many seconds.
    visitor.page.route("**/draft", lambda route: route.fulfill(body=text), times=1)
    visitor.page.evaluate(STORE_DRAFT)
    return visitor


def test_two_tabs_merge_keep_both_sides_of_a_clash_and_hold_different_projects(visitor):
    first = visitor.open("profile").upload(shop="Tool,Failure rate\nA,0.001\nB,0.002\n")
    second = shows(first.new_tab().open("profile"), 334)
    # Neither notices the other's edit before it stores its own.
    second.page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
    first.type("How long is a mission?", "2")
    shows(second.edit_cell(2, 2, "0.009"), 51)
    shows(first.edit_cell(1, 2, "0.011"), 39)
    expect(first.page.get_by_text("Another tab has changed the table Tools too")).to_be_visible()
    expect(panel(shows(reloaded(first), 39))).to_contain_text("(second version)")
    shows(reloaded(second), 51)

    # The steps have outlasted the reload, and the keys take the cell's, not the setting's.
    second.select_cell(1, 1).page.keyboard.press("Control+z")
    expect(shows(second, 167).page.get_by_text('Undone: Changed "Failure rate" in row 2 (B)')).to_be_visible()
    second.page.keyboard.press("Control+Shift+z")
    shows(second, 51).drop(billing="Tool,Failure rate\nC,0.01\n").click("Start a new project")
    shows(second, 101).click("Projects").click("Rename billing").type("New name", MARKUP)
    expect(listed(second)).to_have_text([MARKUP, "Unnamed project", "Unnamed project (second version)"])
    assert MARKUP in panel(second).inner_text().replace("\u2060", "")
    second.click(f"Duplicate {MARKUP}").page.get_by_role("button", name=f"Delete {MARKUP}", exact=True).click()
    expect(panel(second)).to_contain_text("(copy)")
    shows(second, 101).page.close()

    first.click("Projects").page.get_by_text("Deleted in the last 30 days (1)").click()
    first.click("Restore").click("Delete Unnamed project").page.keyboard.press("Escape")
    for days, deleted in ((29, 1), (2, 0)):
        first.page.add_init_script(f"{{ const now = Date.now; Date.now = () => now() + {days} * 864e5 }}")
        first.page.reload()
        expect(first.status).to_contain_text(SAVED)
        first.page.get_by_role("button", name="Projects").click()
        expect(listed(first)).to_have_count(3)
        expect(first.page.locator("#projects details li")).to_have_count(deleted)
    first.page.close()
    visitor.page = visitor.context.new_page()


def test_a_server_killed_in_mid_edit_loses_only_that_edit_and_says_so(browser):
    with driver.server_process() as (address, process):
        visitor = driver.Visitor(browser, address).open("profile").upload(shop="Tool,Failure rate\nA,0.001\n")
        expect(visitor.edit_cell(1, 2, "0.01").status).to_contain_text(SAVED)
        psutil.Process(process.pid).suspend()
        visitor.page.get_by_role("textbox", name="How long is a mission?").fill("5")
        visitor.page.keyboard.press("Enter")
        expect(visitor.status).to_contain_text("Waiting for the server")
    expect(visitor.status).to_contain_text("did not reach it, and is not saved")
    with driver.server(port=int(address.rsplit(":", 1)[1])):
        expect(visitor.page.get_by_role("textbox", name="How long is a mission?")).to_have_value("1")
        expect(shows(visitor, 101).status).to_contain_text("Check that your last change is here")
        expect(shows(visitor.click("Undo"), "1,000").status).to_contain_text(SAVED)
        visitor.context.close()


def test_a_released_draft_opens_and_full_storage_loses_nothing_that_was_saved(browser, address):
    visitor = driver.Visitor(browser, address)
    tools = visitor.context.new_cdp_session(visitor.page)
    # Before the first write, since the browser remembers for a while that there is room.
    tools.send("Storage.overrideQuotaForOrigin", {"origin": address, "quotaSize": 100_000})
    with_draft(visitor, (SAMPLES / "version-1.draft").read_text()).open("profile")
    expect(panel(visitor)).to_contain_text("Pump station")
    before = visitor.settle().answer.locator("h2").inner_text()
    expect(listed(visitor.click("Projects"))).to_have_text(["Pump station"])

    noise = random.Random(1).randbytes(200_000).hex()
    rows = "".join(f"T{n},1e-5,{noise[n * 4000 : n * 4000 + 4000]}\n" for n in range(100))
    shows(visitor.click("Close").upload(large=f"Tool,Failure rate,Description\n{rows}").type("mission?", "2"), 501)
    expect(visitor.status).to_contain_text("Not saved: this browser's storage is full")
    expect(visitor.page.get_by_text("Your last change is not saved")).to_be_visible()
    expect(visitor.click("Projects").click("New project").page.get_by_text("would be lost")).to_be_visible()
    other = visitor.click("Close").new_tab().open("profile")
    expect(other.answer).to_contain_text(before)
    other.page.close()

    tools.send("Storage.overrideQuotaForOrigin", {"origin": address})
    expect(visitor.click("Try again").status).to_contain_text(SAVED)
    shows(reloaded(visitor), 501)
    visitor.context.close()


def test_a_draft_over_the_size_of_a_message_opens_and_a_damaged_one_locks_nobody_out(visitor):
    text = base64.urlsafe_b64encode(zlib.compress(as_json(Project(name="Large", notes="x" * 19_000_000)), 0)).decode()
    assert len(text) > 25_000_000
    expect(panel(with_draft(visitor, text).open("profile"))).to_contain_text("Large")
    visitor.settle().forget_everything()

    with_draft(visitor, text[:1000]).open("profile")
    expect(visitor.page.get_by_text("could not be opened. It is untouched")).to_be_visible()
    with visitor.page.expect_download() as download:
        visitor.click("Download what is stored")
    assert list(json.loads(download.value.path().read_text())["texts"].values()) == [text[:1000]]
    expect(visitor.type("Hours per activity", "2").status).to_contain_text(SAVED)
    expect(listed(reloaded(visitor).click("Projects"))).to_have_text(["Example: targeting system", "Your earlier work"])
