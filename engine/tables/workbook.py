"""An Excel workbook to grids of text.

openpyxl reads it because it keeps what faster readers drop: error cells, and the number formats that make
1.10, 007 and 75% what the user sees.
"""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import pandas as pd

from engine import limits
from engine.errors import InputError, LimitError, Problem, ReliscopeError, quoted
from engine.tables.raw import Grid

_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (?![^>]*t="str")[^>]{0,200}><f[^<]{0,9000}(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_TAGS_PER_CELL = 5
_STRETCH, _MOST_TAGS_HELD = 4 * limits.MEGABYTE, 200_000
_FIXED_FORMAT = re.compile(r"(0+)(?:\.(0+))?")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_TEXT_NUMBER = re.compile(r"[-+]?(?:[0-9. ]*,[0-9]|[1-9][0-9]{0,2}\.[0-9]{3}\b)")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


def parse_workbook(data: bytes, source: str) -> tuple[list[Grid], list[str]]:
    """A grid for each visible sheet that holds something, and notes on the hidden ones."""
    try:
        return _parse(data, source)
    except ReliscopeError:
        raise
    except Exception as error:  # A damaged package surfaces as a zip, XML, key, type or value error.
        message = "the file is not an .xlsx workbook, or is damaged. Open it in Excel and save it as .xlsx or CSV."
        raise InputError(Problem(message, source)) from error


def _parse(data: bytes, source: str) -> tuple[list[Grid], list[str]]:
    from openpyxl import load_workbook  # Slow to import, and most files are CSV.

    has_bare_formulas = _inspect_package(data, source)
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if has_bare_formulas else None
    if len(book.worksheets) > limits.MAX_SHEETS:
        raise _too_large(f"{limits.MAX_SHEETS} sheets", source)
    grids, notes = [], []
    cells_left = limits.MAX_WORKBOOK_CELLS
    for sheet in book.worksheets:
        name = f"{source}, sheet {quoted(sheet.title)}"
        if sheet.sheet_state != "visible":
            notes.append(f"{name}: skipped, because it is hidden.")
            continue
        rows: dict[int, list[Any]] = {}
        width = 0
        for number, row in enumerate(_rows(sheet, formulas[sheet.title] if formulas else None), start=1):
            cells_left -= max(len(row), 1)
            while row and row[-1] == "":
                row.pop()
            if row:
                rows[number], width = row, max(width, len(row))
            if cells_left < 0 or len(rows) * width > limits.MAX_WORKBOOK_CELLS:
                raise _too_large(f"{limits.MAX_WORKBOOK_CELLS:,} cells", source)
            if width > limits.MAX_COLUMNS:
                raise _too_large(f"{limits.MAX_COLUMNS} columns", name)
        if rows:
            grids.append(_grid(rows, name, sheet.title))
    return grids, notes


def _inspect_package(data: bytes, source: str) -> bool:
    """Refuses a package that expands too far, and says whether a formula in it was saved without its value."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(member.file_size for member in package.infolist()) > limits.MAX_WORKBOOK_UNPACKED_BYTES:
            raise _too_large(f"{limits.MAX_WORKBOOK_UNPACKED_BYTES // limits.MEGABYTE} MB unpacked", source)
        has_bare_formulas = False
        for name in package.namelist():
            part = package.read(name)
            if part.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")[:1] == b"<":
                _refuse_dense_xml(part, source)
                has_bare_formulas |= b"<f" in part and bool(_FORMULA_WITHOUT_VALUE.search(part))
        return has_bare_formulas


def _refuse_dense_xml(xml: bytes, source: str) -> None:
    """The parser lets go of its elements only at the end of a row or of a string, so those between must be few."""
    if xml.count(b"<") > _TAGS_PER_CELL * limits.MAX_WORKBOOK_CELLS:
        raise _too_large(f"{limits.MAX_WORKBOOK_CELLS:,} cells", source)
    for start in range(0, len(xml), _STRETCH):
        stretch = xml[start : start + _STRETCH]
        if b"row>" not in stretch and b"si>" not in stretch and stretch.count(b"<") > _MOST_TAGS_HELD:
            raise _too_large(f"{_MOST_TAGS_HELD:,} XML elements in a row or a list", source)


def _too_large(limit: str, source: str) -> LimitError:
    return LimitError(Problem(f"the workbook is past the limit of {limit}. Save the sheet you need as CSV.", source))


class _Number(str):
    """The text of a cell that the workbook stores as a number, so that its point is surely a decimal point."""


def _rows(sheet: Any, formula_sheet: Any) -> Iterator[list[str]]:
    # Some programs record a wrong size for the sheet, which would cut rows off.
    sheet.reset_dimensions()
    if formula_sheet is None:
        yield from ([_text(cell) for cell in row] for row in sheet.iter_rows())
        return
    formula_sheet.reset_dimensions()
    for row, formulas in zip(sheet.iter_rows(), formula_sheet.iter_rows(), strict=True):
        yield [
            "#FORMULA!" if cell.value is None and cell.data_type != "str" and twin.data_type == "f" else _text(cell)
            for cell, twin in zip(row, formulas, strict=True)
        ]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return _Number(_number_text(value, cell.number_format or ""))
    if isinstance(value, dt.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return f"{value.total_seconds():.15g} s"
    return str(value)


def _number_text(value: float, number_format: str) -> str:
    if "%" in _LITERAL_IN_FORMAT.sub("", number_format):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if fixed := _FIXED_FORMAT.fullmatch(number_format):
        decimals = len(fixed[2] or "")
        shown = f"{value:0{len(fixed[1]) + decimals + bool(decimals)}.{decimals}f}"
        if float(shown) == value:
            return shown
    return repr(value).removesuffix(".0")


def _grid(rows: dict[int, list[str]], source: str, sheet: str) -> Grid:
    width = max(map(len, rows.values()))
    texts = [[*map(str, row), *[""] * (width - len(row))] for row in rows.values()]
    two_way = tuple(
        (index, position)
        for index, row in enumerate(rows.values())
        for position, cell in enumerate(row)
        if type(cell) is _Number and _MAYBE_THOUSANDS.fullmatch(cell)
    )
    grid = Grid(
        source, pd.DataFrame(texts, index=list(rows), dtype="str"), decimal="point", sheet=sheet, two_way=two_way
    )
    # Numbers typed as text may use a decimal comma.
    if any(type(cell) is str and _TEXT_NUMBER.match(cell) for row in rows.values() for cell in row):
        return replace(grid, cells=grid.unambiguous(), decimal=None, two_way=())
    return grid
