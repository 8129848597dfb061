"""The steps that Undo takes back, and what each is called."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.errors import listed, quoted
from engine.lazy import cached_property
from engine.project import Inputs, Project
from engine.tables.editing import row_names
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec
from reliscope.declaration import Method
from reliscope.projects.chunks import Chunks
from reliscope.views.formats import counted

UNDO_STEPS = 30
_LONGEST_VALUE = 30


@dataclass(frozen=True, eq=False)
class Change:
    """A step that can be taken back."""

    description: str
    state: Project | Chunks
    """What taking it back leads to. It stays packed from a reload until it is needed."""
    announced_on: str = ""
    """The page that says so, for a step that replaced or deleted data."""

    @property
    def is_packed(self) -> bool:
        return isinstance(self.state, Chunks)

    @cached_property
    def before(self) -> Project:
        return self.state.project() if isinstance(self.state, Chunks) else self.state


def described(method: Method[Any], before: Inputs, after: Inputs) -> str:
    if before.tables != after.tables:
        kinds = {raw.key for raw in set(before.tables) ^ set(after.tables)}
        return f"Edited {listed([spec.title for spec in method.tables if spec.key in kinds]) or method.title}."
    old, new = method.setting_texts(before.settings), method.setting_texts(after.settings)
    changed = [setting for setting in method.settings if old[setting.name] != new[setting.name]]
    # A setting that is filled in can clear others.
    setting = next((each for each in changed if new[each.name]), changed[0] if changed else None)
    if setting is None:
        return f"Edited {method.title}."
    was, now = (setting.labels.get(texts[setting.name], texts[setting.name]) for texts in (old, new))
    return _changed(f"{quoted(setting.for_tables(after.tables).column.label)} on {method.title}", was, now)


def described_cells(before: RawTable, after: RawTable, spec: TableSpec) -> str:
    """For an edit in a grid, which keeps the columns and the order of rows."""
    if added := len(after.cells) - len(before.cells):
        return f"Added {counted(added, 'row')} to {spec.title}." if added > 0 else f"Deleted rows from {spec.title}."
    cells = [
        (row, position)
        for position in before.cells
        for row in np.flatnonzero(before.cells[position].array != after.cells[position].array)
    ]
    if len(cells) != 1:
        return f"Changed {counted(len(cells), 'cell')} of {spec.title}." if cells else f"Edited {spec.title}."
    ((row, position),) = cells
    (name,) = row_names(replace(before, cells=before.cells[row : row + 1]), spec).values()
    place = f"{quoted(after.headings[position])} in row {row + 1}{f' ({name[:_LONGEST_VALUE]})' if name else ''}"
    return _changed(place, before.cells[position].iloc[row], after.cells[position].iloc[row])


def _changed(place: str, was: str, now: str) -> str:
    was, now = (text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…" for text in (was, now))
    if was and now:
        return f"Changed {place} from {was} to {now}."
    return f"Set {place} to {now}." if now else f"Cleared {place}."
