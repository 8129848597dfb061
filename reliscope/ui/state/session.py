"""One visitor's state. The project holds every input; the rest only serves the widgets."""

import secrets
from collections import Counter, deque
from collections.abc import Iterable, Mapping, MutableSequence, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.errors import ReliscopeError
from engine.project import Inputs, Project
from engine.tables.raw import RawTable
from reliscope.declaration import Method
from reliscope.projects.comments import Comment
from reliscope.projects.evaluation import evaluate_for_page, reusable_tables, reused
from reliscope.projects.example import example_outcome, example_project, without_orphans
from reliscope.projects.history import UNDO_STEPS, Change, described
from reliscope.projects.inputs import inputs_of
from reliscope.projects.links import Overrides, solving_order, upstream_of
from reliscope.projects.merging import reusing
from reliscope.projects.outcome import Outcome
from reliscope.projects.solving import answers_of
from reliscope.runtime.jobs import are_large
from reliscope.ui.state.background import Background, can_try_again
from reliscope.views.parts import Answer

KEY = "session"
ANY_METHOD = "overview"
"""The slot of an upload whose method is not known yet."""


@dataclass(frozen=True, eq=False)
class Upload:
    """Files on their way in. Nothing in the project changes until they are accepted."""

    files: tuple[tuple[str, bytes], ...] = ()
    """Still to be read."""
    encoding: str = ""
    read_from: tuple[tuple[str, bytes], ...] = ()
    """The files once read, to read them again in another way."""
    sheets: tuple[RawTable, ...] = ()
    """In their author's shapes."""
    is_correction: bool = False
    """The same files again, read otherwise."""
    may_replace: bool = False
    """The user has agreed that it replaces data of her own."""
    project: Project | None = None
    """The files held a whole project."""
    tables: tuple[RawTable, ...] = ()
    """The sheets in plain form."""
    error: ReliscopeError | None = None
    base: Inputs | None = None
    merged: Inputs = field(default_factory=Inputs)
    """What `base` would become with these tables."""


@dataclass(frozen=True, eq=False)
class Loaded:
    """A method's latest upload."""

    inputs: Inputs
    sheets: tuple[RawTable, ...]
    read_from: tuple[tuple[str, bytes], ...]
    encoding: str
    replaced: tuple[Inputs, Mapping[str, str]] | None
    """The user's own inputs before it, with their answer's figures."""
    inherited: Mapping[str, str]
    """The settings that the example had before it."""


def new_project_id() -> str:
    return secrets.token_hex(8)


@dataclass
class Session:
    project: Project = field(default_factory=example_project)
    project_id: str = field(default_factory=new_project_id)
    """Among the projects in the visitor's browser."""
    history: deque[Change] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    undone: list[Change] = field(default_factory=list)
    """What Redo brings back, the next one last."""
    notice: str = ""
    """Still to be shown: what has just happened to the project, perhaps out of sight."""
    revision: int = field(default_factory=lambda: secrets.randbelow(10**12))
    """Part of the key of each menu and form. Raising it closes them, and makes them start afresh.

    It starts at random, because after a server restart the browser sends the values of its old widgets again.
    """
    read_only: bool = False
    keeps_draft: bool = True
    has_project_list: bool = False
    """The browser keeps projects, so another can be started without losing this one."""
    uploads: dict[str, Upload] = field(default_factory=dict)
    uploads_taken: int = 0
    loaded: dict[str, Loaded] = field(default_factory=dict)
    reading_panels: dict[str, tuple[int, bool]] = field(default_factory=dict)
    """By method, a number that changes to make the panel start afresh, and whether it then starts open."""
    background: Background = field(default_factory=Background)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    """The latest of each method, and of each upload that is being tried."""
    editors: dict[str, Any] = field(default_factory=dict)
    boxes: dict[str, Any] = field(default_factory=dict)
    comments: Sequence[Comment] | None = None
    """On the project's review links, as of this run. None if it has none."""

    @property
    def open_comments(self) -> Counter[str]:
        """By page, the threads that are not resolved."""
        return Counter(comment.page for comment in self.comments or () if comment.is_open)

    def inputs(self, method: Method[Any]) -> Inputs:
        return inputs_of(self.project, method)

    def outcome(self, method: Method[Any], upload: Inputs | None = None) -> Outcome:
        """Shows progress in the current container while it waits. `upload` is tried in place of the method's inputs."""
        project = self.project.with_inputs(method.key, upload) if upload else self.project
        solved: dict[str, Outcome] = {}
        for each in solving_order(project, method):
            slot = upload_slot(method) if upload and each is method else each.key
            solved[each.key] = self.outcomes[slot] = self._solve(slot, project, each, solved)
        return solved[method.key]

    @property
    def known(self) -> list[Outcome]:
        """The outcomes that work on a variant of the project can reuse."""
        return [
            each for slot, each in self.outcomes.items() if slot == each.method.key and not can_try_again(each.error)
        ]

    def answers(
        self, slot: str, project: Project, methods: Sequence[Method[Any]], overrides: Overrides | None = None
    ) -> dict[str, Answer | None] | None:
        """For a variant of the project, by method. None after a message, if the work was stopped."""
        work = (answers_of, project, methods, overrides, self.known)
        basis = (project.inputs, methods, overrides)
        return self.background.result_or_message(slot, basis, *work, is_large=are_large(project.tables))

    def _solve(self, slot: str, project: Project, method: Method[Any], solved: Mapping[str, Outcome]) -> Outcome:
        inputs, upstream = inputs_of(project, method), upstream_of(project, method, solved)
        earlier = self.outcomes.get(slot) or example_outcome(method, inputs)
        if same := reused(earlier, inputs, upstream):
            if not self.background.has(slot, (inputs, upstream)):
                self.background.forget(slot)
            return same
        work = (evaluate_for_page, method, inputs, upstream, reusable_tables(earlier, inputs, upstream))
        tables = (raw for each in (inputs, *(o.inputs for o in upstream.needed.values())) for raw in each.tables)
        try:
            return self.background.result(slot, (inputs, upstream), *work, is_large=are_large(tables))
        except ReliscopeError as error:
            return Outcome(method, inputs, upstream, error=error.with_traceback(None))

    def edit(self, method: Method[Any], inputs: Inputs, description: str = "") -> None:
        """Record what a widget already shows."""
        description = description or described(method, self.inputs(method), inputs)
        self.record(self.project.with_inputs(method.key, inputs), description)

    def replace(self, method: Method[Any], inputs: Inputs, description: str = "") -> None:
        """Change inputs behind the widgets' back. With a description, the page says so and offers to undo it."""
        project = without_orphans(self.project.with_inputs(method.key, inputs), keep=method.key)
        announced_on = method.key if description else ""
        self.replace_project(project, description or described(method, self.inputs(method), inputs), announced_on)

    def replace_project(self, project: Project, description: str, announced_on: str = "") -> None:
        self.record(project, description, announced_on)
        self.revision += 1

    def record(self, project: Project, description: str, announced_on: str = "") -> None:
        """Every step that the user takes passes here."""
        if not self.read_only:
            self.history.append(Change(description, self.project, announced_on))
            self.project, self.undone = project, []

    def undo(self) -> None:
        self._move(self.history, self.undone, "Undone")

    def redo(self) -> None:
        self._move(self.undone, self.history, "Redone")

    def _move(self, source: MutableSequence[Change], target: MutableSequence[Change], verb: str) -> None:
        if self.read_only:
            return
        if not source:
            self.notice = f"There is nothing to be {verb.lower()}."
            return
        step = source.pop()
        try:
            project = reusing(step.before, self.project) if step.is_packed else step.before
        except ReliscopeError as error:
            self.notice = f"That step cannot be {verb.lower()}. {error}"
            return
        target.append(Change(step.description, self.project, step.announced_on))
        self.project, self.notice = project, f"{verb}: {step.description}"
        self.revision += 1

    def continue_with(self, project: Project, history: Iterable[Change] = (), undone: Iterable[Change] = ()) -> None:
        """Takes over a state that was kept, with its steps."""
        self.project, self.history, self.undone = project, deque(history, UNDO_STEPS), list(undone)
        self.revision += 1

    def open(self, project: Project, project_id: str = "") -> None:
        """Leaves the project for another. Without an id, that is a new one."""
        self.project_id, self.comments = project_id or new_project_id(), None
        self.continue_with(project)
        for leftovers in (self.uploads, self.loaded, self.editors, self.reading_panels):
            leftovers.clear()

    def fresh_upload(self, method: Method[Any]) -> Loaded | None:
        """The latest, if no table has changed since."""
        loaded = self.loaded.get(method.key)
        return loaded if loaded and loaded.inputs.tables == self.inputs(method).tables else None

    def open_reading(self, method: Method[Any]) -> None:
        self.reading_panels[method.key] = self.reading_panels.get(method.key, (0, False))[0] + 1, True

    def discard_upload(self, slot: str) -> None:
        self.uploads.pop(slot, None)

    def forget_outcome(self, slot: str) -> None:
        self.background.forget(slot)
        self.outcomes.pop(slot, None)


def upload_slot(method: Method[Any]) -> str:
    return f"upload-{method.key}"


def current() -> Session:
    if KEY not in st.session_state:
        st.session_state[KEY] = Session()
    return st.session_state[KEY]


def switch_to(state: Session) -> None:
    """For a review, whose snapshot and trial copy each have a state of their own."""
    st.session_state[KEY] = state
