"""An answer and its tables as plain text, for a terminal."""

from collections.abc import Sequence

from reliscope.views.parts import Answer, ResultTable

_ROWS_SHOWN = 12


def summary(answer: Answer, tables: Sequence[ResultTable]) -> str:
    verdict = f"{answer.verdict}." if answer.verdict else ""
    lines = [line for line in (answer.headline, verdict, answer.action, *answer.remarks, *answer.warnings) if line]
    width = max((len(figure.label) for figure in answer.figures), default=0)
    lines += ["", *(f"{f.label:<{width}}  {f.value}{f'  ({f.detail})' if f.detail else ''}" for f in answer.figures)]
    for table in tables:
        if len(table.frame):
            lines += ["", table.title, *_table_lines(table)]
    # A name must not be able to move the cursor.
    return "\n".join("".join(c if c.isprintable() else " " for c in line).rstrip() for line in lines)


def _table_lines(table: ResultTable) -> list[str]:
    shown = table.texts(_ROWS_SHOWN)
    columns = [[str(name), *shown[name]] for name in shown]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    more = len(table.frame) - len(shown)
    return ["  ".join(row) for row in zip(*padded, strict=True)] + ([f"… and {more:,} more"] if more else [])
