"""Random dynamic trees, and a simulation of them with drawn lifetimes. Nothing here uses the engine's own logic."""

import math
import random
from dataclasses import dataclass, field
from itertools import pairwise


@dataclass
class DynamicTree:
    events: dict = field(default_factory=dict)
    """By name, a rate and a dormancy."""
    gates: dict = field(default_factory=dict)
    """Each after its inputs, as (type, inputs, k). The last is the top event."""
    rules: list = field(default_factory=list)

    @property
    def top(self):
        return list(self.gates)[-1]

    @property
    def csv(self):
        rows = [f"{name},{kind},{';'.join(inputs)},{k or ''},," for name, (kind, inputs, k) in self.gates.items()]
        rows += [f"rule{n},{kind},{';'.join(inputs)},,," for n, (kind, inputs) in enumerate(self.rules)]
        rows += [f"{name},event,,,{rate},{dormancy}" for name, (rate, dormancy) in self.events.items()]
        return "\n".join(["name,type,inputs,k,failure_rate,dormancy", *rows])

    def simulate(self, hours, rng):
        """Whether the top event occurs. Each event uses up a drawn life, slowly or not at all while it waits."""
        life = {name: rng.expovariate(rate) for name, (rate, _) in self.events.items()}
        in_use = {name: inputs[0] for name, (kind, inputs, _) in self.gates.items() if kind == "spare"}
        waiting = {name for kind, inputs, _ in self.gates.values() if kind == "spare" for name in inputs[1:]}
        held = {b: a for kind, inputs in self.rules if kind == "seq" for a, b in pairwise(inputs)}
        failed_at, now = {}, 0.0

        def pace(name):
            if name in failed_at or (name in held and held[name] not in failed_at):
                return 0
            is_waiting = name in waiting or any(name in self.gates[each][1] for each in waiting & self.gates.keys())
            return self.events[name][1] if is_waiting else 1

        while self.top not in failed_at:
            paces = {name: each for name in life if (each := pace(name))}
            step, first = min(((life[name] / each, name) for name, each in paces.items()), default=(math.inf, ""))
            if (now := now + step) > hours:
                return False
            for name, each in paces.items():
                life[name] -= each * step
            failed_at[first], known = now, 0
            while known < (known := len(failed_at)):
                for trigger, *dependents in (inputs for kind, inputs in self.rules if kind == "fdep"):
                    for name in dependents if trigger in failed_at else ():
                        if name not in held or held[name] in failed_at:
                            failed_at.setdefault(name, now)
                for name, (kind, inputs, k) in self.gates.items():
                    if kind == "spare" and in_use[name] in failed_at:
                        free = [each for each in inputs if each in waiting and each not in failed_at]
                        in_use[name] = free[0] if free else in_use[name]
                        waiting -= set(free[:1])
                    times = [failed_at.get(each, math.inf) for each in inputs]
                    count = sum(time <= now for time in times)
                    if {
                        "or": count > 0,
                        "and": count == len(inputs),
                        "atleast": count >= k,
                        "pand": count == len(inputs) and times == sorted(times),
                        "por": times[0] <= min(now, *times),
                        "spare": in_use.get(name) in failed_at,
                    }[kind]:
                        failed_at.setdefault(name, now)
        return True


def random_dynamic_tree(seed, size=4):
    """With few different rates, so that there is symmetry to find."""
    rng, tree = random.Random(seed), DynamicTree()
    rates = rng.choice([[0.001], [0.001, 0.002], [0.0005, 0.001, 0.003]])

    def event(dormancy=1):
        tree.events[name := f"e{len(tree.events)}"] = (rng.choice(rates), dormancy)
        return name

    def gate(kind, inputs):
        k = rng.randint(1, len(inputs)) if kind == "atleast" else 0
        tree.gates[name := f"g{len(tree.gates)}"] = (kind, inputs, k)
        return name

    def spare():
        dormancy = rng.choice([0, 0.3, 0.3, 1])
        return (
            gate(rng.choice(["and", "or"]), [event(dormancy), event(dormancy)])
            if rng.random() < 0.2
            else event(dormancy)
        )

    unused = [event() for _ in range(rng.randint(1, size))]
    plain, watched = list(unused), list(unused)
    if rng.random() < 0.7:
        pool = [spare() for _ in range(rng.randint(1, 2))]
        for number in range(rng.randint(1, 3)):
            watched.append(event())
            unused.append(gate("spare", [watched[-1], *(pool if not number or rng.random() < 0.7 else pool[:1])]))
    watched += [name for name in unused if name not in watched]
    for left in range(rng.randint(1, size), 0, -1):
        rng.shuffle(unused)
        inputs = list(dict.fromkeys([*unused[: 2 if left > 1 else None], *rng.sample(watched, rng.randint(0, 1))]))
        inputs += [event()] * (len(inputs) == 1)
        watched.append(gate(rng.choice(["or", "or", "and", "atleast", "pand", "por"]), inputs))
        unused = [name for name in unused if name not in inputs] + watched[-1:]
    names = list(tree.events)
    for _ in range(rng.choice([0, 0, 1, 2])):
        trigger = rng.choice([*watched[:-1], None, None]) or event()
        if dependents := [name for name in rng.sample(names, rng.randint(1, 2)) if name != trigger]:
            tree.rules.append(("fdep", [trigger, *dependents]))
    if len(plain) > 1 and rng.random() < 0.3:
        tree.rules.append(("seq", rng.sample(plain, rng.randint(2, len(plain)))))
    return tree
