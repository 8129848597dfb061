"""One visitor's state. The project holds every input; the rest only serves the widgets."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.project import Inputs, Project
from engine.tables.raw import RawTable
from reliscope.methods.base import Method
from reliscope.methods.inputs import example_inputs
from reliscope.widgets.jobs import Job

_KEY = "session"


@dataclass(frozen=True, eq=False)
class Upload:
    """Files on their way in. Nothing in the project changes until they are accepted."""

    files: tuple[tuple[str, bytes], ...] = ()
    """Still to be read."""
    tables: tuple[RawTable, ...] = ()
    error: InputError | None = None
    base: Inputs | None = None
    merged: Inputs = field(default_factory=Inputs)
    """What `base` would become with these tables."""


@dataclass(frozen=True)
class Change:
    """The last step that replaced data, and how to take it back."""

    description: str
    before: Inputs


@dataclass
class Session:
    project: Project = field(default_factory=Project)
    revision: int = 0
    """Part of every input widget's key. Raising it makes the widgets show the project's values afresh."""
    uploads: dict[str, Upload] = field(default_factory=dict)
    uploads_taken: int = 0
    changes: dict[str, Change] = field(default_factory=dict)
    jobs: dict[str, Job] = field(default_factory=dict)
    editors: dict[str, Any] = field(default_factory=dict)
    is_routed: bool = False

    def inputs(self, method: Method[Any]) -> Inputs:
        return self.project.inputs.get(method.key) or example_inputs(method, method.examples[0])

    def edit(self, method: Method[Any], inputs: Inputs) -> None:
        """Record what a widget already shows."""
        self.project = self.project.with_inputs(method.key, inputs)
        # Undoing the older step would now throw this edit away.
        self.changes.pop(method.key, None)

    def replace(self, method: Method[Any], inputs: Inputs, description: str = "") -> None:
        """Change inputs behind the widgets' back. With a description, the page says so and offers to undo it."""
        before = self.inputs(method)
        self.edit(method, inputs)
        self.revision += 1
        if description:
            self.changes[method.key] = Change(description, before)

    def discard_upload(self, slot: str) -> None:
        self.uploads.pop(slot, None)

    def forget_outcome(self, method: Method[Any]) -> None:
        self.jobs.pop(method.key, None)


def current() -> Session:
    if _KEY not in st.session_state:
        st.session_state[_KEY] = Session()
    return st.session_state[_KEY]
