"""Random projects with links between four methods, and their figures from closed forms and a truth table."""

import math
import random
from itertools import product

from reliscope import registry
from reliscope.projects.solving import Solver
from tests.report.projects import own, project

HOURS = 100
GATES = {
    "or": any,
    "and": all,
    "atleast": lambda states: sum(states) >= 2,
    "xor": lambda states: sum(states) == 1,
    "nor": lambda states: not any(states),
}
ACTIONS = "Tool,Event,Component,Action,Effect,Cost,Description\n"


def planned(**methods):
    return Solver(project(**methods)).outcome(registry.load("plan"))


def at_most_failed(failed, units, q):
    return sum(math.comb(units, k) * q**k * (1 - q) ** (units - k) for k in range(failed + 1))


class LinkedProject:
    def __init__(self, seed):
        draw = self.draw = random.Random(seed)
        self.rates = {tool: round(draw.uniform(0.2, 4) * draw.choice([1e-3, 1e-3, 1e-2]), 6) for tool in "ABC"}
        self.profiles = [(0.3, ["A", "B", "A"]), (0.7, ["B", "C"])]
        # A rate is a number, or the name of the tool that it is linked to.
        self.equipment = {"D": (draw.choice(["A", 0.002]), 0.2, 1), "E": (draw.choice(["C", 0.01]), 0.1, 2)}
        self.subsystems = {"S": (draw.choice("AB"), "cold", draw.randint(1, 9)), "T": ("B", "active", 4)}
        self.events = {
            "a": "A",
            "b": draw.choice("BC"),
            "p": 0.05,
            "q": 0.2,
            "s": "subsystem: S",
            "d": "component down: D",
        }
        kinds = list(GATES)[: draw.choice([3, 5])]
        self.gates, inputs = {}, list(self.events)
        for name in ("g", "h", "Top"):
            kind = draw.choice(kinds)
            below = ["g", "h"] if name == "Top" else []
            self.gates[name] = kind, below + draw.sample(inputs, (3 if kind == "atleast" else 2) - len(below))
        places = [("tool", tool, kind) for tool in "ABC" for kind in ("cut", "cut", "spare")]
        places += [("event", event, kind) for event in "apq" for kind in ("cut", "spare")]
        places += [("component", name, kind) for name in "DE" for kind in ("cut", "spare", "faster repair")]
        self.actions = [
            (*place, draw.choice([0.3, 0.6, 0.9, 0.9 if place[2] == "faster repair" else 1]), draw.randint(0, 20))
            for place in draw.sample(places, 7)
        ]
        self.plans = [(self.cost(*plan), self.failures(*plan)) for plan in self._every_plan()]
        # Near a plan's own figures, so that a target is often just in reach, and sometimes out of it.
        self.allowed = {
            key: float(f"{min(draw.choice(self.plans)[1][key] * draw.uniform(0.8, 1.3) + 1e-6, 0.99):.6f}")
            for key in ("profile", "fault_tree", "redundancy", "markov")
        }
        # Unless spares alone reach Redundancy's target, the tree's link to them is broken.
        self.allowed["redundancy"] = max(self.allowed["redundancy"], round(self.plans[8][1]["redundancy"] + 1e-6, 6))

    def _every_plan(self):
        slots = {}
        for action in self.actions:
            slots.setdefault((*action[:2], action[2] == "faster repair"), [None]).append(action)
        for *taken, s, t in product(*slots.values(), range(3), range(3)):
            yield [action for action in taken if action], {"S": s, "T": t}

    def cost(self, taken, spares):
        return sum(action[4] for action in taken) + sum(self.subsystems[name][2] * n for name, n in spares.items())

    def failures(self, taken, spares):
        """By method, the chance of failure."""
        effects = {action[:3]: action[3] for action in taken}

        def effect(*place):
            return effects.get(place, 0)

        def rate(value):
            return self.rates[value] * (1 - effect("tool", value, "cut")) if value in self.rates else value

        def runs(tool):
            return math.exp(-10 * rate(tool)) * (1 + effect("tool", tool, "spare") * 10 * rate(tool))

        up, lasts, chances = {}, {}, {}
        for name, (failure, repair, units) in self.equipment.items():
            failure = rate(failure) * (1 - effect("component", name, "cut"))
            q, share = (
                failure / (failure + repair / (1 - effect("component", name, "faster repair"))),
                effect("component", name, "spare"),
            )
            up[name] = (1 - share) * (1 - q**units) + share * (1 - q ** (units + 1))
        for name, (tool, mode, _) in self.subsystems.items():
            x, count = rate(tool) * HOURS, spares[name]
            cold = sum(math.exp(-x) * x**k / math.factorial(k) for k in range(count + 1))
            lasts[name] = cold if mode == "cold" else at_most_failed(count, count + 1, 1 - math.exp(-x))
        for name, value in self.events.items():
            left, share = 1 - effect("event", name, "cut"), effect("event", name, "spare")
            if value in self.rates:
                x = left * rate(value) * HOURS
                chances[name] = 1 - math.exp(-x) * (1 + max(share, effect("tool", value, "spare")) * x)
            else:
                q = left * {"s": 1 - lasts["S"], "d": 1 - up["D"]}.get(name, value)
                chances[name] = q * (1 - share) + share * q * q
        return {
            "profile": 1 - sum(share * math.prod(map(runs, steps)) for share, steps in self.profiles),
            "fault_tree": sum(
                math.prod(q if on else 1 - q for q, on in zip(chances.values(), states, strict=True))
                for states in self._failing()
            ),
            "redundancy": 1 - math.prod(lasts.values()),
            "markov": 1 - math.prod(up.values()),
        }

    def _failing(self):
        if not hasattr(self, "_states"):
            self._states = []
            for states in product([False, True], repeat=len(self.events)):
                known = dict(zip(self.events, states, strict=True))
                for name, (kind, inputs) in self.gates.items():
                    known[name] = GATES[kind]([known[each] for each in inputs])
                self._states += [states] * known["Top"]
        return self._states

    def missed(self, failures):
        return [key for key, most in self.allowed.items() if failures[key] > most]

    def solve(self, **settings):
        def cell(value):
            return f"tool: {value}" if value in self.rates else value

        def target(key):
            return f"{1 - self.allowed[key]:.6f}"

        tools = "Tool,Failure rate\n" + "".join(f"{tool},{rate}\n" for tool, rate in self.rates.items())
        usage = "Profile,Probability,Steps\n" + "".join(f"P{p},{p},{' > '.join(steps)}\n" for p, steps in self.profiles)
        tree = "Name,Type,Inputs,K,Probability,Failure rate\n"
        for name, (kind, inputs) in self.gates.items():
            tree += f"{name},{kind},{'; '.join(inputs)},{2 if kind == 'atleast' else ''},,\n"
        for name, value in self.events.items():
            tree += f"{name},event,,,,{cell(value)}\n" if value in self.rates else f"{name},event,,,{value},\n"
        equipment = "Component,Failure rate,Repair rate,Units,Needed\n"
        equipment += "".join(f"{name},{cell(f)},{r},{units},1\n" for name, (f, r, units) in self.equipment.items())
        subsystems = "Subsystem,Failure rate,Mode,Cost,Max spares\n"
        subsystems += "".join(
            f"{name},{cell(t)},{mode},{cost},2\n" for name, (t, mode, cost) in self.subsystems.items()
        )
        actions = ACTIONS
        for number, (kind, name, *rest) in enumerate(self.actions):
            names = [name if kind == each else "" for each in ("tool", "event", "component")]
            actions += ",".join(map(str, [*names, *rest, f"a{number}"])) + "\n"
        return planned(
            profile=own("profile", tools, usage, hours="10", target=target("profile")),
            fault_tree=own(
                "fault_tree", tree, hours=str(HOURS), top="Top", allocate=f"{self.allowed['fault_tree']:.6f}"
            ),
            redundancy=own("redundancy", subsystems, hours=str(HOURS), target=target("redundancy")),
            markov=own("markov", equipment, target=target("markov")),
            plan=own("plan", actions, **settings),
        )
