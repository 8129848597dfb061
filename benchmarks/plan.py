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
# The typical failure rate, the number of profiles, and whether costs follow the gains, which is the hard case.
CASES = ((1e-4, 3, False), (1e-4, 3, True), (1e-4, 50, False), (1e-2, 5, False))


def problem(rate: float, profiles: int, correlated: bool) -> tuple[list[Table], profile.ProfileResult]:
    draw = random.Random(1)
    rates = [rate * draw.uniform(0.1, 2) for _ in range(TOOLS)]
    tools = "activity,ast,failure_rate\n" + "".join(f"a{n % ACTIVITIES},t{n},{r:.6e}\n" for n, r in enumerate(rates))
    paths = (" > ".join(f"a{n}" for n in draw.sample(range(ACTIVITIES), 15)) for _ in range(profiles))
    usage = "profile,probability,steps\n" + "".join(f"P{n},{1 / profiles},{path}\n" for n, path in enumerate(paths))
    actions = "tool,action,effect,cost\n"
    for n in range(ACTIONS):
        effect = draw.uniform(0.1, 0.9)
        cost = 1000 + 10_000 * effect * rates[n % TOOLS] / rate if correlated else draw.uniform(1000, 20_000)
        actions += f"t{n % TOOLS},{'cut' if n % 5 else 'spare'},{effect:.2f},{cost:.0f}\n"
    base = profile.analyse(read_tables([("tools.csv", tools.encode()), ("uses.csv", usage.encode())], profile.TABLES))
    return list(read_tables([("actions.csv", actions.encode())], plan.TABLES)), base


def additive_plan(result: PlanResult, budget: float) -> object:
    per_tool = np.array([[action.tool == f"t{n}" for action in result.actions] for n in range(TOOLS)])
    rules = [LinearConstraint(per_tool, ub=1), LinearConstraint([action.cost for action in result.actions], ub=budget)]
    gains = result.gains / result.gains.max()
    return milp(-gains, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})


def main() -> bool:
    met = []
    for rate, profiles, correlated in CASES:
        tables, base = problem(rate, profiles, correlated)
        budget, target = 300_000.0, 1 - 0.65 * base.unreliability
        solvers = [partial(plan.analyse, tables, base, *goal) for goal in ((budget, None), (None, target))]
        results = [solve() for solve in solvers]
        *seconds, peer = best_seconds(*solvers, partial(additive_plan, results[0], budget), repeats=3)
        case = f"R = {base.reliability:.3f}, {profiles} profiles{', costs follow gains' if correlated else ''}"
        for name, result, ours in zip(("budget", "target"), results, seconds, strict=True):
            figure = f"{ours * 1000:.0f} ms, {ours / peer:.1f} × HiGHS, {_proof(result)}"
            met.append(report(f"{ACTIONS} actions, {case}, {name}", figure, "under 1 s", ours < 1))
    return all(met)


def _proof(result: PlanResult) -> str:
    if result.bound is None or result.plan is None:
        return "proven best"
    return f"gap {1 - result.bound / (result.plan.cost if result.seeks_cheapest else result.plan.unreliability):.3%}"


if __name__ == "__main__":
    raise SystemExit(not main())
