"""From logic to an order of the variables and the program that builds the diagram in that order."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import neg

import numpy as np

from engine.errors import LimitError
from engine.fault_tree import limits
from engine.fault_tree.logic import FALSE, FIRST_EVENT, TRUE, Logic, Term
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.walks import bottom_up
from engine.solvers.bdd import kernel
from engine.solvers.bdd.diagram import Variables
from engine.solvers.bdd.store import Ints

_OPERATIONS = {"and": kernel.AND, "or": kernel.OR, "xor": kernel.XOR}
_LINES_PER_CHECK = 5000

Ordering = Callable[[float], float]
"""Ranks an input of a gate by how many events are under it."""
ORDERINGS: dict[str, Ordering] = {
    "largest first": lambda size: -size,
    "smallest gate first, events last": lambda size: math.inf if size == 1 else size,
    # The only one in which a long chain of gates takes linear time.
    "smallest first": lambda size: size,
}


@dataclass(frozen=True, eq=False)
class Program:
    variables: Variables
    lines: Ints
    module_registers: list[int]
    register_of: Mapping[int, int]
    """By term."""


def write_program(logic: Logic, ordering: Ordering, monitor: Monitor) -> Program:
    """Orders the variables depth first. Among inputs that `ordering` ranks alike, the most used comes first."""
    terms, order = logic.terms, logic.order
    size, uses = [1.0] * len(terms), [0] * len(terms)
    for term in monitor.each(order):
        if inputs := terms[term].inputs:
            for child in inputs:
                uses[child] += 1
            if term not in logic.modules:
                size[term] = min(sum(map(size.__getitem__, inputs)), 1e300)
    rank = list(zip(map(ordering, size), map(neg, uses), strict=True))

    def ordered_inputs(term: int) -> Sequence[int]:
        return terms[term].inputs and sorted(terms[term].inputs, key=rank.__getitem__)

    quiet = _values_when_nothing_fails(logic, order) if logic.has_negation else {}
    writer = _Writer(monitor)
    event_of, owner, module_registers = [kernel.NONE], [0], []
    modules = [(0, logic.top)]
    for module_variable, module in modules:
        starts = ordered_inputs(module) if module in logic.modules else [module]
        for term in bottom_up(starts, lambda term: () if term in logic.modules else ordered_inputs(term)):
            is_module = term in logic.modules
            if is_module or terms[term].kind == "event":
                if is_module:
                    modules.append((len(owner), term))
                writer.variable(term, len(owner), negated=quiet.get(term, False))
                event_of.append(kernel.NONE if is_module else term - FIRST_EVENT)
                owner.append(module_variable)
            elif term >= FIRST_EVENT:
                writer.register_of[term] = writer.gate(term, terms[term])
        if module in logic.modules:
            # A module's cut sets can stand in for its variable only if it is false while nothing has failed.
            root = writer.gate(module, terms[module])
            module_registers.append(writer.line(kernel.XOR, root, TRUE) if quiet.get(module) else root)
        else:
            module_registers.append(writer.register_of[module])
    variables = Variables(np.array(event_of, dtype=np.int32), np.array(owner, dtype=np.int32))
    lines = np.array(writer.lines, dtype=np.int32).reshape(-1, 4)
    return Program(variables, lines, module_registers, writer.register_of)


def _values_when_nothing_fails(logic: Logic, order: list[int]) -> dict[int, bool]:
    values: dict[int, bool] = {}
    for term in order:
        kind, inputs, k = logic.terms[term]
        count = sum(values[child] for child in inputs)
        if kind in ("not", "xor"):
            values[term] = count % 2 == (kind == "xor")
        else:
            values[term] = term == TRUE or count >= (len(inputs) if kind == "and" else k or 1)
    return values


class _Writer:
    """Writes the lines of a program. Registers 0 and 1 hold false and true."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self.lines: list[tuple[int, int, int, int]] = []
        self.register_of = {FALSE: FALSE, TRUE: TRUE}
        self._first_variable: dict[int, int] = {}

    def line(self, operation: int, first: int, second: int, variable: int = 0) -> int:
        count = len(self.lines)
        if count >= limits.MAX_OPERATIONS:
            raise LimitError(
                f"The gates expand to more than the limit of {limits.MAX_OPERATIONS:,} operations. "
                "Use smaller atleast gates, or analyse a part of the tree."
            )
        if count % _LINES_PER_CHECK == 0:
            self._monitor.check()
        self.lines.append((operation, first, second, variable))
        return count + 2

    def variable(self, term: int, variable: int, negated: bool) -> None:
        self._first_variable[term] = variable
        self.register_of[term] = self.line(kernel.BDD_NODE, int(negated), int(not negated), variable)

    def gate(self, place: int, term: Term) -> int:
        # Joining from the bottom of the order up leaves what is already built untouched.
        inputs = sorted(term.inputs, key=self._first_variable.__getitem__, reverse=True)
        self._first_variable.setdefault(place, self._first_variable[inputs[-1]])
        registers = [self.register_of[child] for child in inputs]
        if term.kind == "not":
            return self.line(kernel.XOR, registers[0], TRUE)
        if term.kind == "atleast":
            return self._vote(term.k, registers)
        result = registers[0]
        for register in registers[1:]:
            result = self.line(_OPERATIONS[term.kind], result, register)
        return result

    def _vote(self, k: int, registers: list[int]) -> int:
        """At least j of the inputs so far: j of those before, or this one and j − 1 of those before."""
        at_least = [TRUE] + [FALSE] * k
        for seen, register in enumerate(registers, 1):
            for j in range(min(k, seen), max(0, k - 1 - (len(registers) - seen)), -1):
                at_least[j] = self.line(kernel.OR, at_least[j], self.line(kernel.AND, register, at_least[j - 1]))
        return at_least[k]
