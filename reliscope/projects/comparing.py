"""Two scenarios or versions side by side: which inputs differ, and how the results move."""

from collections.abc import Collection, Iterator, Mapping
from itertools import zip_longest
from typing import Any

import pandas as pd

from engine.project import Inputs, Project
from engine.project.differences import table_differences
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.inputs import inputs_of
from reliscope.projects.merging import is_same
from reliscope.views.formats import NOT_APPLICABLE
from reliscope.views.parts import NO_RESULT, Answer, ResultTable

Answers = Mapping[str, Answer | None]
_PROJECT = "Project"


def result_differences(first: Answers, second: Answers, labels: tuple[str, str]) -> ResultTable:
    """Every key figure of the methods in which any has moved."""
    rows, unmoved = [], []
    for method in registry.load_all():
        before, after = _figures(method, first), _figures(method, second)
        if before == after:
            unmoved.append((method.title, "All figures", "same", "same", ""))
            continue
        for label in {**before, **after}:
            old, new = before.get(label, NOT_APPLICABLE), after.get(label, NOT_APPLICABLE)
            rows.append((method.title, label, old, new, "changed" if old != new else ""))
    columns = ["Page", "Figure", *_headings(labels), "Moved"]
    return ResultTable("How the results move", pd.DataFrame([*rows, *unmoved], columns=columns))


def input_differences(first: Project, second: Project, labels: tuple[str, str]) -> ResultTable:
    rows = [
        (method.title, *row)
        for method in registry.load_all()
        for row in method_differences(method, inputs_of(first, method), inputs_of(second, method))
    ]
    return ResultTable("Which inputs differ", pd.DataFrame(rows, columns=["Page", "Input", *_headings(labels)]))


def project_differences(
    before: Project, after: Project, used_before: Collection[str], used_after: Collection[str]
) -> list[tuple[str, str, str, str]]:
    """The page, the input, and its text in each. A method that only one of them uses is not held against an example."""
    texts = {"Name": (before.name, after.name), "Notes": (before.notes, after.notes)}
    rows = [(_PROJECT, what, *_or_blank(*pair)) for what, pair in texts.items() if pair[0] != pair[1]]
    for method in registry.load_all():
        old, new = inputs_of(before, method), inputs_of(after, method)
        uses = (method.key in used_before, method.key in used_after)
        if all(uses) and not is_same(old, new):
            rows += [(method.title, *row) for row in method_differences(method, old, new)]
        elif any(uses) and not all(uses):
            was, now = ("in use" if is_used else "not in use" for is_used in uses)
            rows.append((method.title, "The whole page", was, now))
    for name in {**before.scenarios, **after.scenarios}:
        kept, keeps = before.scenarios.get(name), after.scenarios.get(name)
        if not is_same(kept, keeps):
            state = "deleted" if keeps is None else "added" if kept is None else "changed"
            rows.append((_PROJECT, f"Scenario {name}", NOT_APPLICABLE, state))
    return rows


def _or_blank(before: str, after: str) -> tuple[str, str]:
    return before or NOT_APPLICABLE, after or NOT_APPLICABLE


def _headings(labels: tuple[str, str]) -> list[str]:
    return [f"A: {labels[0]}", f"B: {labels[1]}"]


def _figures(method: Method[Any], answers: Answers) -> dict[str, str]:
    answer = answers[method.key]
    return answer.readings if answer else NO_RESULT


def method_differences(method: Method[Any], before: Inputs, after: Inputs) -> list[tuple[str, str, str]]:
    return list(_differences(method, before, after))


def _differences(method: Method[Any], before: Inputs, after: Inputs) -> Iterator[tuple[str, str, str]]:
    old, new = method.setting_texts(before.settings), method.setting_texts(after.settings)
    for setting in (each.for_tables(after.tables) for each in method.settings):
        if old[setting.name] != new[setting.name]:
            yield setting.column.label, old[setting.name] or NOT_APPLICABLE, new[setting.name] or NOT_APPLICABLE
    for spec in method.tables:
        sides = ([raw for raw in inputs.tables if raw.key == spec.key] for inputs in (before, after))
        for one, other in zip_longest(*sides):
            title = " ".join(filter(None, (spec.title, method.part_name(other or one))))
            for place, was, now in table_differences(one, other, spec):
                yield f"{title}, {place}", was or NOT_APPLICABLE, now or NOT_APPLICABLE
