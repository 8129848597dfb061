"""An answer and its tables as plain text for a terminal, and figures as JSON has them."""

import math
from collections.abc import Sequence
from typing import Any

from reliscope.views.parts import Answer, ResultTable

_ROWS_SHOWN = 12


def summary(answer: Answer, tables: Sequence[ResultTable], rows: int = _ROWS_SHOWN) -> str:
    verdict = " ".join(f"{each}." for each in answer.verdicts)
    lines = [line for line in (answer.headline, verdict, answer.action, *answer.remarks, *answer.warnings) if line]
    width = max((len(figure.label) for figure in answer.figures), default=0)
    lines += ["", *(f"{f.label:<{width}}  {f.value}{f'  ({f.detail})' if f.detail else ''}" for f in answer.figures)]
    for table in tables:
        if len(table.frame):
            lines += ["", table.title, *_table_lines(table, rows)]
    return "\n".join(printable(line).rstrip() for line in lines)


def printable(line: str) -> str:
    """A name must not be able to move the cursor."""
    return "".join(c if c.isprintable() else " " for c in line)


def as_json_values(value: Any) -> Any:
    """JSON has no NaN or infinity: what does not apply is null, and an infinite value is "inf"."""
    if isinstance(value, dict):
        return {key: as_json_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json_values(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _table_lines(table: ResultTable, rows: int) -> list[str]:
    shown = table.texts(rows)
    columns = [[str(name), *shown[name]] for name in shown]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    more = len(table.frame) - len(shown)
    return ["  ".join(row) for row in zip(*padded, strict=True)] + ([f"… and {more:,} more"] if more else [])
