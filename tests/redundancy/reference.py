"""Independent answers: the textbook formulas in high precision, and a search through every plan."""

import itertools
from fractions import Fraction
from functools import cache

import mpmath

from engine import redundancy
from tests.helpers import read

HEADINGS = ("subsystem", "option", "reliability", "cost", "weight", "units", "mode", "max_spares")
PAPER = "subsystem,failure_rate,cost,units\nAST 1,0.0008,200,2\nAST 2,0.0005,300,4\nAST 3,0.0003,250,4\n"


def solve(*texts, hours=None, **options):
    return redundancy.analyse(read(redundancy.TABLES, *texts, decimal="point"), hours, **options)


def as_csv(rows):
    return "\n".join(",".join(map(str, line)) for line in [HEADINGS, *([row[h] for h in HEADINGS] for row in rows)])


def active(p, units, spares):
    n = units + spares
    return sum(mpmath.binomial(n, up) * p**up * (1 - p) ** (n - up) for up in range(units, n + 1))


def cold(exposure, units, spares):
    mean = units * mpmath.mpf(exposure)
    return mpmath.exp(-mean) * sum(mean**k / mpmath.factorial(k) for k in range(spares + 1))


def warm(exposure, waiting, units, spares):
    """The lifetime is a sum of exponential stages, one for each number of spares that are left."""
    rates = [units * mpmath.mpf(exposure) + left * mpmath.mpf(waiting) for left in range(spares + 1)]
    return sum(mpmath.exp(-a) * mpmath.fprod(b / (b - a) for b in rates if b != a) for a in rates)


@cache
def _loss(reliability, mode, units, spares):
    with mpmath.workdps(80):
        p = mpmath.mpf(reliability)
        return float(-mpmath.log(active(p, units, spares) if mode == "active" else cold(-mpmath.log(p), units, spares)))


def every_plan(rows, count_working_units):
    """Cost, loss and weight of each plan. Costs and weights are exact fractions."""
    groups = {}
    for row in rows:
        for spares in range(row["max_spares"] + 1):
            counted = spares + row["units"] * count_working_units
            loss = _loss(row["reliability"], row["mode"], row["units"], spares)
            choice = (counted * Fraction(row["cost"]), loss, counted * Fraction(row["weight"]))
            groups.setdefault(row["subsystem"], []).append(choice)
    return [tuple(map(sum, zip(*picks, strict=True))) for picks in itertools.product(*groups.values())]
