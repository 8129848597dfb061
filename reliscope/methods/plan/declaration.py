"""The improvement plan, which builds on the operational profile."""

from collections.abc import Sequence
from typing import Any

from engine import plan
from engine.plan import PlanResult
from engine.plan.tables import ACTIONS
from engine.progress import Progress
from engine.tables.spec import Column, Kind
from engine.tables.table import Table
from reliscope.declaration import Example, Method, Setting, Values
from reliscope.methods.plan import answer, explanation, tables

BUDGET = Setting(
    Column("budget", "Budget", Kind.AMOUNT, "Find the most reliable plan that costs at most this."),
    replaces=("target",),
)
TARGET = Setting(
    Column(
        "target",
        "Or a target",
        Kind.PROBABILITY,
        "In place of a budget: find the cheapest plan with at least this mission reliability, such as 0.994. "
        "With neither, the target of the Operational profile applies.",
        above_minimum=True,
    ),
    replaces=("budget",),
)


def _analyse(given: Sequence[Table], values: Values, progress: Progress) -> PlanResult:
    profile = values["profile"]
    target = values["target"] or profile.values["target"] or None
    return plan.analyse(given, profile.result, values["budget"], target, progress)


def _to_json(result: PlanResult, values: Values) -> dict[str, Any]:
    chosen = result.plan
    return {
        "now": {"reliability": result.now.reliability, "unreliability": result.now.unreliability},
        "plan": chosen
        and {
            "cost": chosen.cost,
            "reliability": chosen.reliability,
            "unreliability": chosen.unreliability,
            "actions": [
                {"ast": a.tool, "module": a.module, "spare": a.is_spare, "effect": a.effect, "cost": a.cost}
                for a in sorted(chosen.actions, key=lambda action: action.row)
            ],
            "proven": result.proven,
            "bound": result.bound,
        },
        "tool_rates": dict(result.tool_rates),
        "tool_chances": dict(result.tool_chances),
        "needed_cuts": [{"top_tools": len(needed.tools), "cut": needed.cut} for needed in result.needed_cuts],
    }


def _key_numbers(result: PlanResult) -> dict[str, float | None]:
    chosen = result.plan
    after = {name: getattr(chosen, name) if chosen else None for name in ("cost", "reliability", "unreliability")}
    return {"reliability_now": result.now.reliability, **after}


METHOD = Method[PlanResult](
    key="plan",
    order=60,
    title="Improvement plan",
    question="With this budget, what do we fix?",
    glossary="An action cuts the failure rate of a tool from the Operational profile, or gives it a spare. "
    "Actions on one tool are alternatives, unless on different modules.",
    suits="possible fixes with their costs",
    icon=":material/savings:",
    tables=plan.TABLES,
    main_tables=(ACTIONS,),
    settings=(BUDGET, TARGET),
    examples=(
        Example(
            "Targeting system",
            "illustrative actions and costs for the tools of the published example",
            ("plan/actions.csv",),
            {"budget": "60000"},
        ),
    ),
    analyse=_analyse,
    answer=lambda result, values: answer.answer(result, result.target is not None and values["target"] is None),
    result_tables=lambda result, values: tables.result_tables(result),
    to_json=_to_json,
    key_numbers=_key_numbers,
    target=TARGET,
    explanation=explanation.TEXT,
    needs=("profile",),
)
