"""Which uncertain values make up each tool's rate, so that a tool is sampled once wherever it is listed."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.errors import LimitError, Problems, listed_names, quoted
from engine.evidence import WeightedSum
from engine.evidence.columns import deviate_of, is_stated
from engine.links import Distribution, Scaled
from engine.numeric import Indices
from engine.profile.limits import MAX_SUMMED_MODULES
from engine.progress import Progress
from engine.tables.cells.names import is_among
from engine.tables.table import Table

# A module's name; for a row without one, its rate and its place among the rows of that rate.
_Part = tuple[str, str, int]
_EXACT = WeightedSum(((None, 1.0),))


@dataclass(frozen=True)
class UncertainRates:
    tools: Mapping[str, WeightedSum]
    """Of each uncertain tool's rate, by name."""
    sums: Sequence[WeightedSum]
    sum_of_row: Indices
    """Of the rate in each row of the table, as a position in `sums`. The first is that of an exact rate."""
    notes: tuple[str, ...] = ()


class _Row(NamedTuple):
    position: int
    activity: str
    module: str
    rate: float
    failures: float
    error_factor: float
    requests: float
    linked: Distribution | None = None
    """What the link in its rate brings, over its mean."""

    @property
    def claim(self) -> tuple[str, object] | None:
        """What the row states: a column and its value."""
        if self.linked:
            return "failure_rate", self.linked
        if not math.isnan(self.failures):
            return "failures", self.failures
        return None if math.isnan(self.error_factor) else ("error_factor", self.error_factor)


class _Rest(NamedTuple):
    """The parts of a tool that a listing gives only as a sum."""

    weighted: WeightedSum
    parts: int
    claimants: list[_Row]
    """The first that makes each claim."""


def find_uncertain_rates(table: Table, problems: Problems, progress: Progress) -> UncertainRates:
    """`table` has a failure rate in every row. Of a tool that fails per run, that is the exposure of one run."""
    frame = table.frame
    linked = {
        line: Scaled(1 / table.linked[line, "failure_rate"].value, distribution)
        for line, distribution in table.distributions("failure_rate").items()
    }
    for line in (line for line in linked if not math.isnan(frame.at[line, "error_factor"])):
        problems.add(table.problem(line, "error_factor", "the link already says how sure the rate is. Clear this."))
    stated = is_stated(table) | frame.index.isin(linked) if linked else is_stated(table)
    sum_of_row = np.zeros(len(frame), dtype=np.intp)
    if not stated.any():
        return UncertainRates({}, [_EXACT], sum_of_row)
    is_uncertain = is_among(frame["ast"], frame["ast"][stated])
    columns = ["ast", "position", "activity", "module", "failure_rate", "failures", "error_factor", "requests"]
    chosen = frame.assign(position=np.arange(len(frame))).loc[is_uncertain, [*columns, "start", "end"]]
    listings: dict[str, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    # Sorted, so that nothing depends on the order of the rows.
    in_order = chosen.sort_values([*columns[2:], "start", "end"])

    def each(items: Iterable[Any]) -> Iterator[Any]:
        return progress.each(items, 0.3)

    for tool, *cells in each(zip(*(in_order[column].tolist() for column in columns), strict=True)):
        row = _Row(*cells)
        row = row._replace(linked=linked.get(frame.index[row.position])) if linked else row
        listings[tool][row.activity].append(row)

    descriptions = _descriptions(frame[is_uncertain])
    tools, sums, partly = {}, [_EXACT], []
    for name in sorted(listings):
        model = _Tool(name, [dict(_by_part(each(listing))) for listing in listings[name].values()], each)
        for row, other in model.clashes():
            message = (
                f"tool {quoted(name)} is sampled once, but this differs from what row {frame.index[other.position]} "
                "says of it. Give the same evidence or error factor under every activity, or give it under only one."
            )
            column = "errors" if not math.isnan(row.requests) else row.claim[0] if row.claim else "error_factor"
            problems.add(table.problem(frame.index[row.position], column, message))
        tools[name] = replace(model.weighted_sum(model.parts), description=descriptions.get(name, ""))
        for weighted, positions in model.row_sums():
            sum_of_row[positions] = len(sums)
            sums.append(weighted)
        if any(deviate is None for deviate, _ in tools[name].shares):
            partly.append(name)
    notes = _notes(frame["ast"][~is_uncertain].unique().tolist(), partly)
    return UncertainRates(tools, sums, sum_of_row, tuple(notes))


def _descriptions(frame: pd.DataFrame) -> dict[str, str]:
    """Of the tools whose rows agree on one."""
    texts = frame.loc[frame["description"] != "", ["ast", "description"]].drop_duplicates()
    return dict(texts.drop_duplicates("ast", keep=False).itertuples(index=False))


def _by_part(rows: Iterable[_Row]) -> Iterator[tuple[_Part, _Row]]:
    seen: Counter[str] = Counter()
    for row in rows:
        rate = "" if row.module else f"{row.rate:.9g}"
        seen[rate] += 1
        yield (row.module, rate, 0 if row.module else seen[rate]), row


class _Tool:
    """The listing that states most defines the tool's parts. Another may repeat them, or give their sum."""

    def __init__(self, name: str, listings: list[dict[_Part, _Row]], each: Callable[[Any], Iterator[Any]]) -> None:
        """`each` reports progress during a loop."""
        self._name, self._listings, self._each = name, listings, each
        self.parts = dict(
            max(listings, key=lambda rows: (sum(bool(row.claim) for row in each(rows.values())), len(rows)))
        )
        for rows in listings:
            self.parts |= {
                part: row for part, row in each(rows.items()) if part in self.parts and not self.parts[part].claim
            }
        # Error factors are one judgement of the tool, so its modules share a draw. Tests are separate observations.
        self._deviates = {
            part: row.linked
            or deviate_of(
                ("tool", name) if math.isnan(row.failures) else ("tool", name, row.module or f"#{place}"),
                row.failures,
                row.error_factor,
                row.requests,
            )
            for place, (part, row) in enumerate(each(self.parts.items()))
        }
        self._rests: dict[frozenset[_Part], _Rest] = {}

    def weighted_sum(self, parts: Iterable[_Part]) -> WeightedSum:
        rates: dict[Distribution | None, float] = defaultdict(float)
        for part in self._each(parts):
            rates[self._deviates[part]] += self.parts[part].rate
        total = math.fsum(rates.values())
        return WeightedSum(tuple((deviate, rate / total) for deviate, rate in rates.items() if rate))

    def row_sums(self) -> Iterator[tuple[WeightedSum, list[int]]]:
        """Each with the positions of its rows."""
        by_deviate: dict[Distribution | None, list[int]] = defaultdict(list)
        by_named: dict[frozenset[_Part], list[int]] = defaultdict(list)
        for rows in self._listings:
            named = self._named(rows)
            for part, row in self._each(rows.items()):
                (by_deviate[self._deviates[part]] if part in named else by_named[named]).append(row.position)
        yield from ((WeightedSum(((deviate, 1.0),)), positions) for deviate, positions in by_deviate.items())
        yield from ((self._rest(named).weighted, positions) for named, positions in by_named.items())

    def clashes(self) -> Iterator[tuple[_Row, _Row]]:
        """Each row whose claim does not fit the tool, with the row that it contradicts."""
        for rows in self._listings:
            named = self._named(rows)
            for part, row in self._each(rows.items()):
                if not (claim := row.claim):
                    continue
                covered, fits = [self.parts.get(part, row)], True
                if part not in named:
                    rest = self._rest(named if len(named) < len(self.parts) else frozenset())
                    # An error factor holds for a sum as for its parts, but a count of failures does not.
                    covered, fits = (
                        rest.claimants,
                        math.isnan(row.failures) or len(rows) - len(named) == 1 == rest.parts,
                    )
                if other := next((each for each in covered if each.claim != claim or not fits), None):
                    yield row, other

    def _named(self, rows: dict[_Part, _Row]) -> frozenset[_Part]:
        return frozenset(part for part in rows if part in self.parts)

    def _rest(self, named: frozenset[_Part]) -> _Rest:
        if named not in self._rests:
            if len(self._rests) * len(self.parts) > MAX_SUMMED_MODULES:
                raise LimitError(
                    f"The activities of tool {quoted(self._name)} sum up its uncertain modules in too many ways. "
                    "Under each activity, list all its modules or only their sum."
                )
            lacking = [part for part in self.parts if part not in named]
            claimants: dict[object, _Row] = {}
            for part in self._each(lacking):
                claimants.setdefault(self.parts[part].claim, self.parts[part])
            self._rests[named] = _Rest(self.weighted_sum(lacking), len(lacking), list(claimants.values()))
        return self._rests[named]


def _notes(exact: list[str], partly: list[str]) -> Iterator[str]:
    lack = "no test evidence or error factor"
    if exact:
        yield f"tool {listed_names(exact)} has {lack}, so the interval takes its rate as exact."
    if partly:
        names = listed_names(partly)
        yield f"some modules of tool {names} have {lack}, so the interval takes their rates as exact."
