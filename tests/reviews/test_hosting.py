"""What differs on other people's hosts, each with its trigger simulated on loopback."""

import subprocess
import sys

import pytest
from streamlit import config

from engine.project import Project
from reliscope.reviews import hosting, tokens
from reliscope.reviews.model import StoreError
from reliscope.reviews.store import Store
from tests.browser import driver
from tests.helpers import Page
from tests.reviews import servers
from tests.reviews.people import Review

KEY, NAME = tokens.new_key(), "RELISCOPE_ALLOWED_USERS"


@pytest.mark.parametrize(
    "secrets",
    [
        {NAME: ["example.org", "O'Neil@example.com"]},
        {"general": {NAME.lower(): "example.org; o'neil@example.com"}},
        {NAME: "['example.org', \"o'neil@example.com\"]"},
    ],
)
def test_the_allowed_list_counts_in_every_form(secrets):
    assert hosting.allowed_users(secrets) == ["example.org", "o'neil@example.com"]


@pytest.mark.parametrize("value", [["example.org"], [], "", True, {"ana": "ana@example.org"}])
def test_a_list_that_cannot_be_enforced_lets_nobody_in(value):
    assert "nobody is let in" in Review(tokens.new_token(), **{NAME: value}).errors


def test_compose_hands_every_setting_to_the_app():
    compose = (driver.ROOT / "compose.yaml").read_text(encoding="utf-8")
    assert all(f"      {name}: " in compose for name in (NAME, "RELISCOPE_PUBLIC_URL", "RELISCOPE_DATABASE_URL"))
    assert hosting.allowed_users({}) is None


def test_a_tilde_in_the_databases_path_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    Store("sqlite:///~/links.sqlite3").share(Project(), KEY)
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.sqlite3")] == ["home/links.sqlite3"]


def test_a_missing_driver_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(StoreError, match='the extra "postgresql"'):
        Store("postgresql://tests@127.0.0.1/none")


def test_a_database_in_another_encoding_keeps_what_it_can_and_says_what_it_cannot(new_postgresql_database):
    anything, western = (Store(new_postgresql_database(encoding)) for encoding in ("SQL_ASCII", "WIN1252"))
    for store, name in ((anything, "José 信頼"), (western, "José €")):
        token = store.share(Project(name=name, notes="λ 信頼"), KEY).token
        store.add_comment(token, name, "overview", name, "")
        assert (store.snapshot(token).project.notes, store.opened(token)[1][0].text) == ("λ 信頼", name)
    with pytest.raises(StoreError, match="should be UTF8"):
        western.add_comment(token, "Ana", "overview", "信頼", "")


def test_two_servers_share_one_pooled_connection(new_postgresql_database):
    with servers.pooled(new_postgresql_database()) as url:
        stores = Store(url), Store(url)
        token = stores[0].share(Project(), KEY).token
        # psycopg would prepare a statement on its sixth use.
        for number in range(16):
            stores[number % 2].add_comment(token, "Ana", "overview", str(number), "")
        assert len(stores[1].opened(token)[1]) == 16


def test_a_visitors_runs_take_turns_also_where_the_host_turns_fast_reruns_on():
    config.set_option("runner.fastReruns", True)
    Page()
    assert config.get_option("runner.fastReruns") is False


# The server's own start, up to its welcome, with a mock in the place of every request.
START = """
import runpy, sys
from unittest import mock
from streamlit import net_util
from streamlit.web import bootstrap
from streamlit.web.server import server_util

def welcome(*arguments, **options):
    bootstrap._print_url(False)
    if sys.modules.get("reliscope"):
        server_util.is_url_from_allowed_origins("http://unknown.invalid")
    print("requests:", get.call_count, flush=True)
    __import__("os")._exit(0)

with mock.patch("requests.get") as get, mock.patch.object(net_util, "get_internal_ip", lambda: "127.0.0.1"):
    bootstrap.run = welcome
    runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


@pytest.mark.parametrize("program", ["streamlit", "reliscope.ui.frame.server"])
def test_a_headless_server_asks_no_outside_service_for_its_address(program):
    flags = ["run", "app.py", "--server.headless", "true", "--server.address", "0.0.0.0"]
    done = subprocess.run([sys.executable, "-c", START, program, *flags], cwd=driver.ROOT, capture_output=True)
    assert b"requests: 0" in done.stdout, done.stderr
