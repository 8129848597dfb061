"""The table of candidate actions."""

from engine.plan.shapes import described_actions
from engine.tables import scope
from engine.tables.spec import Column, Kind, Shape, TableSpec

CUT, SPARE, FASTER_REPAIR = "cut", "spare", "faster repair"

ACTIONS = TableSpec(
    key="actions",
    title="Actions",
    description=(
        "One row per thing that you could do to a tool, an event or a component. Actions on the same one exclude "
        "each other, unless they are on different modules or only one is a faster repair."
    ),
    columns=(
        Column(
            "ast",
            "Tool",
            Kind.TEXT,
            "A tool of the operational profile.",
            aliases=("application software tool", "software tool", "application", "software"),
            required=True,
            alternatives=("event", "component"),
        ),
        Column(
            "module",
            "Module",
            Kind.TEXT,
            "One module of that tool. A blank is the whole tool.",
            aliases=("software module",),
        ),
        Column(
            "event",
            "Event",
            Kind.TEXT,
            "Or a basic event of the fault tree.",
            aliases=("basic event", "fault tree event"),
        ),
        Column(
            "component", "Component", Kind.TEXT, "Or a component of Availability.", aliases=("availability component",)
        ),
        Column(
            "action",
            "Action",
            Kind.CHOICE,
            "A cut lowers the failure rate, a spare takes over when the first copy fails, and a faster repair lowers "
            "the MTTR. A blank is a cut.",
            aliases=("action type", "kind of action"),
            choices=(
                (CUT, "cut rate", "rate cut", "reduce", "reduce rate", "reduction", "fix", "improve"),
                (SPARE, "add spare", "add a spare", "standby", "backup"),
                (
                    FASTER_REPAIR,
                    "quicker repair",
                    "repair faster",
                    "cut MTTR",
                    "reduce MTTR",
                    "lower MTTR",
                    "shorter repair",
                ),
            ),
        ),
        Column(
            "effect",
            "Effect",
            Kind.PROBABILITY,
            "For a cut, the share of the failure rate that goes, such as 40%; for a faster repair, that of the MTTR. "
            "For a spare, the share of failures that it can take over; a blank is all of them.",
            aliases=(
                "cut",
                "rate cut",
                "reduction",
                "rate reduction",
                "failure rate reduction",
                "improvement",
                "expected reduction",
                "expected improvement",
                "risk reduction",
            ),
            worse="low",
        ),
        Column(
            "cost",
            "Cost",
            Kind.AMOUNT,
            "What the action costs, in any one unit, such as a currency or days of work.",
            aliases=("price", "estimated cost", "effort", "estimate", "cost estimate"),
            worse="high",
        ),
        Column(
            "description",
            "Description",
            Kind.TEXT,
            "What would be done, in your own words.",
            aliases=("action name", "work", "name"),
        ),
        *scope.COLUMNS,
    ),
    # A log of incidents can have a Component and an Action too, but has no Cost.
    needs=(("action", "effect"), ("cost", "ast")),
    shapes=(Shape("actions that are described in words", described_actions),),
    starter=(("Tool", "Effect", "Cost"), ("Search", "40%", "5000")),
)

TABLES = (ACTIONS,)
