from contextlib import ExitStack

import psycopg
import pytest
from playwright.sync_api import expect

from engine.project import Project
from reliscope.projects.files import as_json
from reliscope.reviews import tokens
from reliscope.reviews.store import Store
from tests.browser import driver
from tests.reviews import servers
from tests.reviews.provider import provider

TOOLS = "ast,module,rate\nA,a,0.001\nA,b,0.002\n"
MARKUP = "=1+1 <img src=\"x\"> **b** [c](d) :red[e] $f$ 'g'"


@pytest.fixture
def person(browser):
    """Makes visitors who share nothing with each other."""
    people = []

    def make(address, **options):
        people.append(driver.Visitor(browser, address, **options))
        return people[-1]

    yield make
    troubles = [(each.page.get_by_test_id("stException").count(), each.outside_requests) for each in people]
    for each in people:
        each.context.close()
    assert troubles == [(0, [])] * len(people)


def copied_link(manager):
    manager.click("Copy link")
    return manager.page.evaluate("navigator.clipboard.readText()")


def follow(visitor, link, page=""):
    visitor.page.goto(link.replace("/?", f"/{page}?"))
    return visitor


def banner(visitor):
    return visitor.page.locator(".st-key-review-banner")


def write_comment(reviewer, text, name=None):
    reviewer.click("Comment or approve")
    if name:
        reviewer.page.get_by_role("textbox", name="Your name").fill(name)
    reviewer.page.get_by_role("textbox", name="Your comment").fill(text)


def send_comment(reviewer, text):
    reviewer.click("Ask for changes")
    expect(reviewer.page.get_by_text("Your request for changes was sent")).to_be_visible()
    reviewer.page.keyboard.press("Escape")
    reviewer.page.get_by_text("1 open comment").first.click()
    expect(reviewer.page.get_by_test_id("stText").filter(has_text=text)).to_be_visible()


def test_from_upload_to_revocation(person, tmp_path):
    port, store = driver.free_port(), tmp_path / "reviews.sqlite3"
    with servers.app(port, RELISCOPE_DATABASE_URL=f"sqlite:///{store}") as address:
        manager, reviewer = person(address), person(address)
        manager.open("profile").upload(mine=TOOLS)
        expect(manager.answer).to_contain_text("1 mission in 334")
        figures = manager.settle().answer.text_content()
        expect(manager.go_to("Share and report").page.get_by_text("only on this computer")).to_be_visible()
        manager.type("Project name", MARKUP).page.get_by_role("textbox", name="Who is it for").fill(MARKUP)
        # Enter, and at once a click.
        manager.page.get_by_role("button", name="Create review link").hover()
        manager.page.keyboard.press("Enter")
        manager.page.mouse.down(), manager.page.mouse.up()
        link = copied_link(manager.settle())
        with manager.page.expect_download() as download:
            manager.click("Save my key")
        key_file = download.value.path().read_text()
        manager.go_to("Operational profile").type("How long is a mission?", "5")
        expect(manager.answer).not_to_contain_text("1 mission in 334")

        reviewer.open("profile").type("Hours per activity", "72")
        expect(reviewer.status).to_contain_text("Saved in this browser")
        reviewer.page.goto("about:blank")

    with servers.app(port, RELISCOPE_DATABASE_URL=f"sqlite:///{store}"):
        expect(banner(follow(reviewer, link, "share"))).to_contain_text("Review, read-only")
        assert MARKUP in banner(reviewer).inner_text().replace("\u2060", "")
        expect(reviewer.go_to("Operational profile").answer).to_have_text(figures)
        reviewer.page.reload()
        expect(reviewer.answer).to_have_text(figures)
        write_comment(reviewer, f"{MARKUP} why?", MARKUP)
        send_comment(reviewer, f"{MARKUP} why?")
        expect(reviewer.click("Try changes").type("How long is a mission?", "9").answer).not_to_have_text(figures)
        expect(reviewer.click("Back to what was shared").answer).to_have_text(figures)

        expect(manager.open("").page.get_by_text("1 new comment")).to_be_visible()
        expect(manager.go_to("Share and report").page.get_by_text("has changed since version 1")).to_be_visible()
        expect(manager.page.get_by_test_id("stText")).to_have_text(f"{MARKUP} why?")
        card = manager.page.locator('[class*="st-key-link-"]')
        assert card.inner_text().replace("\u2060", "").count(MARKUP) == 4
        assert card.locator("img, a, .katex").count() == 0
        manager.page.locator('[class*="st-key-thread-"]').get_by_role("button", name="Resolve").click()
        manager.settle().type("A note for reviewers", MARKUP)
        reviewer.page.reload()
        expect(reviewer.page.get_by_text("since version 1, which you saw")).to_be_visible()
        expect(reviewer.page.get_by_role("row", name="How long is a mission? 1 5")).to_be_visible()
        expect(reviewer.page.get_by_test_id("stText")).to_have_text(MARKUP)
        reviewer.settle().choose("Version", "Version 1 of 2").page.reload()
        expect(reviewer.answer).to_have_text(figures)
        with manager.page.expect_download() as download:
            manager.click("Save as a file")
        secret = key_file.split()[-1][-32:]
        assert secret not in link + manager.page.url + download.value.path().read_text()
        assert secret.encode() not in store.read_bytes()

        manager.click("Forget my key").click("Remove the key")
        expect(card).to_have_count(0)
        assert secret not in manager.page.evaluate("JSON.stringify(localStorage)")
        manager.click("Enter a key").type("saved key file", key_file)
        manager.click("Revoke").click("Revoke this link")
        expect(manager.page.get_by_text("This link was revoked")).to_be_visible()

        reviewer.page.get_by_role("tab", name="All results").click()
        expect(reviewer.page.get_by_text("This link was revoked")).to_be_visible()
        expect(reviewer.answer).to_have_count(0)
        reviewer.open("profile")
        expect(reviewer.page.get_by_role("textbox", name="Hours per activity")).to_have_value("72")


def test_two_servers_on_one_postgresql_with_one_behind_nginx(person, tmp_path):
    first_port, second_port, proxy_port = (driver.free_port() for _ in range(3))
    public = f"http://127.0.0.1:{proxy_port}/reliscope"
    # Hard to compress, so that the link is far longer than nginx lets an address be.
    tools = "ast,module,rate\n" + "".join(f"A,{pow(7, n, 10**200):x},5e-6\n" for n in range(300, 600))
    with ExitStack() as running:
        url = running.enter_context(servers.postgresql())()
        settings = {"RELISCOPE_DATABASE_URL": url, "RELISCOPE_PUBLIC_URL": public}
        behind_proxy = {**settings, "STREAMLIT_SERVER_BASE_URL_PATH": "reliscope"}
        first = running.enter_context(servers.app(first_port, **settings))
        running.enter_context(servers.nginx(proxy_port, second_port, tmp_path))
        manager, reviewer = person(first), person(public)

        with servers.app(second_port, **behind_proxy):
            expect(manager.open("profile").upload(mine=tools).answer).to_contain_text("1 mission in 667")
            figures = manager.settle().answer.text_content()
            link = copied_link(manager.go_to("Share and report").open_tab("Self-contained link"))
            assert link.startswith(public) and len(link) > 32_000

            expect(follow(reviewer, link[:-100], "share").page.get_by_text("cut short")).to_be_visible()
            expect(banner(follow(reviewer, link, "share"))).to_contain_text("takes no comments")
            expect(reviewer.go_to("Operational profile").answer).to_have_text(figures)
            reviewer.page.reload()
            expect(reviewer.answer).to_have_text(figures)
            assert link[-40:] not in (tmp_path / "access.log").read_text()
            with psycopg.connect(url) as database:
                assert not database.execute("SELECT 1 FROM pg_tables WHERE schemaname = 'public'").fetchall()

            link = copied_link(manager.open_tab("Review link").click("Create review link"))
            expect(follow(reviewer, link, "share").go_to("Operational profile").answer).to_have_text(figures)
            write_comment(reviewer, "From the second server", "Ana")

        # An open tab reconnects to the restarted server, still in the review and with what she had typed.
        with servers.app(second_port, **behind_proxy):
            send_comment(reviewer, "From the second server")
        expect(manager.click("Check for comments").page.get_by_text("From the second server")).to_be_visible()
        reviewer.page.goto("about:blank")


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_two_servers_publish_to_one_link_at_once(person, tmp_path, database):
    with ExitStack() as running:
        url = f"sqlite:///{tmp_path}/reviews.sqlite3"
        url = url if database == "sqlite" else running.enter_context(servers.postgresql())()
        store, key = Store(url), tokens.new_key()
        token = store.share(Project(name="Shop"), key).token
        managers = [
            person(running.enter_context(servers.app(driver.free_port(), RELISCOPE_DATABASE_URL=url))) for _ in "ab"
        ]
        for manager in managers:
            manager.context.add_init_script(f"localStorage.setItem('reliscope-keys', '{key}')")
            manager.page.goto(f"{manager.address}/")
        for manager, notes in zip(managers, "ab", strict=True):
            manager.settle().upload(mine=as_json(Project(name="Shop", notes=notes))).go_to("Share and report")
        # Both wait at the store's lock, and so meet there.
        with store._database.transaction(writes=True):
            for manager in managers:
                manager.page.get_by_role("button", name="Publish an update").click()
            manager.page.wait_for_timeout(1000)
        for manager in managers:
            expect(manager.page.get_by_text("is published under the same link")).to_be_visible()
            manager.page.goto("about:blank")
        assert len(store.opened(token)[0].versions) == 3
        assert {store.snapshot(token, number).project.notes for number in (2, 3)} == {"a", "b"}


def test_sign_in_admits_the_allowed_and_brings_a_reviewer_back_to_her_link(person, tmp_path):
    port, secrets = driver.free_port(), tmp_path / "secrets.toml"

    def sign_in(visitor, email):
        visitor.page.get_by_role("button", name="Sign in").click()
        visitor.page.get_by_label("Address").fill(email)
        visitor.page.keyboard.press("Enter")

    with provider() as issuer:
        text = servers.from_guide("toml").replace("https://login.example.org", issuer)
        secrets.write_text(text.replace("https://example.org/reliscope", f"http://127.0.0.1:{port}"))
        settings = {"RELISCOPE_DATABASE_URL": f"sqlite:///{tmp_path}/reviews.sqlite3", "no_proxy": "127.0.0.1"}
        with servers.app(port, "--secrets.files", str(secrets), **settings) as address:
            manager, reviewer = person("http://127.0.0.1:"), person("http://127.0.0.1:")
            manager.page.goto(f"{address}/share")
            expect(manager.page.get_by_text("This server is private")).to_be_visible()
            expect(manager.page.get_by_role("tab")).to_have_count(0)
            sign_in(manager, "maria@example.org")
            expect(manager.page.get_by_text("Links that you create appear here")).to_be_visible()
            link = copied_link(manager.settle().click("Create review link"))

            sign_in(follow(reviewer, link, "profile"), "stranger@example.com")
            expect(reviewer.page.get_by_text("is not allowed on this server")).to_be_visible()
            expect(banner(reviewer)).to_have_count(0)
            reviewer.page.get_by_role("button", name="Sign out").click()
            sign_in(reviewer, "auditor@example.com")
            expect(banner(reviewer)).to_contain_text("Review, read-only")
            expect(reviewer.page.locator("h1")).to_have_text("Operational profile")
            write_comment(reviewer, "Signed")
            send_comment(reviewer, "Signed")
            expect(manager.click("Check for comments").page.get_by_text("auditor@")).to_be_visible()
