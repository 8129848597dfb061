"""Open-PSA expressions: numbers, parameters, units, operations, deviates and the failure laws."""

import math
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element as Xml

from engine.errors import quoted
from engine.fault_tree import formulas
from engine.fault_tree.formulas import TIME, Formula, FormulaError, call
from engine.fault_tree.laws import Law
from engine.fault_tree.open_psa.document import Definition, Document
from engine.fault_tree.tree import LAW_COLUMNS
from engine.fault_tree.walks import CycleError, bottom_up

Row = dict[str, str]

_HOURS_PER_YEAR = 8760.0
_TO_HOURS = {"years": _HOURS_PER_YEAR, "years-1": 1 / _HOURS_PER_YEAR, "fit": 1e-9}
_OF_TIME = ("hours", "hours-1", *_TO_HOURS)
_UNITS = ("bool", "int", "float", "demands", *_OF_TIME)
_CONVERSIONS = (8760.0, 8766.0, 365.0, 365.25, 1e9)
# The mission time in years, until it is known whether the values beside it have been turned into hours.
_YEARS = "years"
_Z95 = NormalDist().inv_cdf(0.95)
_MOST_ERROR_FACTOR = 1000
_LOOP_SHOWN = 12
_NO_LAW = Law()
_MEANS: dict[str, tuple[int, Callable[..., Formula]]] = {
    "uniform-deviate": (2, lambda low, high: call("mean", low, high)),
    "normal-deviate": (2, lambda mean, deviation: mean),
    "gamma-deviate": (2, lambda shape, scale: call("mul", shape, scale)),
    "beta-deviate": (2, lambda alpha, beta: call("div", alpha, call("add", alpha, beta))),
    "pi": (0, lambda: math.pi),
}


class _Value(NamedTuple):
    formula: Formula
    marks: frozenset[str] = frozenset()
    """The units that went into it, "deviate" if one did, and "factor" if it holds a factor that converts units."""
    sigma: float = 0.0
    """If it is a constant times one lognormal, or a law with that as its rate: the lognormal's σ."""
    estimate: str = ""
    """The parameter that holds the lognormal."""


class Expressions:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._values: dict[Definition, _Value] = {}
        self._plain: dict[str | None, Row] = {}
        """The cells of each bare number, which most events of a large model repeat."""
        self._done: set[str] = set()
        parameters = [definition for definition in document.definitions if definition.kind == "parameter"]
        try:
            in_order = bottom_up(parameters, lambda p: [self._parameter(xml, p) for xml in p.xml.iter("parameter")])
        except CycleError as cycle:
            loop = " → ".join(quoted(getattr(parameter, "identifier", "")) for parameter in cycle.loop[:_LOOP_SHOWN])
            loop += " → …" if len(cycle.loop) > _LOOP_SHOWN else ""
            raise document.error(f"these parameters form a loop: {loop}. Give one of them a number.") from None
        for parameter in in_order:
            value = self._checked(document.only_child(parameter.xml, parameter), parameter)
            self._values[parameter] = value._replace(estimate=value.estimate or parameter.identifier)

    @property
    def notes(self) -> Iterator[str]:
        if "deviate" in self._done:
            yield "took each random deviate at its mean. Only a lognormal rate or probability keeps its error factor."
        if "converted" in self._done:
            yield (
                "turned values in years, years-1 and fit into hours, with 8,760 in a year, and took those without a "
                "unit as hours. SCRAM converts no units, so its figures differ."
            )

    def cells(self, xml: Xml, within: Definition) -> Row:
        """Of a basic event with this expression."""
        if xml.tag == "float" and (known := self._plain.get(xml.get("value"))):
            return known
        value = self._checked(xml, within)
        try:
            formula = self._in_hours(value, within)
            law = formulas.law_of(formula)
        except FormulaError as error:
            raise self._document.error(str(error), within) from None
        factor = math.exp(min(value.sigma * _Z95, 700))
        is_kept = bool(law.size and not law.shape and 1 < factor <= _MOST_ERROR_FACTOR)
        if "deviate" in value.marks and not is_kept:
            self._done.add("deviate")
        if law.curve:
            return {"probability_formula": formulas.written(formula)}
        names = ("probability",) if law.probability is not None else LAW_COLUMNS
        cells = {
            name: repr(float(getattr(law, name))) for name in names if getattr(law, name) != getattr(_NO_LAW, name)
        }
        if xml.tag == "float":
            self._plain[xml.get("value")] = cells
        return {**cells, "error_factor": f"{factor:.12g}", "uncertainty_group": value.estimate} if is_kept else cells

    def number(self, xml: Xml, within: Definition) -> float:
        value = self._checked(xml, within)
        self._done |= value.marks & {"deviate"}
        if not isinstance(value.formula, float) or math.isnan(value.formula):
            message = "a factor must be a number, without the mission time or a <histogram>. Put one in its place."
            raise self._document.error(message, within)
        return value.formula

    def _in_hours(self, value: _Value, within: Definition) -> Formula:
        if not value.marks.isdisjoint(_TO_HOURS):
            if "factor" in value.marks:
                message = "a value has a unit, and is also converted by hand. Remove the unit, or the factor."
                raise self._document.error(message, within)
            self._done.add("converted")
        if "time in years" not in value.marks:
            return value.formula
        # Alone, it says that the rates beside it are per year.
        time = call("div", TIME, _HOURS_PER_YEAR) if value.marks.isdisjoint(_OF_TIME) else TIME
        return formulas.rewritten(value.formula, lambda part: time if part == _YEARS else part)

    def _checked(self, xml: Xml, within: Definition) -> _Value:
        try:
            value = self._value(xml, within)
            return self._with_unit(value, within.xml, within) if within.kind == "parameter" else value
        except FormulaError as error:
            raise self._document.error(str(error), within) from None

    def _with_unit(self, value: _Value, xml: Xml, within: Definition) -> _Value:
        """A unit converts a plain number. On a value that already has one, it only labels the result."""
        unit = xml.get("unit", "float").strip()
        if unit not in _UNITS:
            raise self._document.error(
                f"the unit {quoted(unit)} is not known. Use hours, years, fit or the like.", within
            )
        if unit not in _OF_TIME or not value.marks.isdisjoint((*_OF_TIME, "time in years")):
            return value
        if value.formula == TIME and unit == "years":
            return _Value(_YEARS, frozenset(["time in years"]))
        formula = call("mul", value.formula, _TO_HOURS[unit]) if unit in _TO_HOURS else value.formula
        marks = value.marks - {"factor"} | ({unit} if value.formula != TIME else set())
        return value._replace(formula=formula, marks=marks)

    def _value(self, xml: Xml, within: Definition) -> _Value:
        tag = xml.tag
        if tag in ("float", "int", "bool"):
            return _Value(_constant(xml))
        if tag == "system-mission-time":
            if xml.get("unit", "hours").strip() not in ("hours", "years"):
                raise FormulaError(f"the mission time has the unit {quoted(xml.get('unit'))}. Use hours or years.")
            return self._with_unit(_Value(TIME), xml, within)
        if tag == "parameter":
            parameter = self._parameter(xml, within)
            defined, used = parameter.xml.get("unit", "").strip(), xml.get("unit", "").strip()
            if defined and used and defined != used:
                what = f"the parameter {quoted(parameter.identifier)} is in {defined}, but is used in {quoted(used)}."
                raise FormulaError(f"{what} Make them the same.")
            return self._with_unit(self._values[parameter], xml, within)
        name = tag.replace("-", "_")
        if name not in formulas.FUNCTIONS and tag not in (*_MEANS, "lognormal-deviate", "switch"):
            raise self._document.unsupported(xml, within)
        pair = {"histogram": "bin", "switch": "case"}.get(tag)
        if any(each.tag == pair and len(each) != 2 for each in xml):
            raise FormulaError(f"a <{pair}> does not hold two expressions. Correct it.")
        values = [self._value(part, within) for each in xml for part in (each if each.tag == pair else [each])]
        return _applied(tag, values)

    def _parameter(self, xml: Xml, within: Definition) -> Definition:
        name = xml.get("name", "").strip()
        if found := self._document.look_up(name, ("parameter",), within):
            return found
        raise self._document.undefined(name, "parameter", within)


def _constant(xml: Xml) -> float:
    text = xml.get("value", "").strip()
    try:
        number = float({"true": "1", "false": "0"}.get(text, text) if xml.tag == "bool" else text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise FormulaError(f"{quoted(text)} does not give a number. Correct it.")
    return number


def _applied(tag: str, values: list[_Value]) -> _Value:
    arguments, name = [value.formula for value in values], tag.replace("-", "_")
    marks = frozenset[str]().union(*(value.marks for value in values), ["deviate"] if "deviate" in tag else [])
    if tag == "lognormal-deviate":
        return _lognormal(arguments, marks)
    if tag in _MEANS:
        count, mean = _MEANS[tag]
        if len(arguments) != count:
            raise FormulaError(f"{tag} has {len(arguments)} arguments. Give it {count}.")
        return _Value(mean(*arguments), marks)
    if tag == "switch":
        if len(arguments) % 2 == 0:
            raise FormulaError("a <switch> has no last value, for when no case holds. Add one.")
        formula = arguments[-1]
        for place in range(len(arguments) - 3, -1, -2):
            formula = call("ite", arguments[place], arguments[place + 1], formula)
        return _Value(formula, marks)
    if tag in ("mul", "div") and any(_is_conversion(value) for value in values):
        marks |= {"factor"}
    formula = call(name, *arguments)
    uncertain = [place for place, value in enumerate(values) if "deviate" in value.marks]
    if len(uncertain) == 1:
        place, laws = uncertain[0], formulas.LAW_ARGUMENTS.get(name, ())
        is_rate = laws[place : place + 1] == ("failure_rate",) and isinstance(formula, tuple)
        if is_rate or (isinstance(formula, float) and (tag == "mul" or (tag == "div" and place == 0))):
            return values[place]._replace(formula=formula, marks=marks)
    return _Value(formula, marks)


def _is_conversion(value: _Value) -> bool:
    number = value.formula if isinstance(value.formula, float) and value.marks.isdisjoint(_OF_TIME) else 0.0
    return any(
        math.isclose(number, each, rel_tol=1e-3) or math.isclose(number * each, 1, rel_tol=1e-3)
        for each in _CONVERSIONS
    )


def _lognormal(arguments: list[Formula], marks: frozenset[str]) -> _Value:
    """Of (μ, σ), or of (mean, error factor, the level at which that factor holds)."""
    if len(arguments) == 2:
        mu, sigma = arguments
        mean = call("exp", call("add", mu, call("mul", sigma, sigma, 0.5)))
        return _Value(mean, marks, sigma if isinstance(sigma, float) and isinstance(mean, float) else 0.0)
    if len(arguments) != 3:
        raise FormulaError(f"lognormal-deviate has {len(arguments)} arguments. Give it 2 or 3.")
    mean, factor, level = arguments
    if not isinstance(mean, float) or not isinstance(factor, float) or not isinstance(level, float):
        return _Value(mean, marks)
    if not (factor >= 1 and 0 < level < 1):
        raise FormulaError("lognormal-deviate needs an error factor of 1 or more, and a level from 0 to 1. Correct it.")
    return _Value(mean, marks, math.log(factor) / NormalDist().inv_cdf(level) if level > 0.5 else 0.0)
