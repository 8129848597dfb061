"""Links with their versions and comments. A token lets one read and comment; all else takes the manager's key."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields, replace
from datetime import datetime, timedelta
from typing import Any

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
from reliscope.reviews.model import LinkError, Review, Snapshot, Version
from reliscope.reviews.schema import COMMENTS, REVIEWS, VERSIONS

_REVIEW_COLUMNS = [REVIEWS.c[field.name] for field in fields(Review) if field.name != "versions"]
_VERSION_COLUMNS = [VERSIONS.c[field.name] for field in fields(Version)]
# PostgreSQL refuses NUL, UTF-8 has no surrogates, and a direction override would reorder the text beside it.
_UNSHOWABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_DOUBLE_CLICK = timedelta(seconds=10)


class Store:
    """Every method raises StoreError if the database fails. A `result` is a stored result, as JSON."""

    def __init__(self, url: str, clock: Callable[[], datetime] = model.now) -> None:
        self._database = Database(url)
        self._clock = clock

    def share(
        self, project: Project, key: str, lifetime: timedelta | None = None, label: str = "", result: str = ""
    ) -> Review:
        contents, token, now = _contents(project, result, ""), tokens.new_token(), self._clock()
        label, expires = _one_line(label)[: limits.MAX_NAME_CHARACTERS], None if lifetime is None else now + lifetime
        with self._database.transaction(writes=True) as connection:
            _check_room_for_link(connection, key, now)
            _check_room_for_version(connection, contents["size"], now)
            row = {"token": token, "key_hash": tokens.hashed(key), "label": label, "created": now, "expires": expires}
            connection.execute(insert(REVIEWS), row)
            connection.execute(insert(VERSIONS), {**contents, "token": token, "number": 1, "created": now})
            return _reviews(connection, REVIEWS.c.token == token)[0]

    def publish(self, token: str, keys: Sequence[str], project: Project, result: str = "", note: str = "") -> int:
        """Adds a version, unless the newest says the same, and returns its number. The link's lifetime starts anew."""
        contents = _contents(project, result, note)
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            review, now = _reviews(connection, REVIEWS.c.token == token)[0], self._clock()
            if closed_reason := review.closed_reason(now):
                raise LinkError(f"This link {closed_reason}, so it takes no update. Create a new link.")
            newest = review.newest
            same = (VERSIONS.c[name] == contents[name] for name in ("fingerprint", "result"))
            if _count(connection, VERSIONS, VERSIONS.c.token == token, VERSIONS.c.number == newest.number, *same):
                return newest.number
            if newest.number >= (most := limits.MAX_VERSIONS_PER_LINK):
                raise LimitError(f"This link has {most} versions, which is the limit. Create a new link.")
            _check_room_for_version(connection, contents["size"], now)
            row = {**contents, "token": token, "number": newest.number + 1, "created": now}
            connection.execute(insert(VERSIONS), row)
            if review.expires:
                expires = now + (review.expires - newest.created)
                connection.execute(update(REVIEWS).where(REVIEWS.c.token == token).values(expires=expires))
            return newest.number + 1

    def opened(self, token: str) -> tuple[Review, list[Comment]]:
        """A comment is outdated unless it is on the newest version."""
        with self._database.transaction() as connection:
            review = self._open_review(connection, token)
            return review, _comments(connection, [review])[review]

    def snapshot(self, token: str, number: int | None = None, keys: Sequence[str] | None = None) -> Snapshot:
        """The newest, without a number. With her `keys`, the manager still has it once the link has closed."""
        with self._database.transaction() as connection:
            if keys is None:
                self._open_review(connection, token)
            else:
                _check_manager(connection, token, keys)
            query = select(VERSIONS).where(VERSIONS.c.token == token).order_by(VERSIONS.c.number.desc()).limit(1)
            row = connection.execute(query if number is None else query.where(VERSIONS.c.number == number)).first()
        if row is None:
            raise LinkError(f"This link has no version {number}. Check that you copied all of it.")
        return Snapshot(shared_project(row.project), row.fingerprint, row.created, row.number, row.result)

    def add_comment(
        self,
        token: str,
        author: str,
        page: str,
        text: str,
        verdict: str = "",
        version: int = 1,
        reply_to: int | None = None,
        keys: Sequence[str] | None = None,
    ) -> None:
        """`version` is the one that its author has before her. With `keys`, it is marked as the owner's."""
        text = _UNSHOWABLE.sub("", text).strip()
        comment = Comment(_one_line(author), page, text, verdict, self._clock(), version, reply_to=reply_to)
        _check_comment(comment)
        with self._database.transaction(writes=True) as connection:
            if keys is not None:
                _check_manager(connection, token, keys)
            _check_version(comment, self._open_review(connection, token))
            if reply_to is not None:
                comment = replace(comment, page=_thread_page(connection, token, reply_to))
            row = {name: value for name, value in asdict(comment).items() if name not in ("id", "is_outdated")}
            row |= {"token": token, "by_owner": keys is not None}
            if _is_repeated(connection, row):
                return
            _check_room_for_comment(connection, token, comment.created)
            connection.execute(insert(COMMENTS), row)
            if reply_to is not None and keys is None:
                # A reviewer who answers a resolved thread must not go unheard.
                connection.execute(update(COMMENTS).where(COMMENTS.c.id == reply_to).values(resolved=None))

    def resolve(self, token: str, keys: Sequence[str], comment: int, is_resolved: bool = True) -> None:
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            _thread_page(connection, token, comment)
            resolved = self._clock() if is_resolved else None
            connection.execute(update(COMMENTS).where(COMMENTS.c.id == comment).values(resolved=resolved))

    def managed(
        self, keys: Sequence[str], is_wanted: Callable[[Review], bool] = lambda review: True
    ) -> dict[Review, list[Comment]]:
        """The links made with any of these keys, newest first, whether or not they still open."""
        with self._database.transaction() as connection:
            return _comments(connection, list(filter(is_wanted, _reviews(connection, _made_with(keys)))))

    def revoke(self, token: str, keys: Sequence[str]) -> None:
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            still_valid = update(REVIEWS).where(REVIEWS.c.token == token, REVIEWS.c.revoked.is_(None))
            connection.execute(still_valid.values(revoked=self._clock()))

    def erase(self, token: str, keys: Sequence[str]) -> None:
        """Removes the link with its versions and comments."""
        with self._database.transaction(writes=True) as connection:
            _check_manager(connection, token, keys)
            connection.execute(delete(REVIEWS).where(REVIEWS.c.token == token))

    def _open_review(self, connection: Connection, token: str) -> Review:
        found = _reviews(connection, REVIEWS.c.token == token) if tokens.is_token(token) else []
        if not found:
            raise LinkError(
                "This link is not known here: it is mistyped or cut short, or it was deleted. "
                "Check that you copied all of it, or ask the sender for a new one."
            )
        if closed_reason := found[0].closed_reason(self._clock()):
            raise LinkError(f"This link {closed_reason}. Ask the sender for a new one.")
        return found[0]


def _reviews(connection: Connection, condition: ColumnElement[bool]) -> list[Review]:
    query = select(*_REVIEW_COLUMNS, *_VERSION_COLUMNS).join_from(REVIEWS, VERSIONS).where(condition)
    versions: dict[tuple[Any, ...], list[Version]] = {}
    for row in connection.execute(query.order_by(REVIEWS.c.created.desc(), VERSIONS.c.number)):
        versions.setdefault(row[: len(_REVIEW_COLUMNS)], []).append(Version(*row[len(_REVIEW_COLUMNS) :]))
    return [Review(*review, tuple(each)) for review, each in versions.items()]  # type: ignore[call-arg]


def _comments(connection: Connection, reviews: Sequence[Review]) -> dict[Review, list[Comment]]:
    newest = {review.token: review.newest.number for review in reviews}
    found: dict[str, list[Comment]] = {token: [] for token in newest}
    for row in connection.execute(select(COMMENTS).where(COMMENTS.c.token.in_(newest)).order_by(COMMENTS.c.id)):
        values = row._asdict()
        token = values.pop("token")
        found[token].append(Comment(**values, is_outdated=values["version"] != newest[token]))
    return {review: found[review.token] for review in reviews}


def _contents(project: Project, result: str, note: str) -> dict[str, Any]:
    text, note = packed(project), _UNSHOWABLE.sub("", note).strip()
    if len(text) > limits.MAX_SNAPSHOT_BYTES:
        raise LimitError(
            f"Compressed, the project is over the limit of {limits.MAX_SNAPSHOT_BYTES // MEGABYTE} MB for a link. "
            "Delete scenarios that you no longer need, or send the project file."
        )
    _check_length("note", note, limits.MAX_COMMENT_CHARACTERS)
    return {
        "name": _one_line(project.name)[: limits.MAX_NAME_CHARACTERS],
        "note": note,
        "fingerprint": fingerprint_of(project),
        "size": len(text) + len(result),
        "result": result,
        "project": text,
    }


def _made_with(keys: Sequence[str]) -> ColumnElement[bool]:
    return REVIEWS.c.key_hash.in_([tokens.hashed(key) for key in keys])


def _check_manager(connection: Connection, token: str, keys: Sequence[str]) -> None:
    if not _count(connection, REVIEWS, REVIEWS.c.token == token, _made_with(keys)):
        raise LinkError("This link was deleted, or was made with another key. Enter that key to manage it.")


def _check_room_for_link(connection: Connection, key: str, now: datetime) -> None:
    own, recent = _made_with([key]), REVIEWS.c.created > now - timedelta(hours=1)
    if _count(connection, REVIEWS, own) >= limits.MAX_LINKS_PER_KEY:
        raise LimitError(f"You have {limits.MAX_LINKS_PER_KEY} links, which is the limit. Delete an old one first.")
    if _count(connection, REVIEWS, own, recent) >= (most := limits.MAX_LINKS_PER_KEY_AND_HOUR):
        raise LimitError(
            f"You have made {most} links within an hour, which is the limit. Wait, or use a self-contained link."
        )


def _check_room_for_version(connection: Connection, size: int, now: datetime) -> None:
    if _count(connection, VERSIONS, VERSIONS.c.created > now - timedelta(hours=1)) >= limits.MAX_LINKS_PER_HOUR:
        raise LimitError(
            f"This server has made {limits.MAX_LINKS_PER_HOUR} links and updates within an hour, which is the limit. "
            "Wait, or use a self-contained link."
        )
    if (connection.scalar(select(func.sum(VERSIONS.c.size))) or 0) + size > limits.MAX_STORE_BYTES:
        raise LimitError("This server's store is full. Delete old links, or use a self-contained link.")


def _check_comment(comment: Comment) -> None:
    if not comment.author:
        raise InputError("Enter your name, so that the others know who wrote this.")
    if comment.verdict not in ("", APPROVED, CHANGES_REQUESTED):
        raise InputError(f"The verdict is not known. Use “{APPROVED}”, “{CHANGES_REQUESTED}” or none.")
    if comment.reply_to is not None and (comment.verdict or not comment.text):
        raise InputError("Write your reply. It carries no verdict." if comment.verdict else "Write your reply.")
    if not comment.text and comment.verdict != APPROVED:
        raise InputError("Say what should change." if comment.verdict else "Write a comment, or choose Approve.")
    _check_length("name", comment.author, limits.MAX_NAME_CHARACTERS)
    _check_length("comment", comment.text, limits.MAX_COMMENT_CHARACTERS)


def _check_length(what: str, text: str, most: int) -> None:
    if len(text) > most:
        raise LimitError(f"The {what} has {len(text):,} characters, and the limit is {most:,}. Shorten it.")


def _check_version(comment: Comment, review: Review) -> None:
    newest = review.newest.number
    if not 1 <= comment.version <= newest:
        raise InputError(f"This link has no version {comment.version}. Reload the page.")
    if comment.verdict and comment.version != newest:
        raise InputError(
            f"Version {newest} has been published, and this is version {comment.version}. "
            "Open the newest to give a verdict, or send this as a comment only."
        )


def _thread_page(connection: Connection, token: str, first: int) -> str:
    here = (COMMENTS.c.token == token, COMMENTS.c.id == first, COMMENTS.c.reply_to.is_(None))
    if (page := connection.scalar(select(COMMENTS.c.page).where(*here))) is None:
        raise InputError("This link has no such comment. Reload the page.")
    return str(page)


def _is_repeated(connection: Connection, row: dict[str, Any]) -> bool:
    """Whether it is the link's last comment over again, from Enter and a click."""
    query = select(COMMENTS).where(COMMENTS.c.token == row["token"]).order_by(COMMENTS.c.id.desc()).limit(1)
    last = connection.execute(query).mappings().first()
    if last is None or row["created"] - last["created"] > _DOUBLE_CLICK:
        return False
    return all(last[name] == value for name, value in row.items() if name != "created")


def _check_room_for_comment(connection: Connection, token: str, now: datetime) -> None:
    here, recent = COMMENTS.c.token == token, COMMENTS.c.created > now - timedelta(minutes=1)
    if _count(connection, COMMENTS, here) >= (most := limits.MAX_COMMENTS_PER_LINK):
        raise LimitError(f"This review has {most:,} comments, which is the limit. Ask the sender for a new link.")
    if _count(connection, COMMENTS, here, recent) >= (most := limits.MAX_COMMENTS_PER_LINK_AND_MINUTE):
        raise LimitError(f"This review took {most} comments within a minute, which is the limit. Send yours shortly.")


def _count(connection: Connection, table: Table, *conditions: ColumnElement[bool]) -> int:
    return connection.execute(select(func.count()).select_from(table).where(*conditions)).scalar_one()


def _one_line(text: str) -> str:
    return " ".join(_UNSHOWABLE.sub(" ", text).split())
