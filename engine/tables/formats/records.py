"""A JSON list of records, as trackers and status pages export them, to a grid of text."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from engine import limits
from engine.errors import InputError, LimitError, Problem
from engine.tables.formats.frames import cell_text
from engine.tables.raw import Grid

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')
_MANY = re.compile(r"\[\s*\{|\}\s*\n\s*\{")
_NOT_SPACE = re.compile(r"\S")
# What a nested object, such as a label or a status, is known by.
_NAMES = ("name", "summary", "value", "title")
_DEEPEST = 3


def holds_records(text: str) -> bool:
    return bool(_START.match(text) and _MANY.search(text))


def parse_records(text: str, source: str) -> Grid:
    """The records may be the whole text, its lines, or the longest list in an object. They are numbered from 1."""
    if text.count("{") + text.count("[") > limits.MAX_JSON_OBJECTS or text.count(",") > limits.MAX_JSON_VALUES:
        raise _too_large(source)
    rows = [dict(_fields(record)) for record in _records(text, source)]
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    if not headings:
        raise InputError(Problem("this JSON file holds no list of records. Export the table as CSV.", source))
    if len(headings) > limits.MAX_COLUMNS or len(rows) * len(headings) > limits.MAX_JSON_VALUES:
        raise _too_large(source)
    columns = [[heading, *(row.get(heading, "") for row in rows)] for heading in headings]
    return Grid(source, pd.DataFrame(dict(enumerate(columns)), dtype="str"), ",", decimal="point")


def _records(text: str, source: str) -> list[dict[str, Any]]:
    decoder, documents, end = json.JSONDecoder(strict=False), [], 0
    try:
        while start := _NOT_SPACE.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(Problem(f"its text breaks off or is not JSON{place}. Export it again.", source)) from None
    if len(documents) == 1 and isinstance(documents[0], dict):
        documents = [max((each for each in documents[0].values() if isinstance(each, list)), key=len, default=[])]
    items = (item for each in documents for item in (each if isinstance(each, list) else [each]))
    return [item for item in items if isinstance(item, dict)]


def _fields(record: dict[str, Any], prefix: str = "", depth: int = 1) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and (key == "fields" or not any(name in value for name in _NAMES)):
            # Jira and Azure DevOps keep a ticket's own fields one level down.
            yield from (
                _fields(value, "" if key == "fields" else f"{prefix}{key} ", depth + 1) if depth < _DEEPEST else ()
            )
        else:
            parts = value if isinstance(value, list) else [value]
            yield (
                _encodable(prefix + key.removeprefix("System.")),
                _encodable("; ".join(filter(None, map(_text, parts)))),
            )


def _text(value: Any) -> str:
    if isinstance(value, dict):
        value = next((value[name] for name in _NAMES if name in value), None)
    return "" if isinstance(value, dict | list) else value if isinstance(value, str) else cell_text(value)


def _encodable(text: str) -> str:
    """JSON can spell half a surrogate pair."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _too_large(source: str) -> LimitError:
    limit = f"{limits.MAX_JSON_OBJECTS:,} objects, {limits.MAX_JSON_VALUES:,} values and {limits.MAX_COLUMNS} fields"
    return LimitError(Problem(f"it is past the limit for JSON of {limit}. Export fewer fields, or CSV.", source))
