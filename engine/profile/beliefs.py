"""Which uncertain values make up each tool's rate, so that a tool is sampled once wherever it is listed."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.errors import Problems, listed_names, quoted
from engine.evidence import Belief, Blend
from engine.evidence.columns import belief_of, is_stated
from engine.tables.table import Table

# A module's name; for a row without one, its rate and its place among the rows of that rate.
_Part = tuple[str, str, int]


@dataclass(frozen=True)
class ToolBeliefs:
    tools: Mapping[str, Blend]
    """Of each uncertain tool's rate, by name."""
    rows: Mapping[int, Blend]
    """Of the rate in each row of those tools, by position in the table."""
    notes: tuple[str, ...] = ()


class _Row(NamedTuple):
    position: int
    activity: str
    module: str
    rate: float
    failures: float
    error_factor: float
    start: float
    end: float

    @property
    def claim(self) -> Belief | None:
        """What the row states, still without a name."""
        return belief_of((), self.failures, self.error_factor)


def find_beliefs(table: Table, problems: Problems) -> ToolBeliefs:
    """`table` has a failure rate in every row."""
    frame, stated = table.frame, is_stated(table)
    if not stated.any():
        return ToolBeliefs({}, {})
    is_uncertain = frame["ast"].isin(frame["ast"][stated].unique())
    columns = ["ast", "position", "activity", "module", "failure_rate", "failures", "error_factor", "start", "end"]
    chosen = frame.assign(position=np.arange(len(frame))).loc[is_uncertain, columns]
    listings: dict[str, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    # Sorted, so that nothing depends on the order of the rows.
    in_order = chosen.sort_values(columns[2:])
    for tool, *cells in zip(*(in_order[column].tolist() for column in columns), strict=True):
        row = _Row(*cells)
        listings[tool][row.activity].append(row)

    tools, rows, partly = {}, dict[int, Blend](), []
    for name in sorted(listings):
        model = _Tool(name, [dict(_by_part(listing)) for listing in listings[name].values()])
        for row, other in model.clashes():
            message = (
                f"tool {quoted(name)} is sampled once, but this differs from what row {frame.index[other.position]} "
                "says of it. Give the same evidence or error factor under every activity, or give it under only one."
            )
            column = "error_factor" if math.isnan(row.failures) else "failures"
            problems.add(table.problem(frame.index[row.position], column, message))
        tools[name] = model.blend(model.parts)
        rows.update(model.row_blends())
        if any(belief is None for belief, _ in tools[name].shares):
            partly.append(name)
    return ToolBeliefs(tools, rows, tuple(_notes(frame["ast"][~is_uncertain].unique().tolist(), partly)))


def _by_part(rows: list[_Row]) -> Iterator[tuple[_Part, _Row]]:
    seen: Counter[str] = Counter()
    for row in rows:
        rate = "" if row.module else f"{row.rate:.9g}"
        seen[rate] += 1
        yield (row.module, rate, 0 if row.module else seen[rate]), row


class _Tool:
    """The listing that states most defines the tool's parts. Another may repeat them, or give their sum."""

    def __init__(self, name: str, listings: list[dict[_Part, _Row]]) -> None:
        self._listings = listings
        self.parts = dict(max(listings, key=lambda rows: (sum(bool(row.claim) for row in rows.values()), len(rows))))
        for rows in listings:
            self.parts |= {part: row for part, row in rows.items() if part in self.parts and not self.parts[part].claim}
        # Error factors are one judgement of the tool, so its modules share a draw. Tests are separate observations.
        self._beliefs = {
            part: belief_of(
                ("tool", name) if math.isnan(row.failures) else ("tool", name, row.module or f"#{place}"),
                row.failures,
                row.error_factor,
            )
            for place, (part, row) in enumerate(self.parts.items())
        }

    def blend(self, parts: Iterable[_Part]) -> Blend:
        rates: dict[Belief | None, float] = defaultdict(float)
        for part in parts:
            rates[self._beliefs[part]] += self.parts[part].rate
        total = math.fsum(rates.values())
        return Blend(tuple((belief, rate / total) for belief, rate in rates.items() if rate))

    def row_blends(self) -> Iterator[tuple[int, Blend]]:
        for rows in self._listings:
            rest = self.blend(self._lacking(rows))
            for part, row in rows.items():
                yield row.position, Blend(((self._beliefs[part], 1.0),)) if part in self.parts else rest

    def clashes(self) -> Iterator[tuple[_Row, _Row]]:
        """Each row whose claim does not fit the tool, with the row that it contradicts."""
        for rows in self._listings:
            rest = [self.parts[part] for part in self._lacking(rows)] or list(self.parts.values())
            has_one_sum = len(rows.keys() - self.parts.keys()) == 1
            for part, row in rows.items():
                if claim := row.claim:
                    covered = [self.parts[part]] if part in self.parts else rest
                    # An error factor holds for a sum as for its parts, but a count of failures does not.
                    fits = claim.failures is None or part in self.parts or (has_one_sum and len(covered) == 1)
                    if other := next((each for each in covered if each.claim != claim or not fits), None):
                        yield row, other

    def _lacking(self, rows: dict[_Part, _Row]) -> list[_Part]:
        return [part for part in self.parts if part not in rows]


def _notes(exact: list[str], partly: list[str]) -> Iterator[str]:
    lack = "no test evidence or error factor"
    if exact:
        yield f"tool {listed_names(exact)} has {lack}, so the interval takes its rate as exact."
    if partly:
        names = listed_names(partly)
        yield f"some modules of tool {names} have {lack}, so the interval takes their rates as exact."
