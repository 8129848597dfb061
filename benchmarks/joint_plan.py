"""One plan over three linked methods, beside SciPy's HiGHS on the easier problem in which the gains simply add up."""

import random
from functools import partial

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.measure import best_seconds, report
from engine.progress import Progress
from engine.project import Entry, Inputs, Project
from reliscope import registry
from reliscope.methods.plan.planning import Planning, plan_project
from reliscope.projects.outcome import Outcome
from reliscope.projects.solving import Solver

PEER_SECONDS = 3
# The actions, how many are alternatives for one part, and the seconds allowed.
CASES = ((30, 1, 2), (30, 2, 2), (200, 1, 10), (200, 2, 10))
# The share of the way from today to the best possible at which each target lies.
REACH = 0.6


def inputs(key: str, *texts: str, **settings: str) -> Inputs:
    files = [(f"{key}{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return Inputs(
        tuple(Entry(raw.renumbered()) for raw in registry.find_in_files(files, [registry.load(key)])), settings
    )


def linked_project(actions: int, alternatives: int, seed: int) -> Project:
    """Half of the parts are tools. The tree and the equipment take rates from them."""
    draw, parts = random.Random(seed), actions // alternatives
    tools = [f"t{n}" for n in range(parts // 2)]
    events, units = ([f"{letter}{n}" for n in range(start, parts - len(tools), 2)] for start, letter in enumerate("ec"))
    rates = "Tool,Failure rate\n" + "".join(f"{t},{draw.uniform(0.2, 2) * 4e-3 / len(tools):.3e}\n" for t in tools)
    usage = "Profile,Probability,Steps\n" + "".join(
        f"P{n},0.25,{' > '.join(draw.sample(tools, 2 * len(tools) // 3))}\n" for n in range(4)
    )
    leaves = {f"{t} fails": f",tool: {t}" for t in tools} | {e: f"{draw.uniform(0.1, 1) / parts:.4f}," for e in events}
    cuts = {f"g{n}": draw.sample(list(leaves), draw.choice([2, 2, 3])) for n in range(len(leaves))}
    tree = f"Name,Type,Inputs,Probability,Failure rate\nTop,or,{'; '.join([*cuts, *events[::3]])},,\n"
    # A large tree shares events only between neighbours, as real ones do.
    if len(leaves) > 30:
        names = draw.sample(list(leaves), len(leaves))
        cuts = {gate: draw.sample(names[max(n - 4, 0) : n + 4], 2) for n, gate in enumerate(cuts)}
    tree += "".join(f"{gate},and,{'; '.join(below)},,\n" for gate, below in cuts.items())
    tree += "".join(f"{name},event,,{cells}\n" for name, cells in leaves.items())
    equipment = "Component,Failure rate,MTTR (h)\n" + "".join(
        f"{c},{f'tool: {draw.choice(tools)}' if n % 2 else '0.0002'},{draw.randint(2, 12)}\n"
        for n, c in enumerate(units)
    )
    rows = [*(f"{t},,,cut" for t in tools), *(f",{e},,cut" for e in events), *(f",,{c},faster repair" for c in units)]
    table = "Tool,Event,Component,Action,Effect,Cost\n"
    for row in rows * alternatives:
        effect = draw.randint(20, 90)
        table += f"{row},{effect}%,{round(effect * draw.uniform(40, 160))}\n"
    methods = {
        "profile": inputs("profile", rates, usage, hours="8"),
        "fault_tree": inputs("fault_tree", tree, hours="200", top="Top"),
        "markov": inputs("markov", equipment),
        "plan": inputs("plan", table),
    }
    return with_targets(Project(methods))


def with_targets(project: Project) -> Project:
    joint = solved(project).result.joint
    for key, setting in (("profile", "target"), ("fault_tree", "allocate"), ("markov", "target")):
        allowed = (1 - REACH) * joint.now.figures[key].failure + REACH * joint.plan.figures[key].failure
        target = f"{allowed if key == 'fault_tree' else 1 - allowed:.8f}"
        project = project.with_inputs(key, project.inputs[key].with_setting(setting, target))
    return project


def solved(project: Project) -> Outcome:
    outcome = Solver(project).outcome(registry.load("plan"))
    if outcome.error:
        raise outcome.error
    return outcome


def additive_plan(planning: Planning) -> object:
    joint, steps = planning.joint, planning.joint.project.steps
    slots = np.array([[step.slot == slot for step in steps] for slot in dict.fromkeys(step.slot for step in steps)])
    needed = [1 - joint.plan.figures[key].failure / joint.now.figures[key].failure for key in planning.prevented_alone]
    rules = [LinearConstraint(slots, ub=1), LinearConstraint(np.array([*planning.prevented_alone.values()]), lb=needed)]
    options = {"mip_rel_gap": 0, "time_limit": PEER_SECONDS}
    return milp([step.cost for step in steps], constraints=rules, integrality=1, bounds=Bounds(0, 1), options=options)


def main() -> bool:
    met = []
    for actions, alternatives, allowed in CASES:
        for seed in (1, 2):
            outcome = solved(linked_project(actions, alternatives, seed))
            plan = outcome.result.joint.plan
            search = partial(plan_project, outcome.tables, outcome.values, Progress())
            ours, peer = best_seconds(search, partial(additive_plan, outcome.result), repeats=2)
            proof = "proven" if plan.proven else "gap unknown" if plan.gap is None else f"gap {plan.gap:.2%}"
            is_met = ours < allowed and (plan.proven if actions <= 30 else plan.gap is not None)
            case = f"{actions} actions, {alternatives} for each part, seed {seed}"
            met.append(report(case, f"{ours:.2f} s, {ours / peer:.1f} × HiGHS, {proof}", f"under {allowed} s", is_met))
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
