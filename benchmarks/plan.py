"""A plan over 200 actions, beside SciPy's HiGHS on the easier problem in which the actions' gains simply add up."""

import random
from functools import partial

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.measure import best_seconds, report
from engine import plan, profile
from engine.plan import PlanResult
from engine.tables import Table, read_tables

TOOLS, ACTIVITIES, ACTIONS = 100, 20, 200
# HiGHS is stopped here, so in the hardest case its time is only a lower bound.
PEER_SECONDS = 3
# The typical failure rate, the number of profiles, and for costs that follow the rate saved, what is added to each.
# With nothing added, all actions are equally good buys, which is the hardest case.
CASES = ((1e-4, 3, None), (1e-4, 50, None), (1e-2, 5, None), (1e-4, 3, 1000), (1e-4, 1, 0))


def problem(rate: float, profiles: int, surcharge: float | None) -> tuple[list[Table], profile.ProfileResult]:
    draw = random.Random(1)
    rates = [rate * draw.uniform(0.1, 2) for _ in range(TOOLS)]
    tools = "activity,ast,failure_rate\n" + "".join(f"a{n % ACTIVITIES},t{n},{r:.6e}\n" for n, r in enumerate(rates))
    paths = (" > ".join(f"a{n}" for n in draw.sample(range(ACTIVITIES), 15)) for _ in range(profiles))
    usage = "profile,probability,steps\n" + "".join(f"P{n},{1 / profiles},{path}\n" for n, path in enumerate(paths))
    actions = "tool,action,effect,cost\n"
    for n in range(ACTIONS):
        effect = round(draw.uniform(0.1, 0.9), 2)
        saved = effect * rates[n % TOOLS] / rate
        cost = draw.uniform(1000, 20_000) if surcharge is None else surcharge + 10_000 * saved
        actions += f"t{n % TOOLS},{'cut' if n % 5 else 'spare'},{effect:.2f},{cost:.0f}\n"
    base = profile.analyse(read_tables([("tools.csv", tools.encode()), ("uses.csv", usage.encode())], profile.TABLES))
    return list(read_tables([("actions.csv", actions.encode())], plan.TABLES)), base


def additive_plan(result: PlanResult, budget: float) -> object:
    per_tool = np.array([[action.tool == f"t{n}" for action in result.actions] for n in range(TOOLS)])
    rules = [LinearConstraint(per_tool, ub=1), LinearConstraint([action.cost for action in result.actions], ub=budget)]
    gains = result.gains / result.gains.max()
    options = {"mip_rel_gap": 0, "time_limit": PEER_SECONDS}
    return milp(-gains, constraints=rules, integrality=1, bounds=Bounds(0, 1), options=options)


def main() -> bool:
    met = []
    for rate, profiles, surcharge in CASES:
        tables, base = problem(rate, profiles, surcharge)
        budget, target = 300_000.0, 1 - 0.65 * base.unreliability
        solvers = [partial(plan.analyse, tables, base, *goal) for goal in ((budget, None), (None, target))]
        results = [solve() for solve in solvers]
        *seconds, peer = best_seconds(*solvers, partial(additive_plan, results[0], budget), repeats=3)
        costs = "" if surcharge is None else f", costs follow gains + {surcharge}"
        case = f"R = {base.reliability:.3f}, {profiles} profiles{costs}"
        for name, result, ours in zip(("budget", "target"), results, seconds, strict=True):
            figure = f"{ours * 1000:.0f} ms, {ours / peer:.1f} × HiGHS, {_proof(result)}"
            met.append(report(f"{ACTIONS} actions, {case}, {name}", figure, "under 1 s", ours < 1))
    return all(met)


def _proof(result: PlanResult) -> str:
    if result.bound is None or result.plan is None:
        return "proven best"
    return f"gap {1 - result.bound / (result.plan.cost if result.seeks_cheapest else result.plan.unreliability):.1e}"


if __name__ == "__main__":
    raise SystemExit(not main())
