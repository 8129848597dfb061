"""Starts the app on loopback and drives it in Chromium as a user does."""

import copy
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from run import installed_browser

ROOT = Path(__file__).parents[2]
FROM_CHECKOUT = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.address", "127.0.0.1", "--server.port")
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Without a graphics card, Chromium would imitate one on the cores that the tests need.
NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
# Much of a test's time goes into compiling Streamlit's scripts. A page is too short-lived for optimised code to pay,
# the next page can use the same bytecode, and under Playwright V8 would parse functions again for their line numbers.
COMPILE_ONCE = "--js-flags=--no-opt --no-flush-bytecode --no-enable-lazy-source-positions"
PATIENCE_MS = 60_000
# A grid holds an edit back for 150 ms before it tells the server.
QUIET_MS = 200

expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def server(command=FROM_CHECKOUT, folder=ROOT, port=None):
    """Yields the address of a fresh server. `command` ends with the flag that takes the port."""
    with server_process(command, folder, port) as (address, _):
        yield address


@contextmanager
def server_process(command=FROM_CHECKOUT, folder=ROOT, port=None):
    port = port or free_port()
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_SERVER_FILE_WATCHER_TYPE": "none"}
    process = subprocess.Popen([*command, str(port)], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}"
    try:
        _await_health(address, process)
        yield address, process
    finally:
        process.kill()
        process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _await_health(address, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            direct.open(f"{address}/_stcore/health", timeout=2).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("The server did not start.")


@contextmanager
def chromium():
    flags = [*QUIET_BROWSER, *NO_GPU, LOOPBACK_ONLY, COMPILE_ONCE]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_browser(), args=flags)
        yield browser
        browser.close()


class Visitor:
    """One person's browser. Requests to any other host fail, and are recorded."""

    def __init__(self, browser, address, scheme="light", size=(1366, 768)):
        self.address = address
        self.outside_requests = []
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            color_scheme=scheme,
            permissions=["clipboard-read", "clipboard-write"],
        )
        self.context.add_init_script(path=Path(__file__).with_name("activity.js"))
        self.context.on("request", self._watch)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()

    def _watch(self, request):
        if request.url.startswith("http") and not request.url.startswith(self.address):
            self.outside_requests.append(request.url)

    def forget_everything(self):
        """Leaves the app and erases all that it has stored in this browser."""
        # A page of the same origin without scripts, so that nothing writes while this erases.
        self.page.goto(f"{self.address}/_stcore/health")
        self.page.evaluate("sessionStorage.clear(); navigator.clipboard.writeText('')")
        tools = self.context.new_cdp_session(self.page)
        tools.send("Storage.clearDataForOrigin", {"origin": self.address, "storageTypes": "all"})
        tools.detach()
        assert self.page.evaluate("async () => localStorage.length + (await indexedDB.databases()).length") == 0
        assert not self.context.cookies()

    @property
    def answer(self):
        return self.page.locator(".st-key-answer")

    @property
    def status(self):
        """The line that says whether the last change is saved."""
        return self.page.locator(".st-key-project-panel").get_by_role("status")

    def new_tab(self):
        """Another tab of the same browser."""
        tab = copy.copy(self)
        tab.page = self.context.new_page()
        return tab

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.page.locator("h1").wait_for()
        return self.settle()

    def settle(self):
        """Waits until the server has answered every request for a run, and the page has drawn the answer."""
        has_settled = "([start, quiet]) => window.hasSettled?.(start, quiet)"
        self.page.wait_for_function(has_settled, arg=[time.time() * 1000, QUIET_MS], polling=50)
        return self

    def finish_drawing(self):
        """Waits until the page has drawn the last input and has nothing left to do."""
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestIdleCallback(done)))")
        return self

    def go_to(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        expect(self.page.locator("h1")).to_have_text("Reliscope" if title == "Overview" else title)
        return self.settle()

    def open_tab(self, label):
        self.page.get_by_role("tab", name=label).click()
        return self.settle()

    def click(self, label):
        self.page.get_by_role("button", name=label).first.click()
        return self.settle()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label)
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        # A scroll closes an open list, and its event comes a frame later.
        box.scroll_into_view_if_needed()
        box.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def upload(self, **files):
        """Each keyword is a file's name without .csv; its value is text or bytes. It may replace the user's tables."""
        if self.drop(**files).page.locator(".st-key-replace-question").count():
            self.click("Replace")
        return self

    def drop(self, **files):
        payloads = [
            {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": data.encode() if isinstance(data, str) else data}
            for name, data in files.items()
        ]
        zone = self.page.locator('[class*="st-key-upload-"]').first
        key = next(name for name in zone.get_attribute("class").split() if name.startswith("st-key-"))
        zone.locator("input").set_input_files(payloads)
        # The server confirms an upload by replacing the drop zone. No script runs while the file is on its way.
        expect(self.page.locator(f".{key}")).to_have_count(0)
        return self.settle()

    def select_cell(self, row, column, editor=0):
        """Rows and columns count from 1, without the Row column. The grid is a canvas, so the keyboard finds it."""
        grid = self.page.locator('[class*="st-key-editor-"]').nth(editor).locator(".dvn-scroller")
        grid.evaluate("element => { element.scrollIntoView({block: 'center'}); element.scrollTo(0, 0) }")
        self.settle()
        grid.click(position={"x": 60, "y": 50})
        for key in ["ArrowDown"] * (row - 1) + ["ArrowRight"] * column:
            self.finish_drawing().page.keyboard.press(key)
        return self.finish_drawing()

    def edit_cell(self, row, column, text, editor=0):
        self.select_cell(row, column, editor).page.keyboard.press("Enter")
        box = self.page.locator(".gdg-input")
        box.fill(text)
        self.finish_drawing()
        box.press("Enter")
        return self.settle()

    def tick_cell(self, row, column, editor=0):
        self.select_cell(row, column, editor).page.keyboard.press("Enter")
        return self.settle()

    def graph_is_drawn(self):
        canvas = self.page.frame_locator('iframe[title*="agraph"]').first.locator("canvas")
        has_ink = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(value => value > 0)"
        for _ in range(100):
            if canvas.evaluate(has_ink):
                return True
            self.page.wait_for_timeout(200)
        return False
