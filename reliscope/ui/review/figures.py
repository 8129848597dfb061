"""Whether a version of a link still has the inputs and the figures that are on the screen."""

from weakref import WeakKeyDictionary

import streamlit as st

from engine.errors import InputError
from engine.progress import Progress
from engine.project import Project
from reliscope.projects.identity import answers_have_changed, has_newly_used_columns
from reliscope.projects.solving import Solver
from reliscope.report.result_changes import Move, recomputed
from reliscope.report.standing import standing_of
from reliscope.report.stored_result import StoredResult, stored_standing
from reliscope.reviews.model import Snapshot
from reliscope.runtime.jobs import Job, are_large
from reliscope.ui.state.background import can_try_again
from reliscope.ui.state.session import Session


def result_today(state: Session) -> StoredResult:
    """Shows progress in the current container while it waits. Raises InputError if a calculation was cut short."""
    known: WeakKeyDictionary[Project, StoredResult] = st.session_state.setdefault("results", WeakKeyDictionary())
    if state.project not in known:
        standing = standing_of(state)
        if stopped := next((each for each in standing.findings if can_try_again(each.outcome.error)), None):
            raise InputError(f"The calculation on {stopped.method.title} was stopped. Calculate it again there.")
        known[state.project] = stored_standing(standing)
    return known[state.project]


def result_of(snapshot: Snapshot, progress: Progress) -> StoredResult:
    """As it was published, or as today's release computes it if none was stored."""
    if snapshot.result:
        return StoredResult.from_json(snapshot.result)
    return stored_standing(standing_of(Solver(snapshot.project, progress)))


def changes_by_release(snapshot: Snapshot, state: Session) -> list[Move] | None:
    """What today's release computes otherwise, in a session on the snapshot's inputs. None if that is nothing.

    The list is empty where it is known that figures differ, but not which.
    """
    if snapshot.result:
        return recomputed(StoredResult.from_json(snapshot.result), result_today(state)) or None
    project = snapshot.project
    if (
        has_newly_used_columns(project)
        and Job(answers_have_changed, project, is_large=are_large(project.tables)).result()
    ):
        return []
    return None
