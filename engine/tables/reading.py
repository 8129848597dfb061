"""Files to tables: their size, which kind of file each is, and the problems of all of them together."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, TypeAlias, cast

import pandas as pd

from engine import limits
from engine.errors import InputError, LimitError, Problem, Problems, quoted
from engine.tables.checking import check_all, missing_columns
from engine.tables.formats.decoding import OLD_OFFICE, ZIP, decode
from engine.tables.formats.delimited import parse_delimited
from engine.tables.formats.frames import frame_grid
from engine.tables.formats.records import holds_records, parse_records
from engine.tables.layout import ReadAs, best_fit, locate_table
from engine.tables.raw import DecimalMark, RawTable
from engine.tables.roles import likeliest_table
from engine.tables.shapes import plain_tables
from engine.tables.sheets import tables_in_workbook
from engine.tables.spec import TableSpec
from engine.tables.table import Table

File = str | os.PathLike[str] | tuple[str, bytes] | IO[bytes] | IO[str]
"""A path, a name with the file's bytes, or an open stream."""
Source: TypeAlias = File | pd.DataFrame
Importer = Callable[[str, bytes], Sequence[RawTable]]
"""Reads a format of one method's own, and gives no tables for any other file."""


@dataclass(frozen=True)
class JointImporter:
    """An `Importer` of a format in which one model can be spread over several files."""

    recognises: Callable[[bytes], bool]
    read: Callable[[Sequence[tuple[str, bytes]]], Sequence[RawTable]]

    def __call__(self, name: str, data: bytes) -> Sequence[RawTable]:
        return self.read([(name, data)]) if self.recognises(data) else []


@dataclass(frozen=True)
class Choices:
    """What the user has said about how to read her files."""

    read_as: ReadAs = field(default_factory=dict)
    encoding: str = ""


def read_tables(
    files: Source | Iterable[Source], specs: Sequence[TableSpec], decimal: DecimalMark | None = None
) -> list[Table]:
    """Read and check every table in CSV files, text files or workbooks, in streams or in DataFrames: one, or several.

    `specs` is a method's `TABLES`. `decimal` answers the question whether 1,234 is a thousand or about one.
    """
    return check_all(with_decimal(identified(find_tables(files, specs), specs), decimal), {s.key: s for s in specs})


def find_tables(files: Source | Iterable[Source], specs: Sequence[TableSpec]) -> list[RawTable]:
    """The tables in these files, as text and in plain form. One with an empty key fits no declaration."""
    return [raw for sheet in find_sheets(files, specs) for raw in plain_tables(sheet, specs)]


def find_sheets(
    files: Source | Iterable[Source],
    specs: Sequence[TableSpec],
    importers: Sequence[Importer] = (),
    choices: Choices | None = None,
) -> list[RawTable]:
    """The same, each still in its author's shape."""
    choices = choices or Choices()
    found, problems, sources = [], Problems(), as_sources(files)
    joint: dict[JointImporter, list[tuple[str, bytes]]] = {e: [] for e in importers if isinstance(e, JointImporter)}
    for number, file in enumerate(sources, start=1):
        suffix = f" {number}" if len(sources) > 1 else ""
        try:
            if isinstance(file, pd.DataFrame):
                found.append(locate_table(frame_grid(file, f"DataFrame{suffix}"), specs, choices.read_as))
            else:
                name, data = named_bytes(file, f"stream{suffix}")
                if part_of := next((each for each in joint if each.recognises(data)), None):
                    joint[part_of].append((name, data))
                    continue
                found += [raw for read in importers for raw in read(name, data)] or _tables_in(
                    name, data, specs, choices
                )
        except InputError as error:
            problems.absorb(error)
    for importer, parts in joint.items():
        try:
            found += importer.read(parts) if parts else []
        except InputError as error:
            problems.absorb(error)
    problems.raise_any()
    return found


def as_sources(files: Source | Iterable[Source]) -> list[Source]:
    """A lone path, stream or DataFrame can be iterated too, but its letters, lines or headings are not files."""
    is_named_bytes = isinstance(files, tuple) and len(files) == 2 and isinstance(files[1], bytes)
    is_one = isinstance(files, str | bytes | Mapping | pd.DataFrame | pd.Series) or hasattr(files, "read")
    return cast(list[Source], [files] if is_named_bytes or is_one or not isinstance(files, Iterable) else list(files))


def with_decimal(raws: Iterable[RawTable], decimal: DecimalMark | None) -> list[RawTable]:
    """`decimal` holds where a file leaves its mark open."""
    if decimal not in (None, "point", "comma"):
        raise InputError(f'The decimal mark is {quoted(decimal)}. Give "point" or "comma".')
    return [replace(raw, decimal=raw.decimal or decimal) for raw in raws]


def identified(raws: Sequence[RawTable], specs: Sequence[TableSpec]) -> Sequence[RawTable]:
    """Passes the tables on if all are known ones, and otherwise says which columns are missing."""
    if unknown := [raw for raw in raws if not raw.key]:
        raise InputError(*(missing_columns(raw, likeliest_table(raw, specs) or specs[0]) for raw in unknown))
    return raws


def named_bytes(file: File, unnamed: str = "stream") -> tuple[str, bytes]:
    """A file's name and content, within the size limit."""
    if isinstance(file, tuple) and len(file) == 2 and isinstance(file[1], bytes):
        name, data = file
    elif hasattr(file, "read"):
        name = given if isinstance(given := getattr(file, "name", None), str) else unnamed
        try:
            content = file.read(limits.MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(Problem(f"it cannot be read ({error}). Open it with mode 'rb'.", name)) from None
        data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    elif not isinstance(file, str | os.PathLike):
        raise InputError(f"A {type(file).__name__} is no table. Give a path, an open file or a DataFrame.")
    else:
        name = os.fspath(file)
        try:
            with Path(file).open("rb") as stream:
                data = stream.read(limits.MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(Problem(f"the file cannot be read ({reason}). Check the path.", name)) from None
    refuse_large_file(data, name)
    return name, data


def refuse_large_file(data: bytes, name: str) -> None:
    if len(data) > limits.MAX_FILE_BYTES:
        limit = limits.MAX_FILE_BYTES // limits.MEGABYTE
        raise LimitError(Problem(f"the file is over the limit of {limit} MB. Delete what is not needed.", name))


def _tables_in(name: str, data: bytes, specs: Sequence[TableSpec], choices: Choices) -> list[RawTable]:
    if data.startswith((ZIP, OLD_OFFICE)):
        return tables_in_workbook(name, data, specs, choices.read_as)
    text, notes = decode(data, name, choices.encoding)
    if holds_records(text):
        grid = parse_records(text, name)
    else:
        grid = parse_delimited(text, name, lambda row: len(best_fit(row, specs, choices.read_as).bindings))
    return [locate_table(replace(grid, notes=notes), specs, choices.read_as)]
