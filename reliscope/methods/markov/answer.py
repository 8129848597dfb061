"""The availability answer in words."""

import math

from engine.markov import MarkovResult, sensitivity
from engine.markov.analysis import why_untimed, withheld
from engine.markov.sensitivity import Measure
from engine.numeric import typed_complement
from engine.progress import Progress
from reliscope.methods.markov import wording
from reliscope.views import formats, verdicts
from reliscope.views.charts import shortened
from reliscope.views.parts import Answer, KeyFigure

# A smaller share than this is rounding, or not worth advice.
_LEAST_SAVING = 1e-6


def answer(result: MarkovResult, target: float | None) -> Answer:
    up, down = result.steady_availability, result.steady_unavailability
    allowed = "" if target is None else f"{formats.downtime_per_year(typed_complement(target))} allowed"
    figures = (
        KeyFigure(
            "Availability",
            formats.probability(up, down, against=target),
            "in the long run",
            "The share of time that the system is up, once it has been in service for long.",
        ),
        KeyFigure("Downtime a year", formats.downtime_per_year(down), allowed, "On average, of 8,760 hours."),
        KeyFigure(
            "Mission reliability",
            formats.probability(result.reliability, result.unreliability),
            "needs an MTTR" if result.untimed else f"over {formats.number(result.hours, 6)} h",
            "The chance of getting through the whole mission without going down once.",
        ),
        KeyFigure(
            "MTTF",
            formats.duration(result.mttf),
            "needs an MTTR" if result.untimed else "mean time to failure",
            "How long the system runs from its start, on average, before it first goes down.",
        ),
    )
    verdict = None
    if target is not None and not math.isnan(down):
        verdict = verdicts.at_least("Availability", target, verdicts.success(up, down, target))
    measure = sensitivity.usual_measure(result)
    action = " ".join(filter(None, (_worst_component(result, measure), _best_change(result, measure))))
    remarks = (*result.remarks, *filter(None, [why_untimed(result.untimed)]))
    return Answer(_headline(result), action, figures, verdict, remarks, tuple(filter(None, [withheld(result)])))


def _headline(result: MarkovResult) -> str:
    down = result.steady_unavailability
    if math.isnan(down):
        return "The long-run downtime could not be computed."
    if result.steady_availability == 0:
        return "Sooner or later the system stays down: nothing repairs it."
    if down == 0:
        return "In the long run the system is always up."
    if any(part.can_stay_down for part in result.components.values()):
        return f"The system can fail for good. Its chance of being down tends to {formats.percent(down)}."
    return f"The system is down about {formats.downtime_per_year(down)} a year."


def _worst_component(result: MarkovResult, measure: Measure) -> str:
    worst = result.components[sensitivity.worst_first(result, measure)[0]]
    if not getattr(result, measure) > 0:
        return ""
    name = shortened(worst.chain.name, 50)
    if measure == "unreliability":
        return f"{name} is the likeliest to fail in the mission." if len(result.components) > 1 else ""
    if len(result.components) > 1:
        total = sum(part.steady_unavailability for part in result.components.values())
        return f"{name} causes the most downtime, {formats.percent(worst.steady_unavailability / total)}."
    downtimes = worst.long_run * ~worst.chain.up
    if (downtimes > 0).sum() == 1:
        return ""
    state, share = wording.state_label(worst.chain, int(downtimes.argmax())), downtimes.max() / downtimes.sum()
    return f'The state "{state}" causes the most downtime, {formats.percent(share)}.'


def _best_change(result: MarkovResult, measure: Measure) -> str:
    """The worst component's most rewarding input, where trying them all takes only a moment."""
    model_inputs, now = (
        sensitivity.model_inputs(result, sensitivity.worst_first(result, measure)[:1]),
        getattr(result, measure),
    )
    if not sensitivity.is_quick(result, model_inputs, tries=2):
        return ""
    changes = [
        (outcome, factor, swing.model_input)
        for swing in sensitivity.swings(result, model_inputs, measure, Progress())
        for outcome, factor in ((swing.halved, 0.5), (swing.doubled, 2))
        if outcome < now * (1 - _LEAST_SAVING)
    ]
    if not changes:
        return ""
    outcome, factor, model_input = min(changes, key=lambda change: change[0])
    name = wording.input_name(model_input)
    subject = f"its {name}" if len(result.components) > len(model_input.components) else f"the {name}"
    if not model_input.parameter.description:
        subject = f"the parameter {name}"
    verb = "Halving" if factor < 1 else "Doubling"
    if model_input.is_chance:
        verb = "Raising" if factor < 1 else "Lowering"
        subject += f" to {wording.input_value(model_input, model_input.scaled(factor))}"
    if measure == "unreliability":
        before, after = formats.probability(now), formats.probability(outcome)
        return f"{verb} {subject} would cut the chance of a failed mission from {before} to {after}."
    return f"{verb} {subject} would save {formats.downtime_per_year(now - outcome)} a year."
