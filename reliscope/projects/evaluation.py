"""From one method's inputs to its outcome, reusing what an earlier outcome still holds."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from engine.errors import InputError, Problem, Problems, ReliscopeError, listed_names
from engine.progress import Progress
from engine.project import Entry, Inputs
from engine.project.version_1 import newly_used
from engine.tables.checking import check
from engine.tables.raw import RawTable
from engine.tables.table import Table
from reliscope.declaration import BAD_SETTING, Method, Values
from reliscope.projects.outcome import Outcome, Upstream


def evaluate(
    method: Method[Any],
    inputs: Inputs,
    upstream: Upstream,
    known: Mapping[RawTable, Table],
    progress: Progress,
) -> Outcome:
    """Checks the tables that are not `known`, and analyses.

    Each method that this one needs adds its `Outcome` to the values, under its key.
    """
    return _compared_with_stored(_evaluate(method, inputs, upstream, known, progress), progress)


def _evaluate(
    method: Method[Any], inputs: Inputs, upstream: Upstream, known: Mapping[RawTable, Table], progress: Progress
) -> Outcome:
    checked: dict[RawTable, Table] = {}
    values: Values = {}
    problems = Problems()
    for raw in inputs.tables:
        try:
            if not raw.is_blank:
                checked[raw] = known.get(raw) or check(raw, method.specs[raw.key], partial(upstream.resolve, raw.key))
        except InputError as error:
            problems.absorb(error)
    try:
        values = {**method.read_settings(inputs.settings, inputs.tables), **upstream.needed}
    except InputError as error:
        problems.absorb(error)
    for needed in (each for each in upstream.needed.values() if each.error and each.method.key in method.needs):
        message = f"This builds on {needed.method.title}, which has no result. Correct it first."
        problems.add(Problem(message, kind=BAD_SETTING))
    outcome = Outcome(method, inputs, upstream, checked, values)
    try:
        problems.raise_any()
        result = method.analyse(outcome.tables, method.for_analysis(values), progress)
        sampled = method.interval.sample(result, outcome.tables, progress) if method.interval else None
        return replace(outcome, result=result, sampled=sampled)
    except ReliscopeError as error:
        # A traceback would keep the analysis's memory alive.
        error.__context__ = None
        return replace(outcome, error=error.with_traceback(None))


def _compared_with_stored(now: Outcome, progress: Progress) -> Outcome:
    """Where columns count that the release which stored the project passed over."""
    method, entries = now.method, now.inputs.entries
    news = [newly_used(e.table, method.specs[e.table.key]) if e.is_of_version_1 else [] for e in entries]
    if not any(news):
        return now
    without = [e.table.reading(dict.fromkeys(keys, "")) for e, keys in zip(entries, news, strict=True)]
    then = _evaluate(method, replace(now.inputs, entries=tuple(map(Entry, without))), now.upstream, {}, progress)
    columns = listed_names([key for keys in news for key in keys])
    if not then.answer:
        return now
    if not now.answer:
        pairs = zip(now.inputs.tables, without, strict=True)
        checked = {raw: then.checked[twin] for raw, twin in pairs if twin in then.checked}
        warning = f"This is the answer as it was saved, without {columns}, which would now count but cannot be used."
        warning += f" {str(now.error).splitlines()[0]}"
        return replace(then, inputs=now.inputs, checked=checked, is_reusable=False, since_stored=warning)
    if repr(method.key_numbers(then.result)) == repr(method.key_numbers(now.result)):
        return now
    # By position, since a figure's label may change with it.
    pairs_of_figures = zip(then.answer.figures, now.answer.figures, strict=False)
    moved = [
        f"{old.label} was {old.value} and {'is now' if new.label == old.label else f'{new.label} is'} {new.value}"
        for old, new in pairs_of_figures
        if old.value != new.value
    ]
    figures = "; ".join(moved[:2]) or "The main figures stay as they are shown"
    warning = f"This answer has changed since the project was saved, because {columns} now counts. {figures}."
    return replace(now, since_stored=warning, has_changed_since_stored=True)


def evaluate_for_page(
    method: Method[Any], inputs: Inputs, upstream: Upstream, known: Mapping[RawTable, Table], progress: Progress
) -> Outcome:
    """With all that its page asks for at once already worked out, so that a worker does that too."""
    outcome = evaluate(method, inputs, upstream, known, progress)
    _ = outcome.options, outcome.answer
    if not outcome.error:
        method.prepare_page(outcome.result)
    return outcome


def reusable_tables(earlier: Outcome | None, inputs: Inputs, upstream: Upstream) -> dict[RawTable, Table]:
    """Those of `inputs` that need no checking again."""
    if earlier is None or not earlier.is_reusable or earlier.upstream.links != upstream.links:
        return {}
    return {raw: earlier.checked[raw] for raw in inputs.tables if raw in earlier.checked}


def reused(earlier: Outcome | None, inputs: Inputs, upstream: Upstream) -> Outcome | None:
    """The earlier result under the new settings, if nothing that it was computed from has changed."""
    if earlier is None or earlier.upstream != upstream:
        return None
    if earlier.inputs is inputs:
        return earlier
    filled = [raw for raw in inputs.tables if raw in earlier.checked or not raw.is_blank]
    if earlier.error or list(earlier.checked) != filled:
        return None
    method = earlier.method
    try:
        values = {**method.read_settings(inputs.settings), **upstream.needed}
    except InputError:
        return None
    is_same = method.for_analysis(values) == method.for_analysis(earlier.values)
    return replace(earlier, inputs=inputs, values=values) if is_same else None
