"""The fault tree's result tables."""

import math

import pandas as pd

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.laws import Law
from engine.fault_tree.result import Allocation
from reliscope.methods.fault_tree.answer import bounds_text, is_within
from reliscope.methods.fault_tree.wording import count_text, cut_set_text, some
from reliscope.views import formats
from reliscope.views.parts import Format, ResultTable

MEASURES = {
    "criticality": (
        "Criticality",
        "How far the top event's chance would fall without this event.",
    ),
    "fussell_vesely": ("Fussell–Vesely", "The share of the top event's chance in which this event's cut sets occur."),
    "birnbaum": ("Birnbaum", "The chance that the rest of the system is in a state where this event decides."),
    "raw": ("RAW", "Risk achievement worth: how many times likelier the top event is once this event has occurred."),
    "rrw": ("RRW", "Risk reduction worth: how many times rarer the top event would be without this event."),
}
SHARES = ("criticality", "fussell_vesely")


def result_tables(result: FaultTreeResult) -> list[ResultTable]:
    return [
        cut_sets(result),
        *([importance(result)] if result.probability is not None and not result.is_truncated else []),
        *([modules(result), inner_events(result)] if result.modules else []),
        *([allocation(result, result.allocation)] if result.allocation else []),
        *([over_time(result)] if result.timeline else []),
    ]


def measure_format(measure: str) -> Format:
    return formats.percent if measure in SHARES else _signed_probability if measure == "birnbaum" else formats.number


def cut_sets(result: FaultTreeResult) -> ResultTable:
    frame = pd.DataFrame(
        {
            "Events that occur together": [cut_set_text(cut.events) for cut in result.cut_sets],
            "Order": [len(cut.events) for cut in result.cut_sets],
        }
    )
    if result.probability is not None:
        frame["Probability"] = [cut.probability for cut in result.cut_sets]
        frame["Share"] = frame["Probability"] / (result.probability or math.nan)
    if result.bounds:
        del frame["Share"]
    frame["Remark"] = [_remark(result, cut.events) for cut in result.cut_sets]
    title = "Minimal cut sets"
    if result.is_truncated:
        title = f"The {len(frame):,} leading minimal cut sets that were found"
    elif len(frame) < result.cut_set_count:
        which = "smallest" if result.probability is None else "likeliest"
        title = f"The {len(frame):,} {which} of {count_text(result.cut_set_count)} minimal cut sets"
    explanations = {
        "Order": "How many events the set holds.",
        "Share": "Of the top event's probability. Sets can occur together, so the shares can add up to over 100%.",
    }
    return ResultTable(title, frame, {"Probability": formats.probability, "Share": formats.percent}, explanations)


def _remark(result: FaultTreeResult, events: tuple[str, ...]) -> str:
    if dynamic := [name for name in events if name in result.modules]:
        return "A dynamic module" if len(events) == 1 else f"With the dynamic module {some(dynamic)}"
    return "Single point of failure" if len(events) == 1 else ""


def modules(result: FaultTreeResult) -> ResultTable:
    rows = [
        (name, some(list(module.rates), 6), module.states, result.events.at[name, "probability"])
        for name, module in result.modules.items()
    ]
    chance = "Probability, at most" if any(each.depends_on_order for each in result.modules.values()) else "Probability"
    return ResultTable(
        "Dynamic modules: where the order of failures matters",
        pd.DataFrame(rows, columns=["Module", "Its events", "States", chance]),
        {chance: formats.probability, "States": "{:,}".format},
        {"States": "Of the Markov chain that solves it. Elsewhere the whole module counts as one event."},
    )


def inner_events(result: FaultTreeResult) -> ResultTable:
    events = result.inner_events.sort_values("criticality", ascending=False, kind="stable").reset_index()
    return ResultTable(
        "Events in the dynamic modules",
        events.set_axis(["Event", "Module", "Failure rate (per hour)", "Criticality"], axis="columns"),
        {"Failure rate (per hour)": formats.rate, "Criticality": _signed_share},
        {"Criticality": f"{MEASURES['criticality'][1]} Blank in a module that is too large to solve for each event."},
    )


def _signed_share(share: float) -> str:
    """An early failure can keep a priority gate from occurring."""
    return f"-{formats.percent(-share)}" if share < 0 else formats.percent(share)


def importance(result: FaultTreeResult) -> ResultTable:
    events = result.events.sort_values(["criticality", "birnbaum"], ascending=False, kind="stable")
    frame = pd.DataFrame(
        {
            "Event": events.index,
            "Probability": events["probability"],
            **{label: events[measure] for measure, (label, _) in MEASURES.items()},
        }
    )
    shown = {label: measure_format(measure) for measure, (label, _) in MEASURES.items()}
    shown["Probability"] = formats.probability
    title = "Importance of the events" + (", with each dynamic module as one" if result.modules else "")
    return ResultTable(title, frame.reset_index(drop=True), shown, dict(MEASURES.values()))


def _signed_probability(value: float) -> str:
    """Under negation an event can make the top event less likely."""
    return f"-{formats.probability(-value)}" if value < 0 else formats.probability(value)


def allocated_events(result: FaultTreeResult, allocated: Allocation) -> pd.DataFrame:
    """The events that have a limit, the furthest over it first."""
    events = result.events.assign(allowed=pd.Series(allocated.limits)).dropna(subset="allowed")
    events["excess"] = events["probability"] / events["allowed"]
    events["is_key"] = events["smallest_order"] == events["smallest_order"].min()
    events["is_over"] = [
        q > 0 and not is_within(q, a) for q, a in zip(events["probability"], events["allowed"], strict=True)
    ]
    return events.sort_values(["excess", "allowed"], ascending=[False, True], kind="stable")


def allocation(result: FaultTreeResult, allocated: Allocation) -> ResultTable:
    events = allocated_events(result, allocated)
    frame = pd.DataFrame(
        {
            "Event": events.index,
            "Allowed probability": events["allowed"],
            "Required reliability": 1 - events["allowed"],
            "Probability today": events["probability"],
            "Status": list(map(_status, events["excess"], events["is_over"])),
            "Key": events["is_key"].map({True: "key module", False: ""}),
        }
    )
    rates = [_allowed_rate(result, name, allowed) for name, allowed in events["allowed"].items()]
    if not all(map(math.isnan, rates)):
        frame.insert(3, "Allowed rate (per hour)", rates)
    return ResultTable(
        "Allocation",
        frame.reset_index(drop=True),
        {
            "Allowed rate (per hour)": formats.rate,
            "Allowed probability": formats.probability,
            "Probability today": formats.probability,
        },
        {"Key": "A key module is in a cut set of the lowest order, and so has the strictest limit."},
        complements={"Required reliability": "Allowed probability"},
    )


def _status(excess: float, is_over: bool) -> str:
    if not is_over:
        return "no value yet" if math.isnan(excess) else "within"
    return f"{formats.number(excess)} × the limit" if excess >= 1.01 else "just over the limit"


def _allowed_rate(result: FaultTreeResult, name: str, allowed: float) -> float:
    """λ = −ln(1 − q)/t, for an event that has a failure rate and nothing else."""
    law = result.causes.laws[name]
    if law is None or law != Law(failure_rate=law.failure_rate):
        return math.nan
    return -math.log1p(-allowed) / result.hours if allowed < 1 and result.hours else math.inf


def allocation_text(result: FaultTreeResult, allocated: Allocation) -> str:
    events = allocated_events(result, allocated)
    if events.empty:
        return "No event is in a cut set, so there is nothing to allocate."
    keys = events.index[events["is_key"]].tolist()
    over = events.index[events["is_over"]].tolist()
    sentences = [
        f"The accepted probability of {formats.target(allocated.accepted)} is shared out as a limit for each event.",
        f"With every event at its limit, the top event's probability is {formats.probability(allocated.probability)}.",
        f"The key {'module' if len(keys) == 1 else 'modules'}, with the strictest limit: {some(keys)}.",
    ]
    if over:
        sentences.append(f"Over the limit today: {some(over, 5)}.")
    if over and result.probability is not None and is_within(result.probability, allocated.accepted):
        sentences.append("The target is met all the same, because other events leave room.")
    return " ".join(sentences)


def over_time(result: FaultTreeResult) -> ResultTable:
    intensity, reliability = result.failure_intensity, result.reliability
    has_life = not result.why_no_lifetime
    rows = [
        (
            "Probability of the top event, Q",
            bounds_text(result.bounds) if result.bounds else formats.probability(result.probability, reliability),
        ),
        (
            "Reliability, 1 − Q" if has_life else f"Chance of no top event, 1 − Q{', at least' * bool(result.bounds)}",
            formats.probability(reliability, result.probability),
        ),
        ("Failure intensity (per hour)", formats.rate(intensity)),
    ]
    if has_life:
        rate = intensity / reliability if intensity is not None and reliability else None
        rows += [("Failure rate (per hour)", formats.rate(rate)), ("MTTF", formats.duration(result.mttf))]
    if result.longest_mission is not None:
        rows.append(("Longest mission within the target", formats.duration(result.longest_mission, at_most=True)))
    return ResultTable(f"After {formats.duration(result.hours)}", pd.DataFrame(rows, columns=["Figure", "Value"]))
