"""Starts the app on loopback and drives it in Chromium as a user does."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
FROM_CHECKOUT = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.address", "127.0.0.1", "--server.port")
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Without a graphics card, Chromium would imitate one on the cores that the tests need.
NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
PATIENCE_MS = 60_000

expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def server(command=FROM_CHECKOUT, folder=ROOT, port=None):
    """Yields the address of a fresh server. `command` ends with the flag that takes the port."""
    port = port or free_port()
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_SERVER_FILE_WATCHER_TYPE": "none"}
    process = subprocess.Popen([*command, str(port)], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}"
    try:
        _await_health(address, process)
        yield address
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
    on_path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        path = os.environ.get("RELISCOPE_CHROMIUM") or on_path
        browser = playwright.chromium.launch(executable_path=path, args=[*QUIET_BROWSER, *NO_GPU, LOOPBACK_ONLY])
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
        self.context.on("request", self._watch)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)

    def _watch(self, request):
        if request.url.startswith("http") and not request.url.startswith(self.address):
            self.outside_requests.append(request.url)

    @property
    def answer(self):
        return self.page.locator(".st-key-answer")

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.page.locator("h1").wait_for()
        return self.settle()

    def settle(self):
        """Waits until the script has been idle for a moment."""
        idle = self.page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
        for _ in range(2):
            self.page.wait_for_timeout(250)
            idle.wait_for()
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
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def upload(self, **files):
        """Each keyword is a file's name without .csv; its value is text or bytes."""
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
        self.page.wait_for_timeout(300)
        grid.click(position={"x": 60, "y": 50})
        for key in ["ArrowDown"] * (row - 1) + ["ArrowRight"] * column:
            self.page.wait_for_timeout(80)
            self.page.keyboard.press(key)
        self.page.wait_for_timeout(150)
        return self

    def edit_cell(self, row, column, text, editor=0):
        self.select_cell(row, column, editor).page.keyboard.press("Enter")
        box = self.page.locator(".gdg-input")
        box.fill(text)
        self.page.wait_for_timeout(150)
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
