"""A project as the browser keeps it, with its steps for Undo. docs/formats.md describes the format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import msgspec

from engine.errors import InputError, Problem
from engine.limits import MEGABYTE
from engine.project import Project
from reliscope.projects.chunks import SOURCE, Chunks, chunks_of
from reliscope.projects.history import UNDO_STEPS, Change

VERSION = 2
"""Version 1 was the single draft, which the browser turns into a record of one chunk."""
_HISTORY_CHARACTERS = 10 * MEGABYTE
_SOURCES_NAMED = 3


class Step(msgspec.Struct, frozen=True):
    description: str
    chunks: tuple[str, ...]


class Record(msgspec.Struct, frozen=True, kw_only=True):
    version: int = VERSION
    id: str
    revision: str
    """Changes with every write, which is how one tab notices another's."""
    name: str | None = None
    """The list renames a project here, without unpacking it. None if only the chunks know."""
    sources: tuple[str, ...] = ()
    """Files that its tables came from, to tell unnamed projects apart."""
    chunks: tuple[str, ...] = ()
    undo: tuple[Step, ...] = ()
    redo: tuple[Step, ...] = ()


def head_of(record: Record, texts: Mapping[str, str]) -> Chunks:
    if record.version > VERSION:
        raise InputError(Problem("a newer Reliscope stored it. Update Reliscope.", SOURCE))
    return _picked(record.chunks, texts)


def steps_of(steps: Sequence[Step], texts: Mapping[str, str]) -> list[Change]:
    return [Change(step.description, _picked(step.chunks, texts)) for step in steps[-UNDO_STEPS:]]


class Packer:
    """Makes records. It packs each state of a project once."""

    def __init__(self) -> None:
        self._packed: WeakKeyDictionary[Project, Chunks] = WeakKeyDictionary()
        self._texts: Mapping[str, str] = {}

    def remember(self, project: Project, chunks: Chunks) -> None:
        """A project that is only opened is stored again as it came, in the format of its day."""
        self._packed[project], self._texts = chunks, chunks.texts

    def record(
        self, blank: Record, project: Project, history: Sequence[Change], undone: Sequence[Change]
    ) -> tuple[Record, dict[str, str]]:
        """With the texts of its chunks. Raises LimitError for a project that no file could hold."""
        head = self._chunks(project)
        texts, room = dict(head.texts), _HISTORY_CHARACTERS

        def kept(changes: Iterable[Change]) -> tuple[Step, ...]:
            """The nearest steps, for as long as there is room."""
            nonlocal room
            steps: list[Step] = []
            for change in changes:
                try:
                    chunks = change.state if isinstance(change.state, Chunks) else self._chunks(change.state)
                except InputError:
                    break
                room -= sum(len(text) for name, text in chunks.texts.items() if name not in texts)
                if room < 0:
                    break
                texts.update(chunks.texts)
                steps.insert(0, Step(change.description, chunks.names))
            return tuple(steps)

        undo, redo = kept(reversed(history)), kept(reversed(undone))
        own = (e.table.source for each in project.inputs.values() for e in each.entries if not e.example)
        sources, self._texts = tuple(dict.fromkeys(own))[:_SOURCES_NAMED], texts
        filled = {"name": project.name, "sources": sources, "chunks": head.names, "undo": undo, "redo": redo}
        return msgspec.structs.replace(blank, **filled), texts

    def _chunks(self, project: Project) -> Chunks:
        if project not in self._packed:
            self._packed[project] = chunks_of(project, self._texts)
        return self._packed[project]


def renamed(project: Project, record: Record) -> Project:
    return project if record.name in (None, project.name) else replace(project, name=record.name or "")


def _picked(names: tuple[str, ...], texts: Mapping[str, str]) -> Chunks:
    return Chunks(names, {name: texts[name] for name in names if name in texts})
