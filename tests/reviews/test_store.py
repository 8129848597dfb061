import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from engine.errors import LimitError
from engine.project.json_file import fingerprint
from reliscope.projects.comments import Comment, standing_verdicts
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json
from reliscope.reviews import limits, schema, tokens
from reliscope.reviews.model import LinkError, StoreError
from reliscope.reviews.store import Store
from tests.browser import driver
from tests.helpers import refusal
from tests.reviews import servers
from tests.reviews.servers import connected, dumped, kill_a_server_after

KEY, OTHER_KEY = tokens.new_key(), tokens.new_key()
AWKWARD = "=1+1 <b>'; DROP TABLE reviews; --\" %s :name **é** 信頼 🛰"


def test_another_server_reads_the_snapshot_and_comments_exactly_as_written(store, url, clock):
    project = replace(example_project(), name=AWKWARD)
    review = store.share(project, KEY, label="Board\x00\n one")
    store.add_comment(review.token, f" {AWKWARD}\n", "markov", f"{AWKWARD}\n\tnext\x00\ud800\u202e", "approved")

    other = Store(url)
    snapshot = other.snapshot(review.token)
    assert as_json(snapshot.project) == as_json(project)
    assert (snapshot.fingerprint, snapshot.created) == (fingerprint(snapshot.project), clock.now)
    comments = [Comment(AWKWARD, "markov", f"{AWKWARD}\n\tnext", "approved", clock.now, id=1)]
    assert other.opened(review.token)[1] == comments
    assert other.managed([OTHER_KEY, KEY]) == {review: comments}
    assert (review.newest.name, review.label) == (AWKWARD, "Board one")


def test_only_the_managers_key_manages_a_link_and_it_is_not_stored(store, url):
    token = store.share(example_project(), KEY).token
    store.share(example_project(), OTHER_KEY)
    for keys in ([], [OTHER_KEY], [token], [tokens.hashed(KEY)]):
        assert token not in [review.token for review in store.managed(keys)]
        for action in (store.revoke, store.erase, lambda t, keys: store.snapshot(t, 1, keys)):
            with pytest.raises(LinkError, match="another key"):
                action(token, keys)
    assert store.snapshot(token).project.name == example_project().name
    assert KEY[-32:] not in str(dumped(url))


def test_a_closed_link_says_why_and_gives_nothing_but_its_manager_keeps_all(store, url, clock):
    revoked, expiring, lasting = (store.share(example_project(), KEY, t).token for t in (None, timedelta(7), None))
    store.add_comment(revoked, "Ana", "overview", "Fine")
    store.revoke(revoked, [KEY])
    clock.now += timedelta(days=7, seconds=-1)
    store.revoke(revoked, [KEY])
    assert store.opened(expiring)[1] == []
    clock.now += timedelta(seconds=1)

    reasons = {revoked: "was revoked on 3 May 2027, 09:00 UTC", expiring: "expired on 10 May 2027, 09:00 UTC"}
    reasons |= dict.fromkeys((lasting[:-1], lasting.swapcase(), "", "\x00", "' OR ''='"), "mistyped")
    for token, reason in reasons.items():
        for action in (store.snapshot, store.opened, lambda t: store.add_comment(t, "Ana", "overview", "Late")):
            with pytest.raises(LinkError, match=reason):
                action(token)
    assert [comment.text for each in store.managed([KEY]).values() for comment in each] == ["Fine"]
    assert as_json(store.snapshot(revoked, keys=[KEY]).project) == as_json(example_project())

    store.erase(revoked, [KEY])
    assert {row.token for row in dumped(url)} == {expiring, lasting}


def test_a_bad_comment_is_refused_with_its_cure(store):
    token = store.share(example_project(), KEY).token
    for author, text, verdict, cure in (
        (" \x00", "Fine", "", "Enter your name"),
        ("Ana", " \n", "", "Write a comment"),
        ("Ana", "", "changes requested", "Say what should change"),
        ("Ana", "Fine", "maybe", "verdict is not known"),
        ("A" * 81, "Fine", "", "81 characters, and the limit is 80"),
        ("Ana", "x" * 4001, "", "4,001 characters, and the limit is 4,000"),
    ):
        assert cure in refusal(store.add_comment, token, author, "overview", text, verdict)
    store.add_comment(token, "A" * 80, "overview", "x" * 4000)
    store.add_comment(token, "Ana", "overview", "", "approved")
    assert len(store.opened(token)[1]) == 2


def test_the_latest_verdict_of_each_reviewer_on_each_page_stands(clock):
    said = [("Ana", "itad", "changes requested"), ("Ana", "plan", "changes requested"), ("ANA", "itad", "approved")]
    comments = [Comment(who, page, "", verdict, clock.now) for who, page, verdict in [*said, ("Ana", "itad", "")]]
    assert set(standing_verdicts(comments)) == {comments[1], comments[2]}


def test_links_are_capped_in_rate_number_and_size(store, clock, monkeypatch):
    project = example_project()
    for name, most in (("KEY_AND_HOUR", 2), ("HOUR", 3), ("KEY", 3)):
        monkeypatch.setattr(limits, f"MAX_LINKS_PER_{name}", most)
    store.share(project, KEY), store.share(project, KEY)
    assert "You have made 2 links within an hour" in refusal(store.share, project, KEY)
    store.share(project, OTHER_KEY)
    assert "This server has made 3 links" in refusal(store.share, project, tokens.new_key())
    clock.now += timedelta(hours=1)
    store.share(project, KEY)
    assert "Delete an old one" in refusal(store.share, project, KEY)
    monkeypatch.setattr(limits, "MAX_STORE_BYTES", 3 * len(as_json(project)) // 5)
    assert "store is full" in refusal(store.share, project, OTHER_KEY)
    monkeypatch.setattr(limits, "MAX_SNAPSHOT_BYTES", 1000)
    assert "send the project file" in refusal(store.share, project, OTHER_KEY)


def test_simultaneous_servers_start_one_store_keep_every_comment_and_hold_the_caps(url, clock, monkeypatch):
    monkeypatch.setattr(limits, "MAX_COMMENTS_PER_LINK", 35)
    stores = [Store(url, clock) for _ in range(5)]
    together = threading.Barrier(len(stores))

    def start(store):
        together.wait()
        return store.share(example_project(), KEY).token

    def write(number):
        together.wait()
        kept = []
        for text in (f"{clock.now} {number} {count}" for count in range(6)):
            try:
                stores[number].add_comment(token, "Ana", "overview", text)
                kept.append(text)
            except LimitError:
                pass
        return kept

    with ThreadPoolExecutor(len(stores)) as pool:
        token, *_ = pool.map(start, stores)
        first = [text for kept in pool.map(write, range(5)) for text in kept]
        assert "30 comments within a minute" in refusal(stores[0].add_comment, token, "Ana", "overview", "More")
        clock.now += timedelta(minutes=1)
        second = [text for kept in pool.map(write, range(5)) for text in kept]
    assert (len(stores[0].managed([KEY])), len(first), len(second)) == (5, 30, 5)
    assert sorted(comment.text for comment in stores[0].opened(token)[1]) == sorted(first + second)


def test_a_server_killed_in_mid_migration_or_mid_write_leaves_the_store_whole(store, url):
    kill_a_server_after("CREATE TABLE comments", url)
    review = store.share(example_project(), KEY)
    before = dumped(url)
    kill_a_server_after("INSERT INTO versions", url)
    assert dumped(url) == before
    store.add_comment(review.token, "Ana", "overview", "Still here")
    assert as_json(store.snapshot(review.token).project) == as_json(example_project())


def test_the_migrations_build_the_declared_schema_and_a_newer_one_is_refused(store, url):
    store.managed([])
    with connected(url) as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.METADATA) == []
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(StoreError, match="newer Reliscope"):
        Store(url).managed([])


def test_the_guides_statements_erase_one_link(store, url):
    gone, kept = (store.share(example_project(), KEY).token for _ in range(2))
    store.add_comment(gone, "Ana", "overview", "Fine")
    with connected(url) as connection:
        for statement in servers.from_guide("sql").splitlines():
            connection.exec_driver_sql(statement.replace("TOKEN", gone))
    assert {row.token for row in dumped(url)} == {kept}


def test_a_dropped_postgresql_connection_goes_unnoticed(new_postgresql_database):
    store = Store(url := new_postgresql_database().replace("postgresql:", "postgres:"))
    token = store.share(example_project(), KEY).token
    with connected(url.replace("postgres:", "postgresql:")) as connection:
        others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        assert connection.exec_driver_sql(f"SELECT pg_terminate_backend(pid, 5000) {others}").all()
    assert store.opened(token)[1] == []


def test_a_failing_store_names_the_cause_and_no_secret(tmp_path, new_postgresql_database):
    (tmp_path / "secret").write_text("This is no database. " * 20)
    for url, cause in {
        f"postgresql://secret:secret@127.0.0.1:{driver.free_port()}/secret": "does not answer",
        f"{new_postgresql_database()}_secret": "does not exist",
        f"sqlite:///{tmp_path}/secret": "is damaged",
        f"sqlite:///{tmp_path}/secret/below/file": "may not write",
        **dict.fromkeys(("secret", "mysql://secret@127.0.0.1/a", "sqlite://", "postgresql://a:secret"), "understood"),
    }.items():
        with pytest.raises(StoreError, match=cause) as caught:
            Store(url).share(example_project(), KEY)
        assert "secret" not in str(caught.value)
