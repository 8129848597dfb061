"""What differs between two versions of a table."""

from collections import Counter
from collections.abc import Iterator

from engine.tables.editing import row_names
from engine.tables.headings import positions_in
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec


def table_differences(old: RawTable | None, new: RawTable | None, spec: TableSpec) -> Iterator[tuple[str, str, str]]:
    """The place, and the text before and after. Rows are matched by their names, and columns by their meaning."""
    if old is new:
        return
    old_headings, old_rows = _keyed(old, spec)
    new_headings, new_rows = _keyed(new, spec)
    if old and new and old.decimal and new.decimal and old.decimal != new.decimal:
        yield "decimal mark", old.decimal, new.decimal
    for column, heading in old_headings.items():
        if new_headings.get(column, heading) != heading:
            yield "heading", heading, new_headings[column]
    for name in {**old.read_as, **new.read_as} if old and new else ():
        was, now = (
            {None: "as headed", "": "left out"}.get(meant := raw.read_as.get(name), meant) for raw in (old, new) if raw
        )
        if was != now:
            yield f"the reading of {name}", str(was), str(now)
    headings = old_headings | new_headings
    for key in old_rows | new_rows:
        name = key[0] or "a row without a name"
        before, after = old_rows.get(key), new_rows.get(key)
        if before is None or after is None:
            yield name, "; ".join((before or {}).values()), "; ".join((after or {}).values())
        elif before != after:
            for column in before | after:
                if before.get(column) != after.get(column):
                    yield f"{name}: {headings[column]}", before.get(column, ""), after.get(column, "")


def _keyed(raw: RawTable | None, spec: TableSpec) -> tuple[dict[str, str], dict[tuple[str, int], dict[str, str]]]:
    """The headings by column, and each row's filled cells under its name and its count among rows of that name."""
    if raw is None:
        return {}, {}
    columns = list(raw.headings)
    for name, position in positions_in(raw, spec).items():
        columns[position] = f" {name}"
    seen: Counter[str] = Counter()
    rows = {}
    for name, cells in zip(row_names(raw, spec).values(), raw.cells.to_numpy().tolist(), strict=True):
        if any(cells):
            seen[name] += 1
            rows[name, seen[name]] = {column: cell for column, cell in zip(columns, cells, strict=True) if cell}
    return dict(zip(columns, raw.headings, strict=True)), rows
