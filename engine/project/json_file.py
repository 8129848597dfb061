"""The project file: versioned, readable JSON. docs/formats.md describes the format."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError, LimitError, Problem, quoted
from engine.lazy import weak_cache
from engine.project.model import Project
from engine.project.schema import FORMAT, StoredProject, check_version, damaged, from_stored, to_document
from engine.tables.raw import RawTable
from engine.tables.reading import refuse_large_file

VERSION = 2
# More than the rows that a saved file of the largest size can hold.
MAX_LISTS = 3_000_000

_READABLE = json.JSONEncoder(ensure_ascii=False)
_CANONICAL = json.JSONEncoder(separators=(",", ":"))


class _Header(msgspec.Struct):
    format: Any = None
    version: Any = None


def dump_project(project: Project) -> bytes:
    """Indented, with each row of a table on one line, so that two versions compare well."""
    return b"".join([*_readable({"format": FORMAT, "version": VERSION, **to_document(project)}, ""), b"\n"])


def load_project(data: bytes, source: str = "project") -> Project:
    """Raises InputError for a damaged file, or one that a newer release wrote."""
    refuse_large_file(data, source)
    if _has_too_many_lists(data):
        raise LimitError(Problem(f"the project is past the limit of {MAX_LISTS:,} rows in all. Split it.", source))
    try:
        text = data.decode(json.detect_encoding(data))
        header = msgspec.json.decode(text, type=_Header)
        if header.format != FORMAT:
            raise InputError(Problem("this is not a Reliscope project. Choose a file saved with Save project.", source))
        check_version(header.version, VERSION, source)
        return from_stored(msgspec.json.decode(text, type=StoredProject), header.version, source)
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        raise damaged(source, _reason(error, data)) from None


def fingerprint(project: Project) -> str:
    """The same for two projects only if their files say the same. Approvals rest on it, so it never changes."""
    digest = hashlib.sha256()
    for piece in _canonical({"format": FORMAT, "version": 1, **to_document(project)}):
        digest.update(piece)
    return "-".join(digest.hexdigest()[start : start + 4] for start in range(0, 16, 4))


def _reason(error: Exception, data: bytes) -> str:
    if isinstance(error, msgspec.ValidationError):
        complaint, _, place = str(error).partition(" - at ")
        where = quoted(place.strip("`$."), 80) if place else "the file"
        if complaint.startswith("Expected `str`"):
            return f"{where} holds a value that is not text in quotation marks"
        return f"something in {where} is missing or of the wrong kind"
    try:
        # Only this parser says in which line.
        json.loads(data)
    except json.JSONDecodeError as failure:
        return f"its text breaks off or is not JSON at line {failure.lineno}"
    except (ValueError, RecursionError):
        return "it is not JSON text"
    return "it holds a value that is not text"


def _has_too_many_lists(data: bytes) -> bool:
    """Once parsed, the two bytes of an empty list take 30 times the room."""
    if data.count(b"[") + data.count(b"{") <= MAX_LISTS:
        return False
    characters = np.frombuffer(data.replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    outside_texts = characters[~np.logical_xor.accumulate(characters == ord('"'))].tobytes()
    return outside_texts.count(b"[") + outside_texts.count(b"{") > MAX_LISTS


def _readable(value: Any, indent: str) -> Iterator[bytes]:
    """The text in pieces, since joining them at every level would copy a large table each time."""
    inner = indent + "  "
    if isinstance(value, RawTable):
        rows = _rows(value, _READABLE, f",\n{inner}")
        yield from (f"[\n{inner}".encode(), rows, f"\n{indent}]".encode()) if rows else (b"[]",)
    elif isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{_READABLE.encode(key)}: ".encode("utf-8", "replace")
            yield from _readable(item, inner)
        yield f"\n{indent}}}".encode()
    elif isinstance(value, list) and value and not isinstance(value[0], str):
        for index, item in enumerate(value):
            yield f"{',' if index else '['}\n{inner}".encode()
            yield from _readable(item, inner)
        yield f"\n{indent}]".encode()
    else:
        yield _READABLE.encode(value).encode("utf-8", "replace")


def _canonical(value: Any) -> Iterator[bytes]:
    """`json.dumps` with sorted keys and no spaces, in pieces."""
    if isinstance(value, RawTable):
        yield from (b"[", _rows(value, _CANONICAL, ","), b"]")
    elif isinstance(value, dict | list) and value:
        is_list = isinstance(value, list)
        for index, key in enumerate(range(len(value)) if is_list else sorted(value)):
            yield (b"," if index else b"[" if is_list else b"{") + (
                b"" if is_list else f"{_CANONICAL.encode(key)}:".encode()
            )
            yield from _canonical(value[key])
        yield b"]" if is_list else b"}"
    else:
        yield _CANONICAL.encode(value).encode()


@weak_cache
def _rows(raw: RawTable, encoder: json.JSONEncoder, separator: str) -> bytes:
    """Each row as a JSON list. The draft is written after every edit, which leaves all tables but one as they were.

    Arrow does this without holding the GIL.
    """

    def text(value: str) -> pa.Scalar:
        return pa.scalar(value, pa.large_string())

    if raw.cells.empty:
        return separator.join(["[]"] * len(raw.cells)).encode()
    columns = []
    for position in raw.cells:
        cells = pa.chunked_array(raw.cells[position], pa.large_string()).combine_chunks()
        needs_escapes = pc.match_substring_regex(cells, r'[^ -~]|["\\]')
        escaped = [encoder.encode(cell)[1:-1] for cell in cells.filter(needs_escapes).to_pylist()]
        columns.append(
            pc.replace_with_mask(cells, needs_escapes, pa.array(escaped, pa.large_string())) if escaped else cells
        )
    rows = pc.binary_join_element_wise(*columns, text(f'"{encoder.item_separator}"'))
    whole = pc.binary_join(pa.LargeListArray.from_arrays([0, len(rows)], rows), text(f'"]{separator}["'))
    return b"".join((b'["', whole[0].as_buffer(), b'"]'))
