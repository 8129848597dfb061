"""The fault-tree method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine import fault_tree
from engine.errors import InputError
from engine.fault_tree import FaultTreeResult
from engine.fault_tree.causes import shared_links
from engine.fault_tree.dynamic.galileo import galileo_table, looks_like_galileo
from engine.fault_tree.editing import starter_table
from engine.fault_tree.limits import MAX_LISTED_CUT_SETS
from engine.fault_tree.open_psa.document import looks_like_xml
from engine.fault_tree.open_psa.reading import open_psa_table
from engine.fault_tree.result import MEASURES
from engine.fault_tree.sampling import events_that_count, sample_tree
from engine.fault_tree.tables import BLOCKS, TREE
from engine.fault_tree.tree import SETTING_QUESTION, top_candidates
from engine.links import FAILURE_PROBABILITY, FAILURE_RATE
from engine.progress import Progress
from engine.tables.editing import blank_table
from engine.tables.raw import RawTable
from engine.tables.reading import JointImporter
from engine.tables.spec import Column, Kind
from engine.tables.table import Table
from reliscope.declaration import BAD_SETTING, PROJECT_EXAMPLE, Example, Interval, LinkColumn, Method, Setting, Values
from reliscope.methods.fault_tree import answer, explanation, tables
from reliscope.views import uncertainty

_LISTED_BY_DEFAULT = 100

ALLOCATE = Setting(
    Column(
        "allocate",
        "Accepted probability",
        Kind.PROBABILITY,
        "The highest chance of the top event that you accept, such as 0.03. It is the target, and is shared out "
        "among the events.",
        above_minimum=True,
    ),
    verdict_only=True,
)
HOURS = Setting(
    Column(
        "hours",
        "Mission time (h)",
        Kind.TIME,
        "How many hours the system runs: a year unless you say otherwise. 30 days works too. "
        "Events with a fixed probability ignore it.",
        required=True,
    ),
    default="8760",
)
TOP = Setting(
    Column("top", "Top event", Kind.TEXT, "The gate to analyse. By default, the one that no other gate uses."),
    labels={"": "the gate that no other uses"},
    options=lambda found: [name for table in found for name in top_candidates(table)],
    follows_data=True,
)
CUT_SETS = Setting(
    Column(
        "cut_sets",
        "Cut sets to list",
        Kind.WHOLE,
        f"How many of the likeliest minimal cut sets to list: {_LISTED_BY_DEFAULT} by default. All are counted.",
        maximum=MAX_LISTED_CUT_SETS,
    ),
    default=str(_LISTED_BY_DEFAULT),
    # Its place is beside the list, but a value that stops the analysis must stay within reach.
    shown=lambda texts: not (texts["cut_sets"].isdecimal() and float(texts["cut_sets"]) <= MAX_LISTED_CUT_SETS),
)
ENDS = Setting(
    Column(
        "ends",
        "Last blocks needed",
        Kind.CHOICE,
        "For a block diagram in which several blocks have none after them: whether any one is enough.",
        choices=(("any",), ("all",)),
    ),
    labels={"any": "any one is enough", "all": "all are needed"},
    follows_data=True,
    shown=lambda texts: bool(texts["ends"]),
)
HISTOGRAM = Setting(
    Column(
        "histogram",
        "Histograms are read",
        Kind.CHOICE,
        "For an Open-PSA model. In the standard a bin's width is its chance; in SCRAM a bin is a range of values.",
        choices=(("standard",), ("scram",)),
    ),
    labels={"standard": "as the standard does", "scram": "as SCRAM does"},
    follows_data=True,
    shown=lambda texts: bool(texts["histogram"]),
)


def _shared_link_setting(name: str, label: str, meaning: str) -> Setting:
    return Setting(
        Column(name, label, Kind.TEXT, f'In a project: links such as "tool: Search" whose events {meaning}, or all.'),
        options=lambda found: [link for table in found for link in shared_links(table)],
        several=True,
        follows_data=True,
    )


ONE_FAILURE = _shared_link_setting("one_failure", "Linked events that are one failure", "always occur together")
COPIES = _shared_link_setting("separate_copies", "Linked events that are separate copies", "fail independently")


def _analyse(found: Sequence[Table], values: Values, progress: Progress) -> FaultTreeResult:
    listed = _LISTED_BY_DEFAULT if values["cut_sets"] is None else int(values["cut_sets"])
    options = {each.name: values[each.name] for each in (ENDS, HISTOGRAM)}
    for setting in (ONE_FAILURE, COPIES):
        options[setting.name] = tuple(filter(None, map(str.strip, (values[setting.name] or "").split(";"))))
    try:
        return fault_tree.analyse(
            found, values["hours"], values["top"], values["allocate"], listed, progress, **options
        )
    except InputError as error:
        if error.problems[0].kind != SETTING_QUESTION:
            raise
        # The file is sound, so it loads, and the page asks.
        raise InputError(replace(error.problems[0], kind=BAD_SETTING)) from None


def _imported(files: Sequence[tuple[str, bytes]]) -> list[RawTable]:
    """All the XML files are one model."""
    parts = [file for file in files if looks_like_xml(file[1])]
    return [galileo_table(*file) for file in files if file not in parts] + ([open_psa_table(parts)] if parts else [])


def _key_numbers(result: FaultTreeResult) -> dict[str, float | None]:
    numbers = {name: getattr(result, name) for name in ("probability", "reliability", "mttf", "cut_set_count")}
    # A bound must not pass for the figure.
    numbers |= dict.fromkeys(numbers if result.is_truncated else ())
    return numbers | ({"lower_bound": result.bounds.lower, "upper_bound": result.bounds.upper} if result.bounds else {})


def _to_json(result: FaultTreeResult, values: Values) -> dict[str, Any]:
    allocation, numbers = result.allocation, _key_numbers(result)
    by_order = result.cut_sets_by_order
    return {
        "top": result.top,
        "hours": result.hours,
        "probability": numbers["probability"],
        "reliability": numbers["reliability"],
        "probability_bounds": result.bounds and result.bounds._asdict(),
        "failure_intensity": result.failure_intensity,
        "mttf": result.mttf,
        "longest_mission": result.longest_mission,
        "cut_set_count": numbers["cut_set_count"],
        "cut_sets_by_order": {str(order): count for order, count in by_order.items()}
        if not result.is_truncated
        else None,
        "cut_sets": [{"events": cut.events, "probability": cut.probability} for cut in result.cut_sets],
        "events": result.events[["probability", *MEASURES]].to_dict("index"),
        "dynamic_modules": {
            name: {
                "probability": result.events.at[name, "probability"],
                "states": module.states,
                "events": result.inner_events.loc[list(module.rates), ["criticality"]].to_dict("index"),
            }
            for name, module in result.modules.items()
        },
        "allocation": dict(allocation.limits) if allocation else None,
        "allocated_probability": allocation.probability if allocation else None,
    }


METHOD = Method[FaultTreeResult](
    key="fault_tree",
    order=30,
    title="Fault tree",
    question="Which failures combine into the worst event, and how good must each module be?",
    glossary="The top event is the failure that you fear. A cut set is a combination of events that causes it.",
    icon=":material/account_tree:",
    tables=fault_tree.TABLES,
    main_tables=(TREE, BLOCKS),
    alternatives=(TREE, BLOCKS),
    suits="causes of a failure",
    settings=(ALLOCATE, HOURS, TOP, CUT_SETS, ENDS, HISTOGRAM, ONE_FAILURE, COPIES),
    examples=(
        Example(
            "Six modules",
            "the published tree of Cristescu, Ciovică and Ciovică, with illustrative probabilities",
            ("fault_tree/six_modules.csv",),
            {"allocate": "0.03"},
        ),
        Example(
            "Triple modular redundancy",
            "three channels and a voter (TMR), with illustrative rates",
            ("fault_tree/tmr.csv",),
            {"allocate": "0.01", "hours": "100"},
        ),
        Example(
            "Online shop",
            "an illustrative system with a shared service and a common cause",
            ("fault_tree/online_shop.csv",),
            {"allocate": "0.01", "hours": "720"},
        ),
        Example(
            "Failover and spares",
            "an illustrative service with a standby database, a watchdog and a shared reserve",
            ("fault_tree/failover.csv",),
            {"allocate": "0.03", "hours": "720"},
        ),
        Example(
            "Block diagram",
            "an illustrative web service, as blocks",
            ("fault_tree/web_service_blocks.csv",),
            {"allocate": "0.05", "hours": "720"},
        ),
    ),
    analyse=_analyse,
    answer=lambda result, values: answer.answer(result),
    result_tables=lambda result, values: tables.result_tables(result),
    to_json=_to_json,
    key_numbers=_key_numbers,
    target=ALLOCATE,
    accepts=tuple(
        LinkColumn(table, column, quantity)
        for table in (TREE, BLOCKS)
        for column, quantity in (("failure_rate", FAILURE_RATE), ("probability", FAILURE_PROBABILITY))
    ),
    interval=Interval(
        lambda result, found, progress: sample_tree(result, found[0], progress),
        lambda _: "the top event's probability",
        lambda accepted: lambda success, failure: answer.is_within(failure, accepted),
        of_failure=True,
        keys=("reliability", "probability"),
        own_inputs=lambda result: [
            each for name in sorted(events_that_count(result)) if (each := result.tree[name].deviate)
        ],
    ),
    prepare_page=lambda result: (result.element_probabilities, result.parents),
    project_example=Example(
        PROJECT_EXAMPLE,
        "an illustrative tree over the project's tools, spares and components",
        ("project/fault_tree.csv",),
        {"hours": "720", "allocate": "0.03"},
    ),
    explanation=explanation.TEXT + uncertainty.EXPLANATION,
    blank=lambda spec: starter_table() if spec == TREE else blank_table(spec),
    own_format="Open-PSA/Galileo",
    import_file=JointImporter(lambda data: looks_like_xml(data) or looks_like_galileo(data), _imported),
)
