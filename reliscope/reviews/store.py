"""Snapshots and their comments. A token lets one read and comment; all else takes the manager's key."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, Table, delete, func, insert, select, update

from engine.errors import InputError, LimitError
from engine.limits import MEGABYTE
from engine.project import Project
from reliscope.projects.comments import APPROVED, CHANGES_REQUESTED, Comment
from reliscope.projects.files import packed
from reliscope.projects.identity import fingerprint_of
from reliscope.reviews import limits, model, tokens
from reliscope.reviews.database import Database
from reliscope.reviews.links import shared_project
from reliscope.reviews.model import LinkError, Review, Snapshot
from reliscope.reviews.schema import COMMENTS, REVIEWS

_REVIEWS = select(*(REVIEWS.c[field.name] for field in fields(Review)))
_COMMENTS = select(*(COMMENTS.c[field.name] for field in fields(Comment)[:5])).order_by(COMMENTS.c.id)
# PostgreSQL refuses NUL, UTF-8 has no surrogates, and a direction override would reorder the text beside it.
_UNSHOWABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


class Store:
    """Every method raises StoreError if the database fails."""

    def __init__(self, url: str, clock: Callable[[], datetime] = model.now) -> None:
        self._database = Database(url)
        self._clock = clock

    def share(self, project: Project, key: str, lifetime: timedelta | None = None, label: str = "") -> Review:
        text = packed(project)
        if len(text) > limits.MAX_SNAPSHOT_BYTES:
            raise LimitError(
                f"Compressed, the project is over the limit of {limits.MAX_SNAPSHOT_BYTES // MEGABYTE} MB for a link. "
                "Delete scenarios that you no longer need, or send the project file."
            )
        now = self._clock()
        name, label = (_one_line(each)[: limits.MAX_NAME_CHARACTERS] for each in (project.name, label))
        expires = None if lifetime is None else now + lifetime
        review = Review(tokens.new_token(), name, label, fingerprint_of(project), now, expires, None)
        with self._database.transaction(writes=True) as connection:
            _check_room_for_link(connection, key, len(text), now)
            row = {**asdict(review), "key_hash": tokens.hashed(key), "size": len(text), "project": text}
            connection.execute(insert(REVIEWS), row)
        return review

    def snapshot(self, token: str) -> Snapshot:
        with self._database.transaction() as connection:
            review = self._open_review(connection, token)
            text = connection.scalar(select(REVIEWS.c.project).where(REVIEWS.c.token == token))
        return Snapshot(shared_project(text or ""), review.fingerprint, review.created)

    def comments(self, token: str) -> list[Comment]:
        with self._database.transaction() as connection:
            self._open_review(connection, token)
            return [Comment(*row) for row in connection.execute(_COMMENTS.where(COMMENTS.c.token == token))]

    def add_comment(self, token: str, author: str, page: str, text: str, verdict: str = "") -> None:
        comment = Comment(_one_line(author), page, _UNSHOWABLE.sub("", text).strip(), verdict, self._clock())
        _check_comment(comment)
        with self._database.transaction(writes=True) as connection:
            self._open_review(connection, token)
            _check_room_for_comment(connection, token, comment.created)
            connection.execute(insert(COMMENTS), {**dict(list(asdict(comment).items())[:5]), "token": token})

    def managed(self, keys: Sequence[str]) -> dict[Review, list[Comment]]:
        """The links made with any of these keys, newest first, whether or not they still open."""
        comments_query = _COMMENTS.add_columns(COMMENTS.c.token).join_from(COMMENTS, REVIEWS).where(_made_with(keys))
        with self._database.transaction() as connection:
            rows = connection.execute(_REVIEWS.where(_made_with(keys)).order_by(REVIEWS.c.created.desc())).all()
            comments: dict[str, list[Comment]] = {}
            for *values, token in connection.execute(comments_query):
                comments.setdefault(token, []).append(Comment(*values))
        return {Review(*row): comments.get(row.token, []) for row in rows}

    def managed_project(self, token: str, keys: Sequence[str]) -> Project:
        """What was shared stays at hand for the manager once the link has closed."""
        with self._database.transaction() as connection:
            _check_manager(connection, token, keys)
            text = connection.scalar(select(REVIEWS.c.project).where(REVIEWS.c.token == token))
        return shared_project(text or "")

    def revoke(self, token: str, keys: Sequence[str]) -> None:
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            still_valid = update(REVIEWS).where(REVIEWS.c.token == token, REVIEWS.c.revoked.is_(None))
            connection.execute(still_valid.values(revoked=self._clock()))

    def erase(self, token: str, keys: Sequence[str]) -> None:
        """Removes the link with its snapshot and comments."""
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            connection.execute(delete(REVIEWS).where(REVIEWS.c.token == token))

    def _open_review(self, connection: Connection, token: str) -> Review:
        row = connection.execute(_REVIEWS.where(REVIEWS.c.token == token)).first() if tokens.is_token(token) else None
        if row is None:
            raise LinkError(
                "This link is not known here: it is mistyped or cut short, or it was deleted. "
                "Check that you copied all of it, or ask the sender for a new one."
            )
        review = Review(*row)
        if closed_reason := review.closed_reason(self._clock()):
            raise LinkError(f"This link {closed_reason}. Ask the sender for a new one.")
        return review


def _made_with(keys: Sequence[str]) -> ColumnElement[bool]:
    return REVIEWS.c.key_hash.in_([tokens.hashed(key) for key in keys])


def _check_manager(connection: Connection, token: str, keys: Sequence[str]) -> None:
    if not _count(connection, REVIEWS, REVIEWS.c.token == token, _made_with(keys)):
        raise LinkError("This link was deleted, or was made with another key. Enter that key to manage it.")


def _check_room_for_link(connection: Connection, key: str, size: int, now: datetime) -> None:
    own, recent = _made_with([key]), REVIEWS.c.created > now - timedelta(hours=1)
    if _count(connection, REVIEWS, own) >= limits.MAX_LINKS_PER_KEY:
        raise LimitError(f"You have {limits.MAX_LINKS_PER_KEY} links, which is the limit. Delete an old one first.")
    for most, conditions, whose in (
        (limits.MAX_LINKS_PER_KEY_AND_HOUR, (own, recent), "You have"),
        (limits.MAX_LINKS_PER_HOUR, (recent,), "This server has"),
    ):
        if _count(connection, REVIEWS, *conditions) >= most:
            raise LimitError(
                f"{whose} made {most} links within an hour, which is the limit. Wait, or use a self-contained link."
            )
    if (connection.scalar(select(func.sum(REVIEWS.c.size))) or 0) + size > limits.MAX_STORE_BYTES:
        raise LimitError("This server's store is full. Delete old links, or use a self-contained link.")


def _check_comment(comment: Comment) -> None:
    if not comment.author:
        raise InputError("Enter your name, so that the manager knows who wrote this.")
    if comment.verdict not in ("", APPROVED, CHANGES_REQUESTED):
        raise InputError(f"The verdict is not known. Use “{APPROVED}”, “{CHANGES_REQUESTED}” or none.")
    if not comment.text and comment.verdict != APPROVED:
        raise InputError("Say what should change." if comment.verdict else "Write a comment, or choose Approve.")
    for what, text, most in (
        ("name", comment.author, limits.MAX_NAME_CHARACTERS),
        ("comment", comment.text, limits.MAX_COMMENT_CHARACTERS),
    ):
        if len(text) > most:
            raise LimitError(f"The {what} has {len(text):,} characters, and the limit is {most:,}. Shorten it.")


def _check_room_for_comment(connection: Connection, token: str, now: datetime) -> None:
    here, recent = COMMENTS.c.token == token, COMMENTS.c.created > now - timedelta(minutes=1)
    if _count(connection, COMMENTS, here) >= (most := limits.MAX_COMMENTS_PER_LINK):
        raise LimitError(f"This review has {most} comments, which is the limit. Ask the sender for a new link.")
    if _count(connection, COMMENTS, here, recent) >= (most := limits.MAX_COMMENTS_PER_LINK_AND_MINUTE):
        raise LimitError(f"This review took {most} comments within a minute, which is the limit. Send yours shortly.")


def _count(connection: Connection, table: Table, *conditions: ColumnElement[bool]) -> int:
    return connection.execute(select(func.count()).select_from(table).where(*conditions)).scalar_one()


def _one_line(text: str) -> str:
    return " ".join(_UNSHOWABLE.sub(" ", text).split())
