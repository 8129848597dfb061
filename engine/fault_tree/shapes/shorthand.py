"""What people leave out or shorten in a tree's rows: a leaf's type, and a vote such as 2/3."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from engine.errors import Problem, Problems, quoted
from engine.fault_tree.names import split_inputs
from engine.tables.cells.spelling import clean_name, spelling_key
from engine.tables.cells.votes import DATE_CURE, is_date, read_vote
from engine.tables.cells.words import read_choice
from engine.tables.headings import bindings_of, candidates, free_positions, positions_in, unmet
from engine.tables.raw import RawTable
from engine.tables.roles import filled_sample
from engine.tables.spec import TableSpec
from engine.tables.totals import is_total

_SOME_GATE = ("", "gate", "top", "topevent", "topgate", "intermediate", "intermediateevent")


def spelled_out(given: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """Nothing if there is no shorthand."""
    if unmet(bindings_of(given, spec), spec):
        return ()
    sheet = _with_names_referred_to(with_one_type(given, spec), spec)
    at = positions_in(sheet, spec)
    written = sheet.cells[at["type"]].str.strip()
    types = written.map({text: read_choice(text, spec["type"]) or "" for text in written.unique()})
    ks = sheet.cells[at["k"]].unique() if "k" in at else ()
    if (types != "").all() and not any(read_vote(text) or is_date(text) for text in (*written.unique(), *ks)):
        return () if sheet is given else [replace(sheet, key=spec.key)]
    counts = _input_counts(sheet, at)
    is_named = sheet.cells[at["name"]].map(lambda name: bool(name.strip()) and not is_total(name)).astype(bool)
    is_leaf = written.isin(("", "-", "–", "—", "n/a", "N/A")) & (counts == 0) & is_named
    plain = sheet.with_column(at["type"], sheet.cells[at["type"]].mask(is_leaf, "event"))
    plain = _with_votes(plain, spec, at, counts[(written != "") & types.isin(("", "atleast"))])
    return () if plain.cells.equals(given.cells) else [replace(plain, key=spec.key)]


def with_one_type(sheet: RawTable, spec: TableSpec) -> RawTable:
    """One column may say only that a row is a gate, and a second one which."""
    position = positions_in(sheet, spec)["type"]
    for other in free_positions(sheet, spec):
        if any(binding.column.name == "type" for binding in candidates(sheet.headings[other], spec)):
            first, second = sheet.cells[position].str.strip(), sheet.cells[other].str.strip()
            is_open = first.map(lambda text: spelling_key(text) in _SOME_GATE).astype(bool) & (second != "")
            if is_open.any():
                joined = sheet.with_column(position, first.mask(is_open, second))
                return joined.keeping_columns([p for p in range(len(sheet.headings)) if p != other])
    return sheet


def _with_names_referred_to(sheet: RawTable, spec: TableSpec) -> RawTable:
    """Parents or inputs may cite a column such as "Ref". That is then the name, and the other its description."""
    at = positions_in(sheet, spec)
    if sheet.column_keys[at["name"]] in sheet.read_as or not (free := free_positions(sheet, spec)):
        return sheet
    cells = filled_sample(sheet, at.get("parent", at.get("inputs", 0)))

    def is_cited(position: int) -> list[bool]:
        known = set(sheet.cells[position].map(clean_name))
        return [name in known for text in cells for name in split_inputs(clean_name(text), known)]

    if cells.empty or any(is_cited(at["name"])) or (cited := next((p for p in free if all(is_cited(p))), None)) is None:
        return sheet
    described = "" if "description" in at else spec["description"].label
    return sheet.reading({sheet.column_keys[cited]: spec["name"].label, sheet.column_keys[at["name"]]: described})


def _input_counts(sheet: RawTable, at: Mapping[str, int]) -> pd.Series:
    names = sheet.cells[at["name"]].map(clean_name)
    known = set(names)
    if "inputs" in at and ("parent" not in at or (sheet.cells[at["inputs"]].str.strip() != "").any()):
        return sheet.cells[at["inputs"]].map(lambda text: len(split_inputs(clean_name(text), known)))
    children = Counter(
        name for text in sheet.cells[at["parent"]] for name in set(split_inputs(clean_name(text), known))
    )
    return names.map(children)


def _with_votes(sheet: RawTable, spec: TableSpec, at: Mapping[str, int], counts: pd.Series) -> RawTable:
    """`counts` has the number of inputs of each row that may be a vote."""
    types, problems = sheet.cells[at["type"]].copy(), Problems()
    ks = sheet.cells[at["k"]].copy() if "k" in at else pd.Series("", types.index, dtype="str")
    for row, count in counts.items():
        stated, is_known = ks[row].strip(), read_choice(types[row].strip(), spec["type"]) == "atleast"
        column = "k" if is_known and (read_vote(stated) or is_date(stated)) else "type"
        text = sheet.cells.at[row, at[column]].strip()
        vote, fault = read_vote(text), DATE_CURE if is_date(text) else ""
        if vote and (column == "k" or not stated or not is_known):
            k, n = vote
            fault = _fault_of(k, n, count, stated if column == "type" else "")
            # In words it is safe from a spreadsheet, and the answer can say how it was read.
            words = f"{k}oo{n}" if "oo" in text.lower() else f"{k} of {n}"
            types[row], ks[row] = words if read_choice(words, spec["type"]) else "atleast", str(k)
        if fault:
            problems.add(Problem(f"{quoted(text)} {fault}", sheet.source, row, sheet.headings[at[column]]))
    problems.raise_any()
    sheet = sheet.with_column(at["type"], types)
    if "k" in at:
        return sheet.with_column(at["k"], ks)
    return sheet.with_new_column(spec["k"].label, ks) if (ks != "").any() else sheet


def _fault_of(k: int, n: int, inputs: int, stated: str) -> str:
    if n != inputs:
        return f"is a vote among {n}, but the gate has {inputs} below it. Correct one of them."
    if not 1 <= k <= n:
        return f"is no vote. Write how many of the {n} inputs must occur, as in 1 of {n}."
    return (
        f"does not agree with the k of {quoted(stated)} beside it. Clear one of them."
        if stated not in ("", str(k))
        else ""
    )
