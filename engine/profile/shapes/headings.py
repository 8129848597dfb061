"""Columns whose heading alone would be misread, and that their neighbours or their cells make plain."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.profile.calls import CALLS
from engine.profile.periods import period_in
from engine.profile.shapes.phrases import (
    is_calls_per_mission,
    is_share_of_mission,
    plain_count,
    unit_of_time_per_mission,
)
from engine.tables.cells.rough_numbers import frequency
from engine.tables.cells.spelling import spelled_out, spelling_key
from engine.tables.cells.units import unit_factor
from engine.tables.headings import Binding, bindings_of, free_positions, unmet
from engine.tables.raw import RawTable
from engine.tables.roles import filled_sample
from engine.tables.spec import Kind, TableSpec

_PER_RUN = re.compile(r"(?:per|/) ?(?:run|request|call|transaction|job|use|demand|mission|execution|attempt)\b")
_PERIOD = re.compile(
    r"(?:per|in|in the|last|past|\d|\W)*(?:h|hours?|d|days?|weeks?|wk|months?|quarter|q|years?|yr)[\d\W]*"
)
_PER_WORD = re.compile(r"\(?(?:per |/ ?)[a-z]+\)?")
_CHANCES = ("reliability", "error_rate")
_SOME_TOOL = re.compile(
    r"(?:[\w-]+ ){0,2}(?:tool|service|app|application|api|integration|system|endpoint)s?(?: name)?"
    r"|(?:pipeline|ci|build) (?:step|stage|job)s?"
)
_OF_ANOTHER_METHOD = re.compile(
    r"mttr|repair|restore|downtime|availab|uptime|\bsla\b|spare|redundan|subsystem|equipment"
    r"|^(?:unit )?(?:cost|price)|^(?:level|gate|parent|inputs|needed)\b"
)
_SOME_ERRORS = re.compile(r"(?!4xx|client|target|max|allowed)[\w-]+ (?:errors|failures)|failed [a-z]+s")
_HOW_OFTEN = re.compile(r"how (?:often|likely).* fails?\??|(?:chance|odds|risk) .*fail\w*|fail(?:ure)? (?:chance|odds)")
_OF_FAILURES = re.compile(r"fail|error|success|reliab|mtbf|crash|fehler")


def plain_tool_headings(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    plain = _with_phrases_read(sheet, spec)
    if unmet(bindings_of(plain, spec), spec):
        return [replace(plain, key=spec.key)] if _is_unfinished_tool_list(plain, spec) else ()
    for binding in (b for b in bindings_of(plain, spec) if b.column.name in (CALLS, "retries")):
        cells = plain.cells[binding.position]
        if not (counts := cells.map({cell: plain_count(cell) for cell in cells.unique()})).eq(cells).all():
            plain = plain.with_column(binding.position, counts)
    return _with_units_read(plain, spec) or ([replace(plain, key=spec.key)] if plain is not sheet else ())


def _with_phrases_read(sheet: RawTable, spec: TableSpec) -> RawTable:
    """Each of these is taken only for a column that the sheet lacks, and only if one heading alone fits."""
    bindings, keys = bindings_of(sheet, spec), sheet.column_keys
    clear = {b.position: b.column.name for b in bindings if b.factor is not None}
    bound = {binding.column.name for binding in bindings}
    texts = {p: spelled_out(h[:160]) for p, h in enumerate(sheet.headings) if p not in clear}
    texts = {position: text for position, text in texts.items() if keys[position] not in sheet.read_as}
    free = {position: texts[position] for position in free_positions(sheet, spec) if position in texts}
    meant: dict[str, str] = {}

    def take(label: str, positions: Sequence[int]) -> None:
        if len(positions) == 1:
            meant.setdefault(keys[positions[0]], label)

    # "Requests per build" beside "Errors per build" is what the errors were counted in.
    shared = {b.unit for b in bindings if _is_count(b)} - {""}
    paired = {b.position for b in bindings if b.column.name == "requests" and b.unit in shared}
    if CALLS not in bound:
        take(spec[CALLS].label, [p for p in texts if p not in paired and is_calls_per_mission(texts[p])])
    if "duration" not in clear.values():
        units = {p: unit for p in texts if (unit := unit_of_time_per_mission(texts[p])) is not None}
        for unit in units.values():
            take(f"Duration ({unit})" if unit else "Duration", list(units))
    if "requests" in bound and bound.isdisjoint(("errors", "failures", "passed", "failure_rate", *_CHANCES)):
        take("Errors", [p for p, text in free.items() if _SOME_ERRORS.fullmatch(text)])
    if bound.isdisjoint(("errors", "failures", "passed", "failure_rate", *_CHANCES)):
        take("Error rate", [p for p, text in free.items() if _HOW_OFTEN.fullmatch(text) and _has_chances(sheet, p)])
        take("Failure rate", [p for p, text in free.items() if _HOW_OFTEN.fullmatch(text) and _has_rates(sheet, p)])
    if "duty_cycle" not in bound:
        for position in (p for p, text in free.items() if is_share_of_mission(text)):
            take("Duty cycle (%)" if re.search("%|percent", free[position]) else "Duty cycle", [position])
    if "ast" not in bound and not any(_OF_ANOTHER_METHOD.search(text) for text in texts.values()):
        take("Tool", [position for position, text in free.items() if _SOME_TOOL.fullmatch(text)])
    return sheet.reading(meant) if meant else sheet


def _has_chances(sheet: RawTable, position: int) -> bool:
    cells = filled_sample(sheet, position)
    return bool(len(cells) and cells.str.contains(r"%$|\d in \d").all())


def _has_rates(sheet: RawTable, position: int) -> bool:
    cells = filled_sample(sheet, position)
    return bool(len(cells)) and all(map(frequency, cells))


def _is_unfinished_tool_list(sheet: RawTable, spec: TableSpec) -> bool:
    """Calls per mission beside failures. What it lacks is then asked for as a Tools table, and not as profiles."""
    has_calls = any(binding.column.name == CALLS for binding in bindings_of(sheet, spec))
    return has_calls and not sheet.key and any(_OF_FAILURES.search(spelled_out(h[:160])) for h in sheet.headings)


def _with_units_read(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    bindings = bindings_of(sheet, spec)
    unclear = {b.column.name: b for b in bindings if b.factor is None}
    meant: dict[int, str] = {}
    counts = [unclear[name] for name in ("requests", "errors", "passed") if name in unclear]
    for binding in (b for b in counts if b.unit.strip("()[] ") == "%" and b.column.name != "requests"):
        meant[binding.position] = "Error rate (%)" if binding.column.name == "errors" else "Reliability (%)"
    # Only their ratio matters, so a period drops out. Counts over different periods are refused later.
    is_shared = len({spelling_key(b.unit.replace("/", "per")) for b in counts}) == 1
    periods = {period_in(b.unit) for b in counts}
    if len(counts) > 1 and (is_shared or all(periods)):
        drops_out = len(periods) > 1 or (is_shared and _PER_WORD.fullmatch(counts[0].unit))
        meant = {b.position: b.column.label for b in counts if drops_out or _PERIOD.fullmatch(b.unit)} | meant
    # Requests alone give no chance, so their period must not stand in the way of the rates.
    elif [b.column.name for b in counts] == ["requests"] and not any(_is_count(b) for b in bindings):
        meant[counts[0].position] = "Requests"
    for binding in (unclear[name] for name in ("reliability", "error_rate", "failure_rate") if name in unclear):
        rest = _PER_RUN.sub("", binding.unit).strip("()[], ")
        if _PER_RUN.search(binding.unit) and rest in ("", "%") and not binding.inverse:
            label = "Reliability" if binding.column.name == "reliability" else "Error rate"
            meant[binding.position] = f"{label} {rest}".strip()
    # "Outages per year" is a rate, unless the hours that they were counted in stand beside it.
    count, names = unclear.get("failures"), {binding.column.name for binding in bindings}
    if count and names.isdisjoint(("test_hours", "requests")) and unit_factor(count.unit, Kind.RATE):
        meant[count.position] = f"Failure rate ({count.unit.strip('()[] ')})"
    # "Units" more often says what a rate is measured in.
    if not any(binding.column.name == "copies" for binding in bindings):
        for position in (p for p in free_positions(sheet, spec) if spelled_out(sheet.headings[p]) == "units"):
            if len(cells := filled_sample(sheet, position)) and cells.str.fullmatch(r"\d{1,2}").all():
                meant[position] = "Copies"
    return _relabelled(sheet, spec, meant)


def plain_profile_headings(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """A frequency in percent is a probability, and one per shift or per sprint is as good as one per day."""
    bindings = bindings_of(sheet, spec)
    if unmet(bindings, spec) or any(binding.column.name == "probability" for binding in bindings):
        return ()
    meant = {}
    for binding in (binding for binding in bindings if binding.column.name == "frequency"):
        cells = filled_sample(sheet, binding.position)
        if binding.unit.strip("()[] ") == "%" or (len(cells) and cells.str.endswith("%").all()):
            meant[binding.position] = "Probability (%)"
        elif binding.factor is None and re.fullmatch(r"\(?(?:per |/ ?)[a-z]+\)?", binding.unit):
            meant[binding.position] = "Frequency"
    return _relabelled(sheet, spec, meant)


def _is_count(binding: Binding) -> bool:
    return binding.column.name in ("errors", "failures", "passed")


def _relabelled(sheet: RawTable, spec: TableSpec, meant: dict[int, str]) -> Sequence[RawTable]:
    keys = sheet.column_keys
    choices = {keys[position]: label for position, label in meant.items() if keys[position] not in sheet.read_as}
    return [replace(sheet.reading(choices), key=spec.key)] if choices else ()
