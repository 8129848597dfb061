"""The improvement plan, which builds on the other methods of a project."""

from engine import plan
from engine.plan.tables import ACTIONS
from engine.tables.spec import Column, Kind
from reliscope.declaration import Example, Method, Setting
from reliscope.methods.plan import answer, explanation, export, sources, tables
from reliscope.methods.plan.planning import Planning, plan_project

BUDGET = Setting(
    Column(
        "budget", "Budget", Kind.AMOUNT, "The most that the plan may cost. Without one, it costs what the targets need."
    )
)
SURE = Setting(
    Column(
        "sure",
        "Aim for a 90% chance",
        Kind.YES_NO,
        "Where inputs are uncertain, add a margin until each target is met with a chance of 90% or more. "
        "Otherwise the plan goes by the main figures.",
    )
)
TARGET = Setting(
    Column(
        "target",
        "Mission target",
        Kind.PROBABILITY,
        "A mission reliability in place of the Operational profile's target, such as 0.994. "
        "The other targets are set on their own pages.",
        above_minimum=True,
    ),
    placeholder="unchanged",
)

METHOD = Method[Planning](
    key="plan",
    order=60,
    title="Improvement plan",
    question="What is the cheapest way to meet every target, and what does this budget buy?",
    glossary="An action cuts the failures of a tool, an event or a component, gives it a spare, or repairs it faster.",
    suits="fixes and costs",
    icon=":material/savings:",
    tables=plan.TABLES,
    main_tables=(ACTIONS,),
    settings=(BUDGET, TARGET, SURE),
    examples=(
        Example(
            "Targeting system",
            "illustrative actions and costs for the tools of the published example",
            ("plan/actions.csv",),
            {"budget": "60000"},
        ),
    ),
    analyse=plan_project,
    answer=lambda planning, values: answer.answer(planning),
    result_tables=lambda planning, values: tables.result_tables(planning),
    to_json=lambda planning, values: export.to_json(planning),
    key_numbers=export.key_numbers,
    target=TARGET,
    project_example=Example(
        "Targeting system",
        "illustrative actions and costs for the project's tools, events and components",
        ("project/actions.csv",),
    ),
    explanation=explanation.TEXT,
    needs=("profile",),
    builds_on=sources.covered,
)
