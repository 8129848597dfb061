"""Where a project stands against its targets: what the summary shows and what `--check` decides."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

from engine.errors import InputError, listed
from engine.project import Project
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.inputs import example_label, inputs_of
from reliscope.projects.links import all_sources
from reliscope.projects.outcome import Outcome
from reliscope.report.scope import Scope, scope_of
from reliscope.views.formats import counted
from reliscope.views.parts import Answer, PlanSummary, Verdict
from reliscope.views.verdicts import titled


class Status(Enum):
    MET = "met"
    MISSED = "missed"
    CLOSE = "too-close"
    PLANNED = "planned"
    """A plan would reach the target, and there is no figure for today."""
    NO_RESULT = "no-result"
    UNDECIDED = "undecided"
    """A target is set, but the result lacks the figure to hold against it."""
    UNPROVEN = "unproven"
    """Met, but with values that come from untouched example data."""
    NO_TARGET = "no-target"
    NOT_JUDGED = "not-judged"
    """Example data in a project that has data of its own."""

    @property
    def words(self) -> str:
        return _LEADS.get(self) or self.value.replace("-", " ").capitalize()


# Worst first.
_LEADS = {
    Status.MISSED: "Missed",
    Status.NO_RESULT: "No result",
    Status.UNDECIDED: "Cannot be judged",
    Status.CLOSE: "Too close to call",
    Status.PLANNED: "Only planned",
    Status.UNPROVEN: "Resting on example data",
}


_URGENCY = tuple(dict.fromkeys((Status.NO_RESULT, *_LEADS, Status.NO_TARGET, Status.MET)))


@dataclass(frozen=True)
class Target:
    """One target of the project, as things stand today."""

    method: Method[Any]
    title: str
    status: Status
    verdict: Verdict | None
    """None where there is no figure to judge."""


@dataclass(frozen=True)
class Finding:
    """One method's answer, and what it counts for."""

    method: Method[Any]
    outcome: Outcome
    answer: Answer | None
    is_judged: bool
    example: str
    """Says how far its tables are example data."""
    example_sources: tuple[str, ...]
    """The titles of the methods on example data from which a method of the user's takes values."""

    @property
    def targets(self) -> list[Target]:
        """Those that count. One without a figure counts too, as not met."""
        if not self.is_judged:
            return []
        method, verdicts = self.method, self.answer.verdicts if self.answer else ()
        if not verdicts and self.outcome.target is not None:
            return [Target(method, method.title, Status.UNDECIDED if self.answer else Status.NO_RESULT, None)]
        counted = [verdict for verdict in verdicts if verdict.counts]
        return [Target(method, title, self._status_of(each), each) for title, each in titled(method.title, counted)]

    def _status_of(self, verdict: Verdict) -> Status:
        status = Status[verdict.call.name]
        return Status.UNPROVEN if status is Status.MET and self.example_sources else status

    @property
    def status(self) -> Status:
        """That of its worst target."""
        if not self.is_judged:
            return Status.NOT_JUDGED
        if self.answer is None:
            return Status.NO_RESULT
        return _worst(target.status for target in self.targets)

    @property
    def fails(self) -> bool:
        """For `--check`, which goes by the main figures and takes a plan as carried out."""
        if not self.is_judged:
            return False
        if self.answer is None or not self.answer.verdicts:
            # A plan on an example's tools takes the example's target with them.
            needed = (each for key, each in self.outcome.upstream.needed.items() if key in self.method.needs)
            is_borrowed = bool(self.example_sources) and any(each.target for each in needed)
            return self.status is not Status.NO_TARGET or is_borrowed
        return bool(self.example_sources) or not all(verdict.met for verdict in self.answer.verdicts)

    @property
    def verdict(self) -> str:
        if self.status is Status.UNDECIDED:
            return "Target set, but no figure to judge"
        none = "Not yet carried out" if self.answer and self.answer.plan else "No target"
        text = "No result" if self.answer is None else ". ".join(map(str, self.answer.verdicts)) or none
        aside = {Status.UNPROVEN: ", but not on your data alone", Status.NOT_JUDGED: " (not counted)"}
        return text + aside.get(self.status, "")

    @property
    def marks(self) -> list[str]:
        borrowed = self.example_sources and f"Takes values from example data in {listed(self.example_sources)}"
        return [mark for mark in (self.example, borrowed) if mark]

    @property
    def problems(self) -> list[str]:
        """Why there is no result."""
        return str(self.outcome.error or "").splitlines()


@dataclass(frozen=True)
class Standing:
    project: Project
    scope: Scope
    findings: tuple[Finding, ...]

    @property
    def targets(self) -> list[Target]:
        return [target for finding in self.findings for target in finding.targets]

    @property
    def verdicts(self) -> list[Verdict]:
        return [target.verdict for target in self.targets if target.verdict]

    @property
    def priorities(self) -> list[tuple[Method[Any], str]]:
        """What to do first on each page: broken pages, then the targets that are missed by most, then close calls."""
        found = []
        for finding in (each for each in self.findings if each.is_judged and not each.method.needs):
            verdicts = [target.verdict for target in finding.targets if target.verdict]
            worst = min(
                verdicts, key=lambda verdict: (_URGENCY.index(Status[verdict.call.name]), verdict.margin), default=None
            )
            text = finding.answer.action if finding.answer else finding.problems[0]
            # The plan weighs all targets together, so its step goes before the page's own advice.
            steps = (step for step in (self.plan.to_do if self.plan else ()) if finding.method.title in step.helps)
            if worst and not (worst.today and worst.today.met) and (step := next(steps, None)):
                text = f"{step.text}{step.cost and f', for {step.cost}'}."
            elif worst and worst.settled_by:
                text = f"Get more test evidence on {worst.settled_by}."
            found.append(((_URGENCY.index(finding.status), worst.margin if worst else 0.0), finding.method, text))
        # One step can help several pages, and is listed for the most urgent.
        first: dict[str, Method[Any]] = {}
        for _, method, text in sorted(found, key=lambda each: each[0]):
            first.setdefault(text, method)
        return [(method, text) for text, method in first.items() if text]

    @property
    def plan(self) -> PlanSummary | None:
        plans = (finding.answer.plan for finding in self.findings if finding.is_judged and finding.answer)
        return next(filter(None, plans), None)

    @property
    def status(self) -> Status:
        """The worst of all, for the conclusion's colour."""
        return _worst(finding.status for finding in self.findings)

    @property
    def fails(self) -> bool:
        """For `--check`. A reader is shown `status`."""
        return any(finding.fails for finding in self.findings)

    @property
    def passes(self) -> bool:
        """Without a target, a project neither passes nor fails."""
        return not self.fails and any(f.is_judged and f.answer and f.answer.verdicts for f in self.findings)

    @property
    def conclusion(self) -> str:
        targets = self.targets
        met = sum(target.status is Status.MET for target in targets)
        sentences = [f"{met} of {counted(len(targets), 'target')} met."] if targets else []
        for status, lead in _LEADS.items():
            titles = [target.title for target in targets if target.status is status]
            titles += [f.method.title for f in self.findings if f.status is status and not f.targets]
            sentences += [f"{lead}: {listed(titles, len(titles))}."] if titles else []
        return " ".join(sentences) or "No target is set, so nothing is judged."

    @property
    def lines(self) -> list[str]:
        """For a terminal. The last is the conclusion."""
        lines = []
        for finding in self.findings:
            lines.append(". ".join([f"{finding.method.title}: {finding.verdict}", *finding.marks]))
            answer = finding.answer
            doubts = [verdict.doubt for verdict in answer.verdicts if verdict.doubt] if answer else []
            details = [answer.headline, *doubts, *answer.remarks, *answer.warnings] if answer else finding.problems
            lines += [f"  {detail}" for detail in details]
        if self.scope.left_out:
            lines.append(f"Not in use, and left out: {', '.join(method.title for method in self.scope.left_out)}.")
        return [*lines, f"{'Example data only: ' if self.scope.is_example else ''}{self.conclusion}"]


def _worst(statuses: Iterable[Status]) -> Status:
    found = set(statuses)
    return next((status for status in (*_LEADS, Status.MET) if status in found), Status.NO_TARGET)


class Outcomes(Protocol):
    """A solver, or a visitor's session with the outcomes that her pages show."""

    project: Project

    def outcome(self, method: Method[Any]) -> Outcome: ...


def standing_of(solver: Outcomes) -> Standing:
    scope = scope_of(solver.project)
    if not scope.covered:
        raise InputError("The project holds no data. Enter or upload a table on a method's page, and save it again.")
    return Standing(solver.project, scope, tuple(finding_of(solver, method) for method in scope.covered))


def finding_of(solver: Outcomes, method: Method[Any]) -> Finding:
    project, scope = solver.project, scope_of(solver.project)
    outcome, is_own = solver.outcome(method), method.key in scope.own
    sources = all_sources(project, method) - scope.own if is_own else set()
    if method.needs:
        # A plan's own verdict rests only on what it cannot do without.
        sources &= set(method.needs).union(*(all_sources(project, registry.load(key)) for key in method.needs))
    titles = tuple(source.title for source in scope.covered if source.key in sources)
    label = example_label(inputs_of(project, method))
    return Finding(method, outcome, outcome.answer, is_own or scope.is_example, label, titles)
