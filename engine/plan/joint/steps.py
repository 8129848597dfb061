"""The Actions table as steps, each checked against the method that it acts on."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice

from engine.errors import InputError, LimitError, Problems, did_you_mean, quoted, rows_phrase
from engine.plan import limits
from engine.plan.actions import read_actions
from engine.plan.joint.components import Components
from engine.plan.joint.events import Events
from engine.plan.joint.parts import COMPONENT, EVENT, TOOL, Step
from engine.plan.joint.tools import Tools
from engine.plan.tables import CUT, FASTER_REPAIR, SPARE
from engine.progress import Progress
from engine.tables.table import Table

_COLUMN = {TOOL: "ast", EVENT: EVENT, COMPONENT: COMPONENT}
_PAGE = {TOOL: "the operational profile", EVENT: "the fault tree", COMPONENT: "Availability"}


def read_steps(
    table: Table,
    tools: Tools | None,
    events: Events | None,
    components: Components | None,
    lacking: Mapping[str, str],
    progress: Progress,
) -> tuple[list[Step], list[str]]:
    """The steps and some notes. By kind, `lacking` may say why a method is not there."""
    frame = table.frame
    if len(frame) > limits.MAX_ACTIONS:
        message = f"there are {len(frame):,} actions, and the limit is {limits.MAX_ACTIONS:,}. Keep those that matter."
        raise LimitError(table.problem(None, "", message))
    names: dict[str, Collection[str]] = {
        TOOL: tools.profile.asts.index if tools else (),
        EVENT: dict.fromkeys(events.names) if events else (),
        COMPONENT: components.result.components if components else (),
    }
    models, has_costs = {EVENT: events, COMPONENT: components}, frame["cost"].notna().any()
    problems, steps, doubled, moved = Problems(), [], [], []
    for row, cells in frame.to_dict("index").items():
        kind, *others = [kind for kind, column in _COLUMN.items() if cells[column]]
        action, effect = cells["action"] or CUT, cells["effect"]
        effect = 1.0 if action == SPARE and math.isnan(effect) else effect
        step = Step(
            kind, cells[_COLUMN[kind]], action, effect, cells["cost"], row, cells["module"], cells["description"]
        )
        homes = [each for each, known in names.items() if step.name in known]
        if kind == TOOL and not step.module and len(homes) == 1 and homes != [TOOL]:
            # Her own list may call everything a tool.
            kind, step = homes[0], replace(step, kind=homes[0])
            moved.append(row)
        if step.name not in names[kind]:
            # Finding the nearest name is slow, and only the first few are shown.
            reasons = (_unknown(each, names, lacking, events) for each in [step])
            problems.extend((table.problem(row, _COLUMN[kind], reason) for reason in reasons), 1)
        elif fault := _fault(step, others, has_costs):
            problems.add(table.problem(row, *fault))
        elif (model := models.get(kind)) and (refusal := model.refusal(step)):
            problems.add(table.problem(row, "action", refusal))
        else:
            steps.append(step)
            doubled += [row] * bool(others)
    if tools and (on_tools := [step for step in steps if step.kind == TOOL]):
        try:
            own = replace(table, frame=frame.loc[[step.row for step in on_tools]])
            tools.actions = dict(zip(on_tools, read_actions(own, tools.profile, tools.runs, progress), strict=True))
        except LimitError:
            raise
        except InputError as error:
            problems.absorb(error)
    problems.raise_any()
    note = f"{table.source}: took the action in {rows_phrase(doubled)} to be on the tool, and on no event or component."
    other = f"{table.source}: the name in {rows_phrase(moved)} is no tool, so took the event or component of that name."
    return steps, [text for text, rows in ((note, doubled), (other, moved)) if rows]


def _fault(step: Step, other_kinds: list[str], has_costs: bool) -> tuple[str, str] | None:
    """The column at fault, and what is wrong with it."""
    if other_kinds and step.kind != TOOL:
        return COMPONENT, "this row names an event too. An action is on one thing, so clear one of them."
    if step.module and step.kind != TOOL:
        return "module", f"only a tool has modules. Clear this for an action on the {step.kind}."
    if has_costs and math.isnan(step.cost):
        return "cost", "this is blank, but other actions have a cost. Enter one, or 0 if the action is free."
    if math.isnan(step.effect):
        what = "the failure rate that the cut" if step.action == CUT else "the repair time that this"
        spare = "If it is a spare, write spare in a column Action type."
        return "effect", f"this is blank. Enter the share of {what} removes, such as 40%. {spare}"
    if step.action == FASTER_REPAIR and step.effect == 1:
        return "effect", "a repair cannot take no time at all. Enter less than 100%."
    return None


def _unknown(
    step: Step, names: Mapping[str, Collection[str]], lacking: Mapping[str, str], events: Events | None
) -> str:
    name, page = quoted(step.name), _PAGE[step.kind]
    elsewhere = [kind for kind, known in names.items() if step.name in known]
    move = (
        f" It is the name of {_a(elsewhere[0])}: move it to the column {elsewhere[0].capitalize()}."
        if elsewhere
        else ""
    )
    if not len(names[step.kind]):
        reason = lacking.get(step.kind) or "is not in use"
        return f"{name} cannot be looked up, because {page} {reason}.{move or ' See to that page, or delete this row.'}"
    if step.kind == EVENT and events and step.name in events.result.tree:
        below = events.result.tree[step.name].inputs
        cure = "Name a basic event below it." if below else "Name a basic event."
        return f"{name} {'only passes on other events' if below else 'is a house'}, and has no rate of its own. {cure}"
    hint = move or f"{_nearest(step.name, names[step.kind])} Use a name from its table."
    return f"{page} has no {step.kind} {name}.{hint}"


def _nearest(name: str, known: Collection[str]) -> str:
    """However far off it is, a name shows what is wanted."""
    nearest = get_close_matches(name[:100], list(islice(known, 2000)), n=1, cutoff=0)
    return did_you_mean(name, known) or f" The nearest name is {quoted(nearest[0])}."


def _a(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
