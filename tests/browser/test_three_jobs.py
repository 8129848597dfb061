"""The three jobs that a manager comes for. Each takes her fewer than ten clicks, and a file counts as one."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.reviews import servers

SERVICES = "Service,MTBF (days)\nLogin,400\nSearch,45\nBasket,250\nPayment,120\nMail,600\n"
TRACKER = (Path(driver.ROOT) / "sample_data" / "growth" / "tracker.csv").read_bytes()


class Counted(driver.Visitor):
    """She types only where her last click or key has put the cursor."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.clicks = 0
        self.context.expose_function("countClick", self._count)
        self.context.add_init_script("addEventListener('pointerdown', () => countClick(), true)")

    def _count(self):
        self.clicks += 1

    def drop(self, **files):
        self._count()
        return super().drop(**files)

    def follow(self, label):
        self.page.get_by_role("link", name=label).first.click()
        return self.settle()

    def write(self, label, *texts, then="Enter"):
        """Clicks into the box, unless it has the cursor. Each further text goes into the next box."""
        box = self.page.get_by_role("textbox", name=label)
        if not box.evaluate("box => box === document.activeElement"):
            box.click()
        for place, text in enumerate(texts):
            if place:
                self.page.keyboard.press("Tab")
            self.page.keyboard.type(text)
        if then:
            self.page.keyboard.press(then)
        return self.settle()

    def copied_link(self):
        return self.click("Copy link").page.evaluate("navigator.clipboard.readText()")


@pytest.fixture(scope="module")
def hosted(tmp_path_factory):
    """As on Community Cloud, which turns fast reruns on."""
    store = f"sqlite:///{tmp_path_factory.mktemp('store')}/reviews.sqlite3"
    with servers.app(driver.free_port(), "--runner.fastReruns", "true", RELISCOPE_DATABASE_URL=store) as address:
        yield address


@pytest.fixture
def person(browser, hosted):
    people = []
    yield lambda: people.append(Counted(browser, hosted)) or people[-1]
    for each in people:
        each.context.close()


def test_from_a_tracker_export_to_a_release_date(person):
    manager = person().open().drop(export=TRACKER)
    expect(manager.write("Target rate", "2 a month").answer).to_contain_text("At even odds, the target is reached by")
    assert manager.clicks == 2


def test_from_a_tool_list_to_a_link_then_to_a_plan_and_a_second_round(person):
    manager, reviewer = person().open().drop(services=SERVICES), person()
    manager.write("Target reliability", "99.2%", "8")
    expect(manager.answer).to_contain_text("if a mission lasts 8 h")
    link = manager.go_to("Share and report").write("Project name", "Shop").click("Create review link").copied_link()
    assert manager.clicks == 6

    reviewer.page.goto(link)
    reviewer.click("Comment or approve")
    expect(reviewer.page.get_by_role("textbox", name="Your name")).to_be_focused()
    reviewer.write("Your name", "Ana", "What would it cost to pass?", then=None).click("Ask for changes")
    expect(reviewer.page.get_by_text("Your request for changes was sent")).to_be_visible()

    manager.clicks = 0
    expect(manager.open().page.get_by_text("What would it cost to pass?")).to_be_visible()
    manager.follow("Improvement plan").write("Effect", "80%", "20000", "Rewrite the indexer")
    expect(manager.page.get_by_role("textbox", name="Effect")).to_be_focused()
    # exp(−8/24 · (1/400 + 0.2/45 + 1/250 + 1/120 + 1/600)) = 0.993043
    expect(manager.answer).to_contain_text("Spend 20,000 on 1 action to reach the target")
    expect(manager.answer).to_contain_text("0.993043")
    manager.follow("Publish an update").write("A note for reviewers", "With a plan", then=None)
    manager.click("Publish and resolve 1 comment")
    expect(manager.page.get_by_text("1 comment, none open")).to_be_visible()

    reviewer.page.reload()
    expect(reviewer.page.get_by_text("With a plan", exact=True)).to_be_visible()
    reviewer.settle().click("Comment or approve")
    expect(reviewer.page.get_by_role("textbox", name="Your comment")).to_be_focused()
    reviewer.page.get_by_role("button", name="Approve").last.click()
    expect(reviewer.page.get_by_text("Your approval was sent")).to_be_visible()
    expect(manager.click("Check for comments").page.get_by_text("Approved (1)")).to_be_visible()
    assert (manager.clicks, reviewer.clicks) == (6, 4)
