"""Short ways to write a chain, and an arbitrary-precision reference that shares no code with the engine."""

import mpmath

from engine import markov
from tests.helpers import read

UNIT_STATES = "state,up\nok,yes\nbad,no\n"
PAIR_HEADINGS = "component,lambda_sw,lambda_hw,mu_sw,mu_hw,tr_sw,tr_hw,cd_sw,ci_sw,cr_sw,cd_hw,ci_hw,cr_hw\n"
SENSOR = "Sensor,0.0005,0.0002,2,0.125,0.5,1,0.95,0.98,0.97,0.99,0.96,0.94\n"


def solve(*texts, hours=100, **options):
    return markov.analyse(read(markov.TABLES, *texts, **options), hours)


def chain_texts(up, rates, initial=None):
    """`rates` maps (from, to) to a rate, and states are numbered."""
    starts = initial or [""] * len(up)
    states = "".join(f"{n},{'yes' if is_up else 'no'},{starts[n]}\n" for n, is_up in enumerate(up))
    transitions = "".join(f"{a},{b},{rate:.17e}\n" for (a, b), rate in rates.items())
    return f"state,up,initial\n{states}", f"from,to,rate\n{transitions}"


def series_texts(**chains):
    """Each keyword is a component, with its `up` and `rates`."""
    texts = {name: chain_texts(*chain) for name, chain in chains.items()}
    return [
        f"component,{heading}\n"
        + "".join(f"{name},{line}\n" for name, pair in texts.items() for line in pair[table].splitlines()[1:])
        for table, heading in enumerate(("state,up,initial", "from,to,rate"))
    ]


def generator(size, rates):
    matrix = mpmath.zeros(size)
    for (source, target), rate in rates.items():
        matrix[source, target] += rate
        matrix[source, source] -= rate
    return matrix


@mpmath.workdps(130)
def reference(up, rates, hours, initial=None):
    """The seven figures. The long run and the MTTF are limits of the resolvent s (sI − Q)⁻¹ as s goes to 0."""
    size, tiny = len(up), mpmath.mpf(10) ** -100
    start = mpmath.matrix([initial or [1] + [0] * (size - 1)])
    whole = generator(size, rates)
    until_failure = generator(size, {edge: rate for edge, rate in rates.items() if up[edge[0]]})

    def split(row):
        sums = (sum(row[n] for n in range(size) if up[n] == side) for side in (True, False))
        return [float(value) for value in sums]

    def discounted_hours(matrix):
        return start * mpmath.inverse(tiny * mpmath.eye(size) - matrix)

    steady = [0.0 if share < 1e-66 else share for share in split(tiny * discounted_hours(whole))]
    mttf = split(discounted_hours(until_failure))[0]
    values = [*split(start * mpmath.expm(until_failure * hours)), *split(start * mpmath.expm(whole * hours)), *steady]
    names = [f"{prefix}{un}{name}" for prefix, name in _MEASURES for un in ("", "un")]
    return {**dict(zip(names, values, strict=True)), "mttf": float("inf") if mttf > 1e66 else mttf}


_MEASURES = (("", "reliability"), ("", "availability"), ("steady_", "availability"))


def figures(result, names):
    return {name: getattr(result, name) for name in names}
