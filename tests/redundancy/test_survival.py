"""One subsystem's chance of lasting, against the textbook formulas in high precision."""

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.redundancy.survival import losses
from tests.redundancy import reference

EXPOSURES = st.floats(-9, 2.3).map(lambda power: 10**power)
UNITS, SPARES = st.integers(1, 12), st.integers(0, 14)


def agrees(loss, exact):
    return float(loss[0]) == pytest.approx(float(-mpmath.log(exact)), rel=2e-12, abs=0)


@given(EXPOSURES, UNITS, SPARES)
def test_active(x, units, spares):
    with mpmath.workdps(250):
        assert agrees(losses([units * x], x, spares), reference.active(mpmath.exp(-x), units, spares))


@given(EXPOSURES, UNITS, SPARES)
def test_cold(x, units, spares):
    with mpmath.workdps(250):
        assert agrees(losses([units * x], 0, spares), reference.cold(x, units, spares))


@given(EXPOSURES, st.floats(-28, 1), UNITS, st.integers(0, 8))
def test_warm_from_all_but_cold_to_worse_than_active(x, power, units, spares):
    with mpmath.workdps(500):
        assert agrees(losses([units * x], x * 10**power, spares), reference.warm(x, x * 10**power, units, spares))


@pytest.mark.parametrize("spares", [1, 150, 700, 2000, 2300])
def test_a_mission_so_long_that_the_first_terms_underflow(spares):
    with mpmath.workdps(40):
        assert agrees(losses([2000.0], 0, spares), reference.cold(2000, 1, spares))


@pytest.mark.parametrize("waiting", [744.5, 800])
@pytest.mark.parametrize("rank_hopeless", [True, False])
def test_a_spare_whose_own_reliability_underflows(waiting, rank_hopeless):
    """P(1) = e^(−x)·(1 + x·(1 − e^(−s))/s)"""
    found = losses([0.2], [waiting], [1], rank_hopeless=rank_hopeless)[0]
    assert found == pytest.approx(float(0.2 - mpmath.log1p(0.2 / waiting)), rel=1e-12)
