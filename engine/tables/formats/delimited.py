"""CSV and its kin to a grid of text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from engine import limits
from engine.errors import InputError, LimitError, Problem
from engine.tables.raw import Grid

# On a tie the first wins: a comma is the likeliest to be part of a cell.
_SEPARATORS = "\t;|,"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_SAMPLE = 100_000


def parse_delimited(text: str, source: str, heading_count: Callable[[Sequence[str]], int]) -> Grid:
    """Split text into cells. `heading_count` says how many cells of a row are known headings."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Excel hides the "sep=" line, so it takes no row number.
    if declared := _SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
    text = text.rstrip("\x1a\n")
    if not text.strip():
        raise InputError(Problem("the file is empty. Export the table again.", source))
    candidates = declared[1] if declared and declared[1] in _SEPARATORS else _SEPARATORS
    samples = {separator: _first_rows(text, separator) for separator in candidates}
    known = {s: max(heading_count(row) if len(row) > 1 else 0 for row in rows) for s, rows in samples.items()}
    separator = max(samples, key=lambda s: (known[s], _regularity(samples[s])))
    if not known[separator] and "\t" not in text and heading_count([text.partition("\n")[0][:200].strip('" ')]):
        # A single column, whose commas are part of its dates or numbers.
        separator = "\t"
        samples[separator] = [[""]]
    lines = text.count("\n") + 1
    cells = _split(text, separator, max(map(len, samples[separator])), lines, source)
    if len(cells) < lines:
        _refuse_swallowed_rows(cells, separator, source)
    return Grid(source, cells, separator)


def _first_rows(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text[:_SAMPLE]), delimiter=separator, skipinitialspace=True)
    return [row[: limits.MAX_COLUMNS + 1] for row in islice(reader, limits.MAX_HEADER_ROW)]


def _regularity(rows: list[list[str]]) -> int:
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _split(text: str, separator: str, width: int, lines: int, source: str) -> pd.DataFrame:
    data = text.encode("utf-8", "replace")
    width = max(width, 1)
    is_indented = _is_indented(text, separator)
    while True:
        if lines > limits.MAX_ROWS or width > limits.MAX_COLUMNS or lines * width > limits.MAX_CELLS:
            message = (
                f"the table is past the limit of {limits.MAX_ROWS:,} rows, {limits.MAX_COLUMNS} columns or "
                f"{limits.MAX_CELLS:,} cells. Delete the rows and columns that are not needed."
            )
            raise LimitError(Problem(message, source))
        regular = None if is_indented else _split_regular(data, separator, width)
        if regular is not None and len(regular) == lines:
            return regular
        try:
            # The added first line has the full width; pandas would otherwise take the width of the first rows.
            cells = pd.read_csv(
                io.BytesIO(separator.join(map(str, range(width))).encode() + b"\n" + data),
                sep=separator,
                header=None,
                dtype="str",
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=not is_indented,
                low_memory=False,
            )
            return cells.iloc[1:]
        except pd.errors.ParserError as error:
            if wider := re.search(r"saw (\d+)", str(error)):
                width = max(int(wider[1]), min(2 * width, limits.MAX_COLUMNS))
                continue
            row = re.search(r"starting at row (\d+)", str(error))
            message = "a quotation mark is never closed. Close it or delete it."
            raise InputError(Problem(message, source, int(row[1]) if row else None)) from None


def _is_indented(text: str, separator: str) -> bool:
    """An outline's leading spaces are data. They cannot be kept if a quotation mark follows, which would be text."""
    mark, sample = re.escape(separator), text[:_SAMPLE]
    if "\n " not in sample and f"{separator}  " not in sample:
        return False
    return bool(re.search(rf"(?:\n|{mark} ) +[^\W\d]", sample)) and not re.search(rf'[\n{mark}] +"', text)


def _split_regular(data: bytes, separator: str, width: int) -> pd.DataFrame | None:
    """Arrow is several times quicker, but only for rows of equal length, and it treats stray quotes differently."""
    if b'"' in data or data.startswith(codecs.BOM_UTF8):
        return None
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    columns = (pc.ascii_ltrim(column, " ").combine_chunks() for column in table.columns)
    cells = {position: pd.array(column, dtype="str") for position, column in enumerate(columns)}
    return pd.DataFrame(cells, index=pd.RangeIndex(1, len(table) + 1), copy=False)


def _refuse_swallowed_rows(cells: pd.DataFrame, separator: str, source: str) -> None:
    """Two stray quotation marks turn the rows between them into one cell, and those rows would be lost."""
    filled = (cells != "").sum(axis="columns")
    usual_width = max(2, int(filled.median()))
    for position in cells:
        broken = cells[position][cells[position].str.contains("\n", regex=False)]
        for row, text in broken[broken.str.count(re.escape(separator)) >= usual_width - 1].items():
            for line in text.split("\n")[1:]:
                parts = line.split(separator)
                if len(parts) >= usual_width and any(re.fullmatch(r"\s*[0-9][0-9.,eE+-]*\s*", p) for p in parts):
                    message = "a quotation mark here makes the next rows part of one cell. Close it or delete it."
                    raise InputError(Problem(message, source, row))
