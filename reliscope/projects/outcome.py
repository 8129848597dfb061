"""One method's outcome: checked tables, a result with its samples, and the answer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.errors import ReliscopeError, listed
from engine.evidence import Sampled, Unsampled
from engine.lazy import cached_property
from engine.links import LinkedValue
from engine.progress import Progress
from engine.project import Inputs
from engine.tables.links import Link, outside_a_project
from engine.tables.raw import RawTable
from engine.tables.table import Table
from engine.tables.unused import with_its_words
from reliscope.declaration import Interval, Method, Values
from reliscope.projects.doubt import deciding_input
from reliscope.projects.planned import as_of_today, planned_cells
from reliscope.views import formats, uncertainty
from reliscope.views.parts import Answer
from reliscope.views.verdicts import Call, Estimate

_UNUSED_NAMED = 8
_LINKS_REMARKED = 5


@dataclass(frozen=True)
class Upstream:
    """What a method gets from the others. While this and its inputs stay the same, so does its outcome."""

    links: Mapping[tuple[str, Link], LinkedValue | str] = field(default_factory=dict)
    """By table key and link: the value, or why there is none."""
    needed: Mapping[str, "Outcome"] = field(default_factory=dict)

    def resolve(self, table: str, link: Link) -> LinkedValue | str:
        return self.links.get((table, link)) or outside_a_project(link)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A result, or the error that stands in its place."""

    method: Method[Any]
    inputs: Inputs
    upstream: Upstream = field(default_factory=Upstream)
    checked: Mapping[RawTable, Table] = field(default_factory=dict)
    """The tables that are sound, by their text."""
    values: Values = field(default_factory=dict)
    result: Any = None
    sampled: Sampled | Unsampled | None = None
    """Of the figure that the target is about. None if nothing behind it is uncertain."""
    error: ReliscopeError | None = None
    since_stored: str = ""
    """A warning about columns that were passed over when the project was stored."""
    has_changed_since_stored: bool = False
    is_reusable: bool = True
    """False when `checked` still numbers its rows as the uploaded file did."""

    @property
    def tables(self) -> list[Table]:
        return list(self.checked.values())

    @property
    def notes(self) -> list[str]:
        return [*(note for table in self.tables for note in table.notes), *getattr(self.result, "notes", ())]

    @property
    def target(self) -> float | None:
        return self.values.get(self.method.target.name) if self.method.target else None

    def for_tidied(self, inputs: Inputs) -> "Outcome":
        """Stands for the same tables in their tidied form, which saves solving a large upload twice."""
        pairs = zip(self.inputs.tables, inputs.tables, strict=True)
        checked = {new: self.checked[old] for old, new in pairs if old in self.checked}
        same = replace(self, inputs=inputs, checked=checked, is_reusable=False)
        vars(same).update(answer=self.answer, options=self.options)
        return same

    @cached_property
    def answer(self) -> Answer | None:
        if self.error:
            return None
        answer, interval = self.method.answer(self.result, self.values), self.method.interval
        if interval:
            subject = interval.subject(self.result)
            answer = uncertainty.with_interval(answer, self.sampled, subject, self._goal, interval.of_failure)
            answer = self._with_doubt(answer, interval)
        warnings = (self.since_stored, *answer.warnings, *self._mission_warnings(), self.unused_warning)
        remarks = (*answer.remarks, *(remark for table in self.tables for remark in table.remarks))
        linked = (each.remark for table in self.tables for each in table.linked.values() if each.remark)
        remarks += tuple(dict.fromkeys(linked))[:_LINKS_REMARKED]
        return replace(answer, remarks=remarks, warnings=tuple(filter(None, warnings)))

    def _with_doubt(self, answer: Answer, interval: Interval[Any]) -> Answer:
        """Adds today's figure where the main one is a plan's, and what would settle a close call."""
        verdict, goal, sampled = answer.verdict, self._goal, self.sampled
        condition = next((value.condition for table in self.tables for value in planned_cells(table).values()), "")
        if condition:
            answer = replace(answer, headline=f"{answer.headline.removesuffix('.')}, {condition}.")
        if not (verdict and verdict.today and goal):
            return answer
        if verdict.planned:
            sampled = interval.sample_today(self.result)
            verdict = replace(
                verdict, today=uncertainty.with_samples(verdict.today, sampled, goal, interval.of_failure)
            )
        elif condition:
            today, sampled = self._as_of_today(interval)
            today = today and uncertainty.with_samples(today, sampled, goal, interval.of_failure)
            verdict = replace(verdict, today=today, planned=verdict.today, condition=condition)
        if verdict.call is Call.CLOSE and isinstance(sampled, Sampled):
            linked = (each for table in self.tables for each in table.linked.values())
            name = deciding_input(goal(sampled.success, sampled.failure), interval.own_inputs(self.result), linked)
            verdict = replace(verdict, settled_by=name)
        return replace(answer, verdict=verdict)

    def _as_of_today(self, interval: Interval[Any]) -> tuple[Estimate | None, Sampled | Unsampled | None]:
        """A second analysis, in which no link counts on what has yet to be bought."""
        tables, method = list(map(as_of_today, self.tables)), self.method
        try:
            result = method.analyse(tables, method.for_analysis(self.values), Progress())
            verdict = method.answer(result, self.values).verdict
            return verdict.today if verdict else None, interval.sample(result, tables, Progress())
        except ReliscopeError:
            return None, None

    @cached_property
    def unused_warning(self) -> str:
        filtered = getattr(self.result, "filtered_by", ())
        # The sheets of a workbook often have the same columns.
        keys = {key: table.raw for table in self.tables for key in table.unused if key not in filtered}
        named = listed([with_its_words(raw, key) for key, raw in keys.items()], _UNUSED_NAMED)
        subject, verb, one = ("column", "was", "it") if len(keys) == 1 else ("columns", "were", "one")
        text = f"The {subject} {named} {verb} not used. If {one} bears on the answer, say what it is."
        return text if keys else ""

    @cached_property
    def options(self) -> dict[str, Sequence[str]]:
        """What each setting that picks a name from the tables can choose from."""
        return {setting.name: setting.options(self.tables) for setting in self.method.settings if setting.options}

    @cached_property
    def offered(self) -> dict[str, Mapping[str, LinkedValue]]:
        """By kind and name, what other methods can link to."""
        return {offer.kind: offer.values(self.result, self.tables) for offer in self.method.offers}

    @property
    def uncertainty_json(self) -> dict[str, Any] | None:
        interval = self.method.interval
        return uncertainty.as_json(self.sampled, *interval.keys, self._goal) if interval else None

    def to_json(self) -> dict[str, Any]:
        own = self.method.to_json(self.result, self.values)
        if self.method.interval is None:
            return own
        intervals = self.uncertainty_json
        return {**own, "uncertainty": intervals and {**intervals, **own.get("uncertainty", {})}}

    @property
    def _goal(self) -> uncertainty.TargetTest | None:
        return self.method.interval.goal(self.target) if self.method.interval and self.target is not None else None

    def _mission_warnings(self) -> list[str]:
        """A chance of failure over 24 h must not pass unremarked in a tree about a year."""
        hours = self.values.get("hours")
        others = {
            f"{link} holds for {formats.duration(found.hours)}": None
            for (_, link), found in self.upstream.links.items()
            if isinstance(found, LinkedValue)
            and found.hours is not None
            and hours is not None
            and not math.isclose(found.hours, hours)
        }
        if not others:
            return []
        cure = "Give both pages the same mission time."
        return [f"The mission here lasts {formats.duration(hours)}, but {listed(list(others), 3)}. {cure}"]
