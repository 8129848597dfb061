"""A table's declaration in words: the column reference of the pages and of the docs."""

from engine.errors import listed
from engine.tables.quantities import allowed_values
from engine.tables.spec import Column, Kind, TableSpec


def column_reference(spec: TableSpec) -> str:
    """A Markdown table."""
    rows = [
        f"| `{column.name}` | {_need(column, spec)} | {column.help} | {_takes(column)} | {_other_headings(column)} |"
        for column in spec.columns
    ]
    if spec.further:
        rows.append(f"| any other |  | {spec.further.help} | {_takes(spec.further)} |  |")
    return "\n".join(["| Column | Needed | Meaning | Takes | Also headed |", "| --- | --- | --- | --- | --- |", *rows])


def _need(column: Column, spec: TableSpec) -> str:
    group = next((group for group in spec.requirements if column.name in group), ())
    return "" if not group else "yes" if len(group) == 1 else "one of these"


def _takes(column: Column) -> str:
    if column.kind is Kind.CHOICE:
        return listed(column.options, 12, "or")
    if column.formulas:
        return f"{allowed_values(column)}, or a formula"
    return allowed_values(column) if column.kind.is_numeric else column.kind.value


def _other_headings(column: Column) -> str:
    label = () if column.label.lower() == column.name.replace("_", " ").lower() else (column.label,)
    return ", ".join((*label, *column.aliases, *column.inverse_aliases))
