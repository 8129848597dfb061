"""The operational profile's result tables."""

import math
from dataclasses import replace

import pandas as pd

from engine.profile import ProfileResult
from reliscope.views import formats
from reliscope.views.parts import Format, ResultTable

MEASURES = {
    "weight": ("Weight", "The tool's share of the expected failures, counting a rare profile as much as a common one."),
    "gain": ("Gain", "How far mission reliability would rise if the tool never failed; rare profiles count less."),
    "rate_share": ("Rate share", "The tool's share of the summed failure rates, however long or often it runs."),
}
_RATE_ENDS = {
    "Rate, low": "The low end of the rate's 90% interval: there is a 5% chance that the rate is lower.",
    "Rate, high": "The high end of the rate's 90% interval: there is a 5% chance that the rate is higher.",
}
_CHANCE = "Chance of failure (per run)"
_CHANCE_ENDS = {
    "Per run, low": "The low end of the 90% interval of the chance of failure per run.",
    "Per run, high": "The high end of the 90% interval of the chance of failure per run.",
}


def result_tables(result: ProfileResult) -> list[ResultTable]:
    dual = formats.probability(result.dual_reliability, -math.expm1(-result.profiles["exposure"].sum()))
    meaning = (
        f"Their product, {dual}, is the dual reliability: the chance of running every profile once without a failure."
    )
    return [
        _tools(result),
        replace(_runs("Profiles", "Profile", result.profiles), help={"Reliability": meaning}),
        _runs("Activities", "Activity", result.activities),
    ]


def _tools(result: ProfileResult) -> ResultTable:
    tools = result.asts.sort_values("weight", ascending=False, kind="stable")
    ends = pd.DataFrame.from_dict(dict(result.rate_intervals), "index", columns=list(_RATE_ENDS))
    chance_ends = pd.DataFrame.from_dict(result.chance_intervals, "index", columns=list(_CHANCE_ENDS))
    frame = pd.DataFrame(
        {
            "Tool": tools.index,
            **({"Description": tools["description"]} if (tools["description"] != "").any() else {}),
            **({"Copies": tools["copies"]} if (tools["copies"] > 1).any() else {}),
            **({"Calls": tools["calls"]} if (tools["calls"] != 1).any() else {}),
            **({"Retries": tools["retries"]} if tools["retries"].any() else {}),
            **({"Failure rate (per hour)": tools["failure_rate"]} if result.depends_on_time else {}),
            **(dict(ends.reindex(tools.index).items()) if len(ends) else {}),
            **({_CHANCE: tools["chance_per_run"]} if result.split_exposure else {}),
            **(dict(chance_ends.reindex(tools.index).items()) if len(chance_ends) else {}),
            "Reliability": tools["reliability"],
            "Chance of failure": tools["unreliability"],
            **{label: tools[measure] for measure, (label, _) in MEASURES.items()},
        }
    )
    return ResultTable(
        "Tools",
        frame.reset_index(drop=True),
        {
            "Failure rate (per hour)": formats.rate,
            **dict.fromkeys((*_RATE_ENDS, *_CHANCE_ENDS), lambda rate: formats.scientific(rate, 2)),
            "Chance of failure": formats.probability,
            _CHANCE: formats.probability,
            "Copies": formats.amount,
            "Calls": formats.number,
            "Retries": formats.amount,
            "Weight": formats.percent,
            "Gain": formats.probability,
            "Rate share": formats.percent,
        },
        {
            "Reliability": "Over one run; the longest, if the tool serves several activities.",
            **dict(MEASURES.values()),
            **_RATE_ENDS,
            **_CHANCE_ENDS,
            "Copies": "All are needed. A rate or a chance per run is that of one copy; the other figures are of all.",
            "Calls": "In one run of its activity. A chance per run is that of one call; the other figures are of all.",
            "Retries": "A chance per run is that of one try; the other figures allow for the retries.",
        },
        complements={"Reliability": "Chance of failure"},
    )


def _runs(title: str, noun: str, runs: pd.DataFrame) -> ResultTable:
    frame = pd.DataFrame(
        {
            noun: runs.index,
            **({"Share of missions": runs["probability"]} if "probability" in runs else {}),
            "Duration (hours)": runs["duration"],
            "Reliability": runs["reliability"],
            "Chance of failure": runs["unreliability"],
        }
    )
    shown: dict[str, Format] = {
        "Share of missions": formats.percent,
        "Duration (hours)": formats.number,
        "Chance of failure": formats.probability,
    }
    return ResultTable(title, frame.reset_index(drop=True), shown, complements={"Reliability": "Chance of failure"})
