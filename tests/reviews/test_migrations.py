"""Frozen stores of each format open whole, on both databases."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, func, select

from engine.project import Project
from reliscope import paths
from reliscope.projects.comments import Comment, outdated_verdicts, standing_verdicts, threads
from reliscope.report.stored_result import StoredResult
from reliscope.reviews.model import LinkError
from reliscope.reviews.store import Store
from tests.reviews.people import Review
from tests.reviews.servers import connected, kill_a_server_after

KEY = f"reliscope-key-{'0' * 32}"


def restored(version, url, folder):
    """The frozen SQLite file itself, or its rows in a PostgreSQL of that format."""
    file = folder / "store" / "reviews.sqlite3"
    file.parent.mkdir()
    shutil.copy(Path(__file__).with_name(f"version-{version}.sqlite3"), file)
    if url.startswith("postgresql"):
        with connected(f"sqlite:///{file}") as source, connected(url) as target:
            config = Config(attributes={"connection": target})
            config.set_main_option("script_location", str(paths.PACKAGE / "reviews" / "migrations"))
            command.upgrade(config, str(version))
            (tables := MetaData()).reflect(source)
            for table in (each for each in tables.sorted_tables if each.name != "alembic_version"):
                target.execute(table.insert(), source.execute(select(table)).mappings().all())
            target.execute(select(func.setval("comments_id_seq", 100)))
    return Store(url)


def test_a_store_of_version_1_opens_with_its_approvals_and_goes_into_a_second_round(url, tmp_path):
    store = restored(1, url, tmp_path)
    kill_a_server_after("ADD COLUMN reply_to", url)
    (review, comments), (revoked, _) = store.managed([KEY]).items()
    snapshot = store.snapshot(review.token)
    assert (snapshot.project.name, review.label, snapshot.fingerprint) == ("Pump café", "Board", "ed0a-2b4c-6517-bd19")
    assert (snapshot.number, snapshot.created, review.newest.name) == (1, review.created, "Pump café")
    assert snapshot.project.inputs["profile"].tables[0].cells.to_numpy().tolist() == [["A", "a", "0.001"]]
    approval = Comment("Ana", "profile", "Fine", "approved", datetime(2026, 12, 21, 9, 0, tzinfo=UTC), id=1)
    assert standing_verdicts(comments) == comments == [approval]
    with pytest.raises(LinkError, match="revoked on 20 Dec 2026"):
        store.snapshot(revoked.token)

    store.add_comment(review.token, "Maria", "profile", "Thanks", reply_to=1, keys=[KEY])
    assert store.publish(review.token, [KEY], Project()) == 2
    assert [each.text for each in outdated_verdicts(store.opened(review.token)[1])] == ["Fine"]
    store.erase(review.token, [KEY])
    with connected(url) as connection:
        counts = [
            connection.exec_driver_sql(f"SELECT count(*) FROM {name}").scalar() for name in ("versions", "comments")
        ]
    assert counts == [1, 0]


def test_a_released_link_shows_its_approval_and_says_that_its_figures_are_todays(store_file, tmp_path):
    review, _ = restored(1, f"sqlite:///{store_file}", tmp_path).managed([KEY])
    text = Review(review.token).text
    assert "Approved in part (1)" in text and "Its figures were not stored" in text and "Out of date" not in text


def test_a_store_of_version_2_opens(url, tmp_path):
    store = restored(2, url, tmp_path)
    ((review, comments),) = store.managed([KEY]).items()
    assert [(each.number, each.note) for each in review.versions] == [(1, ""), (2, "Half the rate")]
    snapshots = [store.snapshot(review.token, number) for number in (1, 2)]
    assert [each.project.inputs["profile"].tables[0].rows()[0][-1] for each in snapshots] == ["0.02", "0.01"]
    assert [StoredResult.from_json(each.result).methods["profile"].status for each in snapshots] == ["missed", "met"]
    (question, answer), (approval,) = threads(comments)
    assert (question.version, bool(question.resolved), answer.by_owner) == (1, True, True)
    assert standing_verdicts(comments) == [approval]
