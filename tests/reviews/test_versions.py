"""The store through several rounds of a review."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from engine.project import Project
from reliscope.projects.comments import outdated_verdicts, standing_verdicts, threads
from reliscope.reviews import limits, tokens
from reliscope.reviews.model import LinkError
from reliscope.reviews.store import Store
from tests.helpers import refusal

KEY, OTHER_KEY = tokens.new_key(), tokens.new_key()


def edition(notes):
    return Project(name="Shop", notes=notes)


def test_each_version_keeps_its_project_result_and_approvals(store, clock):
    token = store.share(edition("first"), KEY, timedelta(days=7), result="one").token
    for author in ("Ana", "Bo"):
        store.add_comment(token, author, "overview", "", "approved")
    clock.now += timedelta(days=5)
    assert store.publish(token, [KEY], edition("second"), "two", " Why\x00 ") == 2
    assert store.publish(token, [KEY], edition("second"), "two") == 2, "the same again is no new version"
    assert "Version 2 has been published" in refusal(store.add_comment, token, "Cy", "overview", "", "approved", 1)
    assert "no version 3" in refusal(store.add_comment, token, "Cy", "overview", "Early", "", 3)
    store.add_comment(token, "BO", "overview", "", "approved", 2)

    review, comments = store.opened(token)
    assert [(each.number, each.note) for each in review.versions] == [(1, ""), (2, "Why")]
    assert review.expires == clock.now + timedelta(days=7)
    snapshots = [store.snapshot(token, number) for number in (1, 2, None)]
    assert [(s.project.notes, s.result) for s in snapshots] == [("first", "one"), ("second", "two"), ("second", "two")]
    assert [(each.author, each.version) for each in standing_verdicts(comments)] == [("BO", 2)]
    assert [(each.author, each.version) for each in outdated_verdicts(comments)] == [("Ana", 1)]
    assert store.publish(token, [KEY], edition("second"), "recomputed") == 3
    assert not standing_verdicts(store.opened(token)[1])


def test_only_the_owner_publishes_resolves_or_writes_as_the_owner(store):
    token, foreign = store.share(edition("first"), KEY).token, store.share(edition("hers"), OTHER_KEY).token
    store.add_comment(token, "Ana", "profile", "Why?")
    before = store.opened(token)
    (first,) = before[1]
    for keys in ([], [OTHER_KEY], [token], [tokens.hashed(KEY)]):
        for action, *arguments in (
            (store.publish, token, keys, edition("second")),
            (store.resolve, token, keys, first.id),
            (store.add_comment, token, "Maria", "profile", "Because", "", 1, first.id, keys),
        ):
            with pytest.raises(LinkError, match="another key"):
                action(*arguments)
    # Nor does a link of her own reach the comments of another.
    assert "no such comment" in refusal(store.resolve, foreign, [OTHER_KEY], first.id)
    assert "no such comment" in refusal(store.add_comment, foreign, "Eve", "profile", "Hi", reply_to=first.id)
    assert store.opened(token) == before


def test_a_thread_is_answered_resolved_and_opened_again_by_a_reviewer(store):
    token = store.share(edition("first"), KEY).token
    for _ in range(2):
        store.add_comment(token, "Ana", "profile", "Why?")
    (first,) = store.opened(token)[1]
    store.resolve(token, [KEY], first.id)
    store.add_comment(token, "Maria", "overview", "Because", reply_to=first.id, keys=[KEY])
    ((first, answer),) = threads(store.opened(token)[1])
    assert (first.is_open, first.by_owner, answer.by_owner, answer.page) == (False, False, True, "profile")
    assert "no such comment" in refusal(store.add_comment, token, "Ana", "profile", "And?", reply_to=answer.id)
    assert "no verdict" in refusal(store.add_comment, token, "Ana", "profile", "Good", "approved", reply_to=first.id)
    store.add_comment(token, "Ana", "profile", "Not convinced", reply_to=first.id)
    assert [comment.is_open for comment in store.opened(token)[1]] == [True, False, False]


def test_a_closed_link_closes_every_version_and_takes_no_update(store, clock, monkeypatch):
    revoked, expired = (store.share(edition("first"), KEY, timedelta(days=days)).token for days in (9, 1))
    for token in (revoked, expired):
        store.publish(token, [KEY], edition("second"))
    monkeypatch.setattr(limits, "MAX_VERSIONS_PER_LINK", 2)
    assert "has 2 versions" in refusal(store.publish, revoked, [KEY], edition("third"))
    store.revoke(revoked, [KEY])
    clock.now += timedelta(days=1)
    for token, reason in ((revoked, "revoked"), (expired, "expired")):
        for action, *arguments in ((store.snapshot, 1), (store.snapshot, 2), (store.publish, [KEY], edition("third"))):
            with pytest.raises(LinkError, match=reason):
                action(token, *arguments)
        assert store.snapshot(token, 1, [KEY]).project.notes == "first"


def test_servers_that_publish_at_once_lose_and_repeat_no_version(url):
    stores = [Store(url) for _ in range(4)]
    token, together = stores[0].share(edition("first"), KEY).token, threading.Barrier(len(stores))

    def publish(store, notes):
        together.wait()
        return store.publish(token, [KEY], edition(notes))

    with ThreadPoolExecutor(len(stores)) as pool:
        numbers = list(pool.map(publish, stores, "abcd"))
        assert list(pool.map(publish, stores, "eeee")) == [6] * 4
    assert sorted(numbers) == [2, 3, 4, 5]
    assert [stores[0].snapshot(token, number).project.notes for number in numbers] == list("abcd")
