"""The manager's links to the open project, and which of their versions that project is."""

import time
from dataclasses import dataclass, field, replace

import streamlit as st

from engine.lazy import weak_cache
from engine.project import Project
from reliscope.projects.comments import Comment
from reliscope.projects.example import example_project
from reliscope.projects.identity import content_of, fingerprint_of
from reliscope.reviews import hosting, limits
from reliscope.reviews.model import Review, Snapshot, StoreError
from reliscope.runtime.jobs import Job, are_large
from reliscope.ui.review import memory
from reliscope.ui.review.figures import changes_by_release
from reliscope.ui.state import session

Links = dict[Review, list[Comment]]
# The one draft of the release that had no list of projects. It made every link in this browser.
_FIRST_PROJECT = "project"
_SECONDS_AFTER_FAILURE = 120


@dataclass
class _Known:
    """An edit must not wait for the store."""

    links: Links = field(default_factory=dict)
    basis: object = None
    not_before: float = 0
    held: dict[tuple[str, int], int | None] = field(default_factory=dict)
    held_by: Project | None = None
    contents: dict[tuple[str, int], str] = field(default_factory=dict)


def of_project(page: str, is_due: bool = False) -> Links:
    """As the store had them when this page was opened, unless a look `is_due`."""
    known, keys = _known(), memory.current().keys
    basis = (session.current().project_id, tuple(keys), page)
    if basis != known.basis or is_due:
        if not isinstance(known.basis, tuple) or basis[:2] != known.basis[:2]:
            known.links = {}
        known.basis = basis
        if keys and hosting.has_store() and time.monotonic() >= known.not_before:
            try:
                known.links = hosting.store().managed(keys, is_assigned)
            except StoreError:
                known.not_before = time.monotonic() + _SECONDS_AFTER_FAILURE
    return known.links


def look_again() -> None:
    known = _known()
    known.basis, known.not_before = None, 0


def every_link() -> Links:
    """Of all projects. Raises StoreError. Without a key there is nothing to look up, and so no store is made."""
    keys = memory.current().keys
    return hosting.store().managed(keys) if keys and hosting.has_store() else {}


def is_assigned(review: Review) -> bool:
    """A link that this browser has no note of, such as one from another browser, goes by the project's name."""
    state, notes = session.current(), memory.current()
    is_candidate = state.project is not example_project() and (state.project.name or state.project_id == _FIRST_PROJECT)
    if is_candidate and not notes.project_of(review.token) and _has_name(review):
        notes.assign(review.token, state.project_id)
    return notes.project_of(review.token) == state.project_id


def belongs(review: Review) -> bool:
    """Also true for a link that holds the same data, such as that of a project reopened from its file."""
    return is_assigned(review) or (_has_name(review) and held_version(review) is not None)


def held_version(review: Review) -> int | None:
    """The latest version with the inputs and the figures that the project has now. Raises ReliscopeError."""
    known, project = _known(), session.current().project
    if known.held_by is not project:
        known.held, known.held_by = {}, project
    key = review.token, review.newest.number
    if key not in known.held:
        known.held[key] = _find_held(review, project)
    return known.held[key]


def judged(review: Review, comments: list[Comment]) -> list[Comment]:
    """An approval of other figures must not pass for an approval of these."""
    held = held_version(review) if comments else None
    return [replace(comment, is_outdated=comment.version != held) for comment in comments]


def snapshot(review: Review, number: int) -> Snapshot:
    """The last one that was asked for stays at hand."""
    key, kept = (review.token, number), st.session_state.get("own-snapshot")
    if kept is None or kept[0] != key:
        found = hosting.store().snapshot(review.token, number, memory.current().keys)
        kept = st.session_state["own-snapshot"] = key, found
    return kept[1]


def _find_held(review: Review, project: Project) -> int | None:
    same = [version for version in review.versions if version.fingerprint == fingerprint_of(project)]
    number = same[-1].number if same else review.newest.number
    if not same:
        # A workbook of version 1 spells the same data otherwise.
        contents, key = _known().contents, (review.token, number)
        if not _has_name(review):
            return None
        if key not in contents:
            contents[key] = _content(snapshot(review, number).project)
        if contents[key] != _content(project):
            return None
    return number if changes_by_release(snapshot(review, number), session.current()) is None else None


def _has_name(review: Review) -> bool:
    name = " ".join(session.current().project.name.split())
    return review.newest.name == name[: limits.MAX_NAME_CHARACTERS]


@weak_cache
def _content(project: Project) -> str:
    return Job(content_of, project, is_large=are_large(project.tables)).result()


def _known() -> _Known:
    if "own-links" not in st.session_state:
        st.session_state["own-links"] = _Known()
    return st.session_state["own-links"]
