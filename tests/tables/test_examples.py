"""Every example table, saved in the ordinary ways, gives the values of the clean file."""

import csv
import io
import re
from functools import cache

import pytest

from engine.links import LinkedValue
from engine.tables.checking import check
from engine.tables.headings import bind
from engine.tables.reading import find_tables
from reliscope import paths, registry
from tests.helpers import workbook

SPECS = {spec.key: spec for method in registry.load_all() for spec in method.tables}
EXAMPLES = sorted(path.relative_to(paths.SAMPLE_DATA).as_posix() for path in paths.SAMPLE_DATA.rglob("*.csv"))


def saved(rows, encoding="utf-8", **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def changed(rows, spec, selects, change):
    """With `change` applied to the cells of the columns whose kind it selects."""
    positions = {binding.position for binding in bind(rows[0], spec) if selects(binding.kind)}
    return [rows[0], *([change(cell) if p in positions else cell for p, cell in enumerate(row)] for row in rows[1:])]


def continental_excel(rows, spec):
    rows = changed(rows, spec, lambda kind: kind.is_numeric, lambda c: c if ":" in c else c.replace(".", ","))
    return saved([["Données d'entrée"], [], *rows], "cp1252", delimiter=";")


def unicode_text_in_capitals(rows, spec):
    rows = changed(rows, spec, lambda kind: kind.name != "TEXT" and not kind.is_numeric, str.upper)
    return saved([[heading.upper() for heading in rows[0]], *rows[1:]], "utf-16", delimiter="\t")


def reordered_with_gaps(rows, spec):
    rows = [["", *(f" {cell} " for cell in reversed(row)), ""] for row in rows]
    gap = [""] * len(rows[0])
    return saved([*rows[:2], gap, *rows[2:], gap], "utf-8-sig", quoting=csv.QUOTE_ALL, lineterminator="\r")


def titled_workbook(rows, spec):
    def stored(cell):
        if re.fullmatch(r"[0-9.]+%", cell):
            return float(cell[:-1]) / 100, "0%"
        return float(cell) if re.fullmatch(r"[0-9.]+(e-[0-9]+)?", cell) else cell

    rows = changed(rows, spec, lambda kind: kind.is_numeric, stored)
    return workbook(Cover=[["Read me"]], Data=[["Release 4"], [], *([None, *row] for row in rows)])


def table_in(data):
    (raw,) = find_tables([("table", data)], list(SPECS.values()))
    return check(raw, SPECS[raw.key], lambda link: LinkedValue(1 / len(str(link))))


@cache
def clean(example):
    data = (paths.SAMPLE_DATA / example).read_bytes()
    return list(csv.reader(io.StringIO(data.decode()))), table_in(data)


@pytest.mark.parametrize("save", [continental_excel, unicode_text_in_capitals, reordered_with_gaps, titled_workbook])
@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_as_people_save_it(example, save):
    rows, expected = clean(example)
    table = table_in(save(rows, expected.spec))
    assert table.spec is expected.spec
    assert table.frame.to_csv(index=False, float_format="%.14g") == expected.frame.to_csv(
        index=False, float_format="%.14g"
    )
    for formulas in (
        column.name for column in table.spec.columns if column.formulas and column.name in table.positions
    ):
        texts = (each.raw.cells[each.positions[formulas]][each.frame[formulas].isna()] for each in (table, expected))
        assert next(texts).tolist() == next(texts).tolist()
