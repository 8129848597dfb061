import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliscope.views import formats


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (formats.probability(0.9999996), "0.9999996"),
        (formats.probability(1.0, 4e-18), "1 − 4×10⁻¹⁸"),
        (formats.probability(3.14159e-7), "3.14×10⁻⁷"),
        (formats.probability(0.98999996, against=0.99), "0.98999996"),
        (formats.probability(1.0), "1"),
        (formats.probability(math.nan), "–"),
        (formats.target(0.999999999), "0.999999999"),
        (formats.one_in(1 / 128.3), "128"),
        (formats.one_in(1 / 36.52), "37"),
        (formats.one_in(4e-9), "250 million"),
        (formats.percent(0.999996), "99.9996%"),
        (formats.percent(0.99912), "99.912%"),
        (formats.number(7300), "7,300"),
        (formats.number(math.inf), "∞"),
        (formats.duration(1.999, at_most=True), "1.99 h"),
        (formats.duration(0.5), "30 min"),
        (formats.downtime_per_year(1e-5), "5.26 min"),
    ],
)
def test_numbers_keep_their_meaning(shown, expected):
    assert shown == expected


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_nothing_between_0_and_1_reads_as_either(value):
    assert formats.probability(value) not in ("0", "1")
    assert formats.percent(value) not in ("0%", "100%")


def test_a_target_is_judged_on_the_failure_side():
    assert formats.meets(0.95, 0.05, 0.95)
    assert not formats.meets(1.0, 4e-18, 1.0)
    assert not formats.meets(1 - 1.00000001e-9, 1.00000001e-9, 0.999999999)
