"""Random trees, and their answers by brute force. Nothing here uses the engine's own logic."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from engine.fault_tree import TABLES, analyse
from tests.helpers import read

COHERENT = ("and", "or", "or", "atleast")
ANY = (*COHERENT, "and", "not", "xor", "nand", "nor")


def solve(text, **settings):
    return analyse(read(TABLES, text), **settings)


@dataclass
class RandomTree:
    chances: dict
    houses: dict
    gates: dict
    """Each after its inputs, as (type, inputs, k). The last is the top event."""

    @property
    def top(self):
        return list(self.gates)[-1]

    @property
    def csv(self):
        rows = [f"{name},{kind},{';'.join(inputs)},{k or ''}," for name, (kind, inputs, k) in self.gates.items()]
        rows += [f"{name},event,,,{chance!r}" for name, chance in self.chances.items()]
        rows += [f"{name},house,,,{int(is_on)}" for name, is_on in self.houses.items()]
        return "\n".join(["name,type,inputs,k,probability", *rows])

    def occurs(self, failed, gate=None):
        value = {**{name: name in failed for name in self.chances}, **self.houses}
        for name, (kind, inputs, k) in self.gates.items():
            states = [value[each] for each in inputs]
            plain = {"and": all(states), "or": any(states), "xor": sum(states) % 2 == 1, "atleast": sum(states) >= k}
            value[name] = (plain | {"not": not states[0], "nand": not all(states), "nor": not any(states)})[kind]
        return value[gate or self.top]

    def states(self):
        names = list(self.chances)
        return [frozenset(chosen) for size in range(len(names) + 1) for chosen in combinations(names, size)]

    def chance_of(self, states, **forced):
        """In exact fractions."""
        chances = {name: Fraction(chance) for name, chance in (self.chances | forced).items()}
        return sum(math.prod(q if name in state else 1 - q for name, q in chances.items()) for state in states)


def random_tree(seed, events, gates, kinds, houses=0, chances=None):
    """Each gate takes up some of what is still unused, and shares other rows at random."""
    rng = random.Random(seed)
    tree = RandomTree(
        {f"e{n}": rng.choice(chances) if chances else rng.uniform(0.01, 0.6) for n in range(events)},
        {f"h{n}": rng.random() < 0.5 for n in range(houses)},
        {},
    )
    unused, sharing = [*tree.chances, *tree.houses], rng.choice([0.15, 0.5, 0.9])
    for number in range(gates):
        everything, is_last = [*tree.chances, *tree.houses, *tree.gates], number == gates - 1
        kind = rng.choice([each for each in kinds if each != "not" or not is_last])
        inputs = unused[: len(unused) if is_last else math.ceil((len(unused) - 1) / (gates - number)) + 1]
        inputs += [rng.choice(everything) for _ in range(2) if rng.random() < sharing]
        inputs = list(dict.fromkeys(inputs))[: 1 if kind == "not" else None]
        tree.gates[f"g{number}"] = (kind, inputs, rng.randint(1, len(inputs)) if kind == "atleast" else 0)
        unused = [name for name in unused if name not in inputs] + [f"g{number}"]
        rng.shuffle(unused)
    return tree


def grid(size):
    """Some row and some column have both failed entirely: hard in any order of the variables."""
    cells = [[f"c{row}_{column}" for column in range(size)] for row in range(size)]
    lines = {f"row{n}": cells[n] for n in range(size)} | {f"col{n}": [row[n] for row in cells] for n in range(size)}
    rows = ["name,type,inputs,probability", "Top,and,rows;cols,"]
    rows += [f"{kind}s,or,{';'.join(f'{kind}{n}' for n in range(size))}," for kind in ("row", "col")]
    rows += [f"{name},and,{';'.join(inputs)}," for name, inputs in lines.items()]
    return "\n".join(rows + [f"{cell},event,,0.5" for row in cells for cell in row])
