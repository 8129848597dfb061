"""The project file: versioned, readable JSON. docs/project.md describes the format."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from json.encoder import encode_basestring
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from engine import limits
from engine.errors import InputError, LimitError, Problem, quoted
from engine.pacing import pausing
from engine.project.model import Entry, Inputs, Project
from engine.tables.raw import RawTable
from engine.tables.reading import refuse_large_file

FORMAT = "reliscope-project"
VERSION = 1
MAX_TABLES = 1000
MAX_SCENARIOS = 20
# More than the rows that a saved file of the largest size can hold.
MAX_LISTS = 3_000_000

T = TypeVar("T")
Rows = Callable[[RawTable], object]
"""What stands for a table's rows in a document."""

# The draft is written after every edit, which leaves all tables but one as they were.
_LINES: WeakKeyDictionary[RawTable, str] = WeakKeyDictionary()


def dump_project(project: Project) -> bytes:
    """Indented, with each row of a table on one line, so that two versions compare well."""
    return "".join([*_pieces(to_document(project, lambda raw: raw), ""), "\n"]).encode("utf-8", "replace")


def load_project(data: bytes, source: str = "project") -> Project:
    """Raises InputError for a damaged file, or one that a newer release wrote."""
    refuse_large_file(data, source)
    if _has_too_many_lists(data):
        raise LimitError(Problem(f"the project is past the limit of {MAX_LISTS:,} rows in all. Split it.", source))
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        raise damaged(source, f"its text breaks off or is not JSON at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise damaged(source, "it is not JSON text") from None
    return from_document(document, source)


def fingerprint(project: Project) -> str:
    """The same for two projects only if their files say the same."""
    canonical = json.dumps(to_document(project), sort_keys=True, separators=(",", ":"))
    digits = hashlib.sha256(canonical.encode("ascii")).hexdigest()
    return "-".join(digits[start : start + 4] for start in range(0, 16, 4))


def to_document(project: Project, rows: Rows = RawTable.rows) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": project.name,
        "notes": project.notes,
        "methods": _methods_document(project.inputs, rows),
        "scenarios": [
            {"name": name, "methods": _methods_document(each, rows)} for name, each in project.scenarios.items()
        ],
    }


def from_document(document: Any, source: str) -> Project:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(Problem("this is not a Reliscope project. Choose a file saved with Save project.", source))
    check_version(document.get("version"), source)
    reader = _Reader(source)
    listed = reader.field(document, "scenarios", list, [])
    scenarios = {reader.field(each, "name", str): reader.methods(each) for each in listed[:MAX_SCENARIOS]}
    if len(scenarios) < len(listed):
        raise damaged(source, f"it has more than {MAX_SCENARIOS} scenarios, or two with one name")
    name, notes = (reader.field(document, key, str, "") for key in ("name", "notes"))
    return Project(reader.methods(document), name, notes, scenarios)


def check_version(version: Any, source: str) -> None:
    if type(version) is not int or version < 1:
        raise damaged(source, "it states no version")
    if version > VERSION:
        message = f"the project has format {version}, and this Reliscope reads up to {VERSION}. Update Reliscope."
        raise InputError(Problem(message, source))


def damaged(source: str, reason: str) -> InputError:
    return InputError(Problem(f"the project is damaged: {reason}. Open an earlier copy, or save it again.", source))


def _has_too_many_lists(data: bytes) -> bool:
    """Once parsed, the two bytes of an empty list take 30 times the room."""
    if data.count(b"[") + data.count(b"{") <= MAX_LISTS:
        return False
    characters = np.frombuffer(data.replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    outside_texts = characters[~np.logical_xor.accumulate(characters == ord('"'))].tobytes()
    return outside_texts.count(b"[") + outside_texts.count(b"{") > MAX_LISTS


def _methods_document(inputs: Mapping[str, Inputs], rows: Rows) -> dict[str, Any]:
    return {
        key: {"settings": dict(each.settings), "tables": [_table_document(entry, rows) for entry in each.entries]}
        for key, each in inputs.items()
    }


def _table_document(entry: Entry, rows: Rows) -> dict[str, Any]:
    raw = entry.table
    return {
        "table": raw.key,
        "source": raw.source,
        "example": entry.example,
        "edited": entry.edited,
        "decimal": raw.decimal,
        "point_is_likely": raw.point_is_likely,
        "notes": list(raw.notes),
        "headings": list(raw.headings),
        "rows": rows(raw),
    }


def _pieces(value: Any, indent: str) -> Iterator[str]:
    """The text in pieces, since joining them at every level would copy a large table each time."""
    inner = indent + "  "
    if isinstance(value, RawTable):
        lines = _lines(value).replace("\n", f",\n{inner}")
        yield from (f"[\n{inner}", lines, f"\n{indent}]") if lines else ("[]",)
    elif isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{_ENCODER.encode(key)}: "
            yield from _pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value and not isinstance(value[0], str):
        for index, item in enumerate(value):
            yield f"{',' if index else '['}\n{inner}"
            yield from _pieces(item, inner)
        yield f"\n{indent}]"
    else:
        yield _ENCODER.encode(value)


def _lines(raw: RawTable) -> str:
    """A line of JSON for each row. The encoder would take four times as long, to set itself up for each."""
    if raw not in _LINES:
        _LINES[raw] = "\n".join(f"[{', '.join(map(encode_basestring, row))}]" for row in pausing(raw.rows()))
    return _LINES[raw]


_ENCODER = json.JSONEncoder(ensure_ascii=False)


class _Reader:
    """Takes nothing in a document on trust."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._tables_left = MAX_TABLES

    def field(self, parent: Any, key: str, kind: type[T], default: T | None = None) -> T:
        value = parent.get(key, default) if isinstance(parent, dict) else None
        if not isinstance(value, kind):
            raise damaged(self._source, f"{quoted(key)} is missing or of the wrong kind")
        if isinstance(value, str):
            self._texts([value], key)
        return value

    def methods(self, parent: Any) -> dict[str, Inputs]:
        found = {}
        for key, each in self.field(parent, "methods", dict).items():
            settings = self.field(each, "settings", dict, {})
            self._texts([key, *settings, *settings.values()], "settings")
            found[key] = Inputs(tuple(map(self._entry, self.field(each, "tables", list, []))), settings)
        return found

    def _entry(self, table: Any) -> Entry:
        key, headings, rows = (
            self.field(table, "table", str),
            self.field(table, "headings", list),
            self.field(table, "rows", list),
        )
        self._tables_left -= 1
        if self._tables_left < 0 or len(headings) > limits.MAX_COLUMNS or len(rows) > limits.MAX_ROWS:
            limit = f"{MAX_TABLES:,} tables of {limits.MAX_ROWS:,} rows and {limits.MAX_COLUMNS} columns"
            raise LimitError(Problem(f"the project is past the limit of {limit}. Split it.", self._source))
        for number, row in enumerate(pausing(rows), start=1):
            if not isinstance(row, list) or len(row) != len(headings):
                raise damaged(self._source, f"row {number} of {quoted(key)} does not have a cell for each heading")
            self._texts(row, key)
        notes, decimal = self.field(table, "notes", list, []), table.get("decimal")
        self._texts([*headings, *notes], key)
        if decimal not in (None, "point", "comma"):
            raise damaged(self._source, f"the decimal mark of {quoted(key)} is neither point nor comma")
        cells = RawTable.from_rows(key, "", headings, rows).cells
        source, point_is_likely = (
            self.field(table, "source", str, key),
            self.field(table, "point_is_likely", bool, True),
        )
        raw = RawTable(key, source, tuple(headings), cells, decimal, point_is_likely, tuple(notes))
        return Entry(raw, self.field(table, "example", str, ""), self.field(table, "edited", bool, False))

    def _texts(self, values: list[Any], place: str) -> None:
        try:
            "".join(values).encode()
        except (TypeError, UnicodeEncodeError):
            raise damaged(self._source, f"{quoted(place)} holds a value that is not text in quotation marks") from None
