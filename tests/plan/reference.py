"""Random systems, and every plan's cost and chance of failure from first principles, without the engine."""

import itertools
import math
import random
from dataclasses import dataclass
from functools import cache

from engine import plan, profile
from tests.helpers import read

TOOLS = "Activity,Tool,Module,Failure rate\nA,x,m1,0.01\nA,x,m2,0.03\nB,y,,0.02\n"
HEADER = "Tool,Module,Action,Effect,Cost\n"


def solve(actions, tools=TOOLS, profiles=None, timed=None, **goal):
    return plan.analyse(_actions(actions), _profile(tools, profiles, timed), **goal)


@cache
def _actions(rows):
    return read(plan.TABLES, HEADER + rows) if rows else []


@cache
def _profile(tools, profiles, timed):
    return profile.analyse(read(profile.TABLES, *filter(None, (tools, profiles))), timed=timed)


@dataclass
class System:
    rows: list  # activity, tool, module, rate, hours
    profiles: list  # probability, activities
    actions: list  # tool, module, kind, effect, cost

    def solve(self, **goal):
        def lines(rows):
            return "".join(",".join(map(str, row)) + "\n" for row in rows)

        tools = "Activity,Tool,Module,Failure rate,End,Start\n" + lines((*row, 0) for row in self.rows)
        steps = lines((f"P{n}", p, " > ".join(steps)) for n, (p, steps) in enumerate(self.profiles))
        return solve(lines(self.actions), tools, "Profile,Probability,Steps\n" + steps, "h", **goal)

    def failure(self, chosen):
        by_part = {(tool, module): (kind, effect) for tool, module, kind, effect, _ in chosen}
        exposures = {}
        for activity, tool, module, rate, hours in self.rows:
            key = activity, (tool, "" if (tool, "") in by_part else module)
            exposures[key] = exposures.get(key, 0) + rate * hours
        logs = dict.fromkeys((row[0] for row in self.rows), 0.0)
        for (activity, part), x in exposures.items():
            kind, effect = by_part.get(part, ("cut", 0))
            logs[activity] += math.log1p(effect * x) - x if kind == "spare" else -x * (1 - effect)
        return sum(p * -math.expm1(sum(logs[step] for step in steps)) for p, steps in self.profiles)

    def every_plan(self):
        subsets = (c for size in range(len(self.actions) + 1) for c in itertools.combinations(self.actions, size))
        return [(sum(action[4] for action in chosen), self.failure(chosen)) for chosen in subsets if allowed(chosen)]


def allowed(chosen):
    return all(a[0] != b[0] or (a[1] and b[1] and a[1] != b[1]) for a, b in itertools.combinations(chosen, 2))


def random_system(seed, tools=5, actions=10, scale=None):
    draw = random.Random(seed)
    scale = scale or draw.choice([1e-5, 1e-2, 0.3])
    rows = []
    for tool in range(tools):
        rates = [scale * draw.choice([1, draw.random()]) for _ in range(2)]
        for activity in draw.sample("ABCD", draw.choice([1, 1, 2])):
            rows += [(activity, f"t{tool}", f"m{n}", rate, draw.randint(1, 3)) for n, rate in enumerate(rates)]
    activities = sorted({row[0] for row in rows})
    shares = draw.choice([[1], [0.5, 0.5], [0.7, 0.2, 0.1], [0.4, 0.3, 0.2, 0.1]])
    return System(
        rows,
        [(share, draw.choices(activities, k=draw.randint(1, 3))) for share in shares],
        [
            (
                f"t{draw.randrange(tools)}",
                draw.choice(["", "m0", "m1"]),
                draw.choice(["cut", "cut", "spare"]),
                draw.choice([0.5, 1, round(draw.random(), 3)]),
                draw.choice([draw.randint(0, 9), round(draw.uniform(1, 9), 2)]),
            )
            for _ in range(actions)
        ],
    )
