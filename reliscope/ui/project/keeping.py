"""Keeps a session's project and the browser's record of it in step. The browser takes a write only from a tab that has
seen the record's latest revision. Any other tab gets that revision, merges, and writes again.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec

from engine.errors import LimitError, listed
from engine.project import Project
from reliscope.projects.chunks import Chunks
from reliscope.projects.history import UNDO_STEPS, Change
from reliscope.projects.identity import completed
from reliscope.projects.merging import is_same, merged, reusing
from reliscope.projects.records import Packer, Record, renamed, steps_of
from reliscope.ui.state.session import Session, new_project_id
from reliscope.views.parts import UNNAMED


@dataclass(frozen=True)
class Stored:
    """A record, with its project unpacked."""

    record: Record
    texts: dict[str, str]
    head: Chunks
    project: Project


@dataclass
class Keeper:
    state: Session
    writer: str
    """Begins each revision that this session writes."""
    base: str = ""
    """The revision that was last read. Empty for a project that began in this session."""
    write: dict[str, Any] | None = None
    """The latest, without its texts."""
    parting: dict[str, Any] | None = None
    """The last write of a project that was left before it was stored."""
    is_too_large: bool = False
    clash: str = ""
    """Says what both tabs changed, and where the two versions are."""
    _kept: tuple[str, Project] | None = None
    _count: int = 0
    _read: Project | None = None
    _written: deque[tuple[str, Project]] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    _sent: set[str] = field(default_factory=set)
    _packer: Packer = field(default_factory=Packer)

    def __post_init__(self) -> None:
        # The untouched example is not worth a place in the list.
        self._kept = self.state.project_id, self.state.project

    @property
    def is_due(self) -> bool:
        return self._kept != (self.state.project_id, self.state.project)

    def next_write(self) -> dict[str, Any] | None:
        """The record of the project as it is now, with the chunks that the browser has not had yet."""
        state = self.state
        if self._kept and self._kept[0] != state.project_id:
            self._start_from("", None, ())
        self._kept, self._count = (state.project_id, state.project), self._count + 1
        blank = Record(id=state.project_id, revision=f"{self.writer}-{self._count}")
        try:
            record, texts = self._packer.record(blank, state.project, state.history, state.undone)
        except LimitError:
            self.is_too_large = True
            return None
        new = {name: text for name, text in texts.items() if name not in self._sent}
        self._sent, self.is_too_large, self.parting = set(texts), False, None
        self._written.append((record.revision, state.project))
        self.write = {"record": msgspec.to_builtins(record), "base": self.base, "number": self._count}
        return {**self.write, "texts": new}

    def resend(self) -> None:
        """A message went missing, or the browser had no room for it."""
        if self.write and self._kept:
            self._sent, self._kept = set(), (self._kept[0], Project())

    def open(self, stored: Stored) -> None:
        self._part()
        self.state.open(stored.project, stored.record.id)
        self.clash = ""
        self._take_over(stored, stored.project)

    def open_example(self, example: Project) -> None:
        self._part()
        self.state.open(example)
        self._start_from("", None, ())
        self._kept, self.clash = (self.state.project_id, example), ""

    def merge(self, stored: Stored, accepted: str) -> None:
        """Another tab, or the list, has changed the record since `accepted`."""
        state, mine = self.state, self.state.project
        if stored.record.id != state.project_id or stored.record.revision == self.base:
            return
        base = dict(self._written).get(accepted) or self._read or mine
        theirs = renamed(stored.project, stored.record)
        project, clashes = merged(base, mine, theirs)
        if clashes:
            self._branch(project, theirs, clashes)
            return
        step = state.history[-1].description if state.history and not state.undone else "Took back steps."
        self._take_over(stored, reusing(stored.project, mine))
        if not is_same(completed(project), completed(theirs)):
            state.record(reusing(project, mine), step)
        if not is_same(completed(project), completed(replace(mine, name=project.name))):
            state.notice = "Changes from another tab were merged in."

    def _part(self) -> None:
        """An edit can arrive with the wish for another project, or while the first is on its way."""
        self._sent = set()
        self.parting = self.next_write() if self.is_due else None

    def _take_over(self, stored: Stored, project: Project) -> None:
        state, record = self.state, stored.record
        self._packer.remember(project, stored.head)
        history, named = steps_of(record.undo, stored.texts), renamed(project, record)
        if named is not project and history:
            # Or undoing the last edit would bring the old name back too.
            history.append(Change(f"Renamed the project to {named.name or UNNAMED}.", project))
        state.continue_with(named, history, steps_of(record.redo, stored.texts) if named is project else ())
        self._start_from(record.revision, named, stored.texts)
        # A record that lacks its name is written again.
        self._kept = record.id, Project() if record.name is None else named

    def _branch(self, project: Project, theirs: Project, clashes: list[str]) -> None:
        """Neither tab's work changes before its eyes: this one goes on in a project of its own."""
        state, name = self.state, f"{project.name or UNNAMED} (second version)"
        state.project_id = new_project_id()
        state.replace_project(replace(reusing(project, state.project), name=name), f"Went on as {name}.")
        self.clash = (
            f"Another tab has changed {listed(clashes)} too. Both versions are kept: this tab goes on as “{name}”, "
            f"and the other's stays “{theirs.name or UNNAMED}”. Projects, in the sidebar, lists both."
        )

    def _start_from(self, revision: str, project: Project | None, names: Iterable[str]) -> None:
        self.base, self._read, self._sent, self.write, self.is_too_large = revision, project, set(names), None, False
        self._written.clear()
