"""A probability as a formula of the mission time t, for what the columns of the table cannot say.

A formula is a number, "t", or a tuple of a function's name and its arguments. Its text is parsed, never run.
"""

import ast
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from engine.errors import did_you_mean, quoted
from engine.fault_tree import limits
from engine.fault_tree.laws import Law, tested_with_repair
from engine.numeric import Floats

Formula: TypeAlias = float | str | tuple[Any, ...]
TIME = "t"
HISTOGRAM_READINGS = ("standard", "scram")

LAW_ARGUMENTS = {
    "exponential": ("failure_rate",),
    "GLM": ("initial_probability", "failure_rate", "repair_rate"),
    "Weibull": ("scale", "shape", "delay"),
    "periodic_test": ("failure_rate", "test_interval", "first_test"),
}
"""Of each law, before the time."""
_LONG_TESTS = {
    4: ("failure_rate", "repair_rate", "test_interval", "first_test"),
    10: (
        *("failure_rate", "rate_in_test", "repair_rate", "test_interval", "first_test", "test_failure_probability"),
        *("test_duration", "is_available_in_test", "detection_probability", "bad_restart_probability"),
    ),
}
_MUST_BE_POSITIVE = ("scale", "shape", "test_interval")
_MOST_NESTING = 60


class FormulaError(Exception):
    """Its text says what is wrong, and the cure."""


def _folded(operation: Any) -> Callable[..., Any]:
    return lambda *values: reduce(operation, values)


_OF_MANY: dict[str, Callable[..., Any]] = {
    "add": _folded(np.add),
    "sub": _folded(np.subtract),
    "mul": _folded(np.multiply),
    "div": _folded(np.divide),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "mean": lambda *values: sum(values) / len(values),
    "and": lambda *values: reduce(np.logical_and, values, True),
    "or": lambda *values: reduce(np.logical_or, values, False),
}
_OF_FEW: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "pow")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    **{"neg": np.negative, "mod": np.fmod, "not": np.logical_not, "eq": np.equal, "df": np.not_equal},
    **{"lt": np.less, "gt": np.greater, "leq": np.less_equal, "geq": np.greater_equal},
}
FUNCTIONS = (*_OF_MANY, *_OF_FEW, *LAW_ARGUMENTS, "ite", "histogram")
_SIGNS: dict[str, tuple[str, type[ast.AST]]] = {
    **{"add": ("+", ast.Add), "sub": ("-", ast.Sub), "mul": ("*", ast.Mult), "div": ("/", ast.Div)},
    **{"eq": ("==", ast.Eq), "df": ("!=", ast.NotEq), "lt": ("<", ast.Lt), "gt": (">", ast.Gt)},
    **{"leq": ("<=", ast.LtE), "geq": (">=", ast.GtE), "and": ("and", ast.And), "or": ("or", ast.Or)},
    **{"not": ("not", ast.Not), "neg": ("-", ast.USub)},
}
_NAME_OF = {node: name for name, (_, node) in _SIGNS.items()} | {ast.Pow: "pow"}


@dataclass(frozen=True)
class FormulaCurve:
    formula: Formula

    @property
    def lives(self) -> list[tuple[float, float, float]]:
        return []

    def at(self, times: Floats) -> Floats:
        """Nothing says that a formula is a lifetime, so it has no failure density."""
        chances = np.clip(self.values(times), 0, 1)
        return np.column_stack([chances, 1 - chances, np.full(len(times), np.nan)])

    def values(self, times: Floats) -> Floats:
        return np.broadcast_to(_value(self.formula, times), times.shape)


def call(name: str, *arguments: Formula) -> Formula:
    """Worked out at once if it can be. A number that has no value is NaN, since a branch may never use it."""
    _check(name, arguments)
    if name == "ite" and isinstance(arguments[0], float) and not math.isnan(arguments[0]):
        return arguments[1 if arguments[0] else 2]
    formula = (name, *arguments)
    if name != "histogram" and all(isinstance(each, float) for each in arguments):
        return float(np.ravel(_value(formula, np.zeros(1)))[0])
    for count, (_, depth) in enumerate(parts_of(formula)):
        if count > limits.MAX_FORMULA_PARTS or depth > _MOST_NESTING:
            limit = f"{limits.MAX_FORMULA_PARTS:,} parts, nested {_MOST_NESTING} deep"
            raise FormulaError(f"the formula is past the limit of {limit}. Shorten it.")
    return formula


def parts_of(formula: Formula) -> Iterator[tuple[Formula, int]]:
    """Each with its depth."""
    waiting = [(formula, 0)]
    while waiting:
        part, depth = waiting.pop()
        yield part, depth
        waiting += [(each, depth + 1) for each in part[1:]] if isinstance(part, tuple) else []


def has_histogram(formula: Formula) -> bool:
    return any(isinstance(part, tuple) and part[0] == "histogram" for part, _ in parts_of(formula))


def rewritten(formula: Formula, rule: Callable[[Formula], Formula]) -> Formula:
    """With `rule` applied to each part, from the inside out."""
    if isinstance(formula, tuple):
        formula = call(formula[0], *(rewritten(each, rule) for each in formula[1:]))
    return rule(formula)


def with_histogram_means(formula: Formula, reading: str) -> Formula:
    """In the standard a bin's bounds are weights and its second number a value. SCRAM has it the other way round."""

    def mean(part: Formula) -> Formula:
        if not isinstance(part, tuple) or part[0] != "histogram":
            return part
        ends, seconds = part[2::2], part[3::2]
        bins = list(zip((part[1], *ends), ends, strict=False))
        weights, values = [call("sub", high, low) for low, high in bins], list(seconds)
        if reading == "scram":
            weights, values = values, [call("mean", *each) for each in bins]
        total = call("add", *(call("mul", *pair) for pair in zip(weights, values, strict=True)))
        return call("div", total, call("add", *weights))

    return rewritten(formula, mean)


def law_of(formula: Formula) -> Law:
    """In the table's own columns if they can say the same, since only those give a lifetime."""
    if isinstance(formula, float):
        if math.isnan(formula):
            raise FormulaError("the expression does not give a number. Correct its values or arguments.")
        if not 0 <= formula <= 1:
            raise FormulaError(f"the probability is {formula:g}. Give one from 0 to 1.")
        return Law(probability=formula)
    names = LAW_ARGUMENTS.get(formula[0], ())
    if names and len(formula) == len(names) + 2 and all(isinstance(each, float) for each in formula[1:-1]):
        arguments: dict[str, Any] = dict(zip(names, formula[1:-1], strict=True))
        law, pace = Law(**arguments), _pace(formula[-1])
        if pace == 1:
            return law
        if 0 < pace < math.inf:
            spans = {name: getattr(law, name) / pace for name in ("scale", "delay", "test_interval", "first_test")}
            rate = law.failure_rate and law.failure_rate * pace
            return replace(law, failure_rate=rate, repair_rate=law.repair_rate * pace, **spans)
    return Law(curve=FormulaCurve(formula))


def parse(text: str) -> Formula:
    try:
        return _parsed(ast.parse(text.strip().replace("^", "**"), mode="eval").body, 0)
    except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError):
        raise FormulaError(f"{quoted(text)} is no formula. Write one such as exponential(1e-5, t + 24).") from None


def written(formula: Formula) -> str:
    """The text that `parse` reads back."""
    if not isinstance(formula, tuple):
        return formula if isinstance(formula, str) else repr(float(formula)) if math.isfinite(formula) else "(0 / 0)"
    name, arguments = formula[0], [written(each) for each in formula[1:]]
    if name in ("not", "neg"):
        return f"({_SIGNS[name][0]} {arguments[0]})"
    if name in ("and", "or") and len(arguments) == 1:
        return f"({arguments[0]} != 0)"
    return f"({f' {_SIGNS[name][0]} '.join(arguments)})" if name in _SIGNS else f"{name}({', '.join(arguments)})"


def _parsed(node: ast.AST, depth: int) -> Formula:
    if depth > limits.MAX_FORMULA_PARTS // 2:
        raise ValueError
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id="t" | "pi" as name):
            return TIME if name == TIME else math.pi
        case ast.Name(id=name):
            raise FormulaError(f"{quoted(name)} is not known in a formula. Use numbers, and t for the hours.")
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            if name not in FUNCTIONS:
                raise FormulaError(f"{quoted(name)} is no function.{did_you_mean(name, FUNCTIONS)} Correct it.")
            return call(name, *(_parsed(each, depth + 1) for each in node.args))
        case ast.BinOp() | ast.Compare(ops=[_]) | ast.BoolOp() | ast.UnaryOp():
            sign = node.ops[0] if isinstance(node, ast.Compare) else node.op
            operands = [_parsed(each, depth + 1) for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
            if (name := _NAME_OF.get(type(sign), "")) in _OF_MANY and isinstance(operands[0], tuple):
                # A long sum is one call, however it is bracketed on the left.
                return call(name, *(operands[0][1:] if operands[0][0] == name else operands[:1]), *operands[1:])
            if name:
                return call(name, *operands)
    raise ValueError


def _argument_names(name: str, count: int) -> tuple[str, ...]:
    return _LONG_TESTS[count - 1] if name == "periodic_test" and count - 1 in _LONG_TESTS else LAW_ARGUMENTS[name]


def _check(name: str, arguments: tuple[Formula, ...]) -> None:
    count, shown = len(arguments), name.replace("_", "-")
    if name in LAW_ARGUMENTS:
        names = (*_argument_names(name, count), "time")
        fits, wanted = count == len(names), "4, 5 or 11" if name == "periodic_test" else str(len(names))
    elif name == "histogram":
        fits, wanted = count > 1 and count % 2 == 1, "a lower bound, and two numbers for each bin"
    elif name in _OF_MANY:
        fits, wanted = count > 0, "at least one"
    else:
        wanted = "3" if name == "ite" else str(_OF_FEW[name].nin)
        fits = str(count) == wanted
    if not fits:
        raise FormulaError(f"{shown} has {count} arguments. Give it {wanted}.")
    for what, value in zip(names, arguments, strict=True) if name in LAW_ARGUMENTS else ():
        most = 1 if what.endswith("probability") else math.inf
        if isinstance(value, float) and (not 0 <= value <= most or (value == 0 and what in _MUST_BE_POSITIVE)):
            raise FormulaError(
                f"{shown} has the {what.replace('_', ' ')} {value:g}, which is out of range. Correct it."
            )


def _pace(formula: Formula) -> float:
    """The factor a, if the formula is a·t. NaN if not."""
    if not isinstance(formula, tuple):
        return 1.0 if formula == TIME else math.nan
    name, *arguments = formula
    timed = [each for each in arguments if not isinstance(each, float)]
    is_scaled = len(timed) == 1 and (name == "mul" or (name == "div" and timed[0] is arguments[0]))
    if is_scaled or (name in ("add", "sub") and len(timed) == len(arguments)):
        return float(_value((name, *(each if isinstance(each, float) else _pace(each) for each in arguments)), None))
    return math.nan


def _value(formula: Formula, times: Floats | None) -> Any:
    if not isinstance(formula, tuple):
        return times if formula == TIME else formula
    name, values = formula[0], [_value(each, times) for each in formula[1:]]
    with np.errstate(all="ignore"):
        if name == "ite":
            return np.where(np.isnan(values[0]), np.nan, np.where(values[0] != 0, values[1], values[2]))
        if name in LAW_ARGUMENTS:
            return np.vectorize(lambda *numbers: _chance(name, numbers), otypes=[float])(*values)
        found = np.asarray((_OF_MANY.get(name) or _OF_FEW[name])(*values), dtype=np.float64)
        return np.where(np.isfinite(found) & ~np.isnan(sum(values)), found, np.nan)


def _chance(name: str, numbers: tuple[float, ...]) -> float:
    try:
        _check(name, tuple(map(float, numbers)))
    except FormulaError:
        return math.nan
    arguments: dict[str, Any] = dict(zip(_argument_names(name, len(numbers)), numbers, strict=False))
    if len(arguments) > len(LAW_ARGUMENTS[name]):
        return tested_with_repair(numbers[-1], **arguments)
    return float(Law(**arguments).at(np.array(numbers[-1:]))[0, 0])
