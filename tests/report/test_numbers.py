import math

import pytest

from rmtools.report.numbers import format_measure, format_number
from rmtools.stochastic.estimates import Measure


def neighbours(value):
    return [math.nextafter(value, -math.inf), value, math.nextafter(value, math.inf)]


@pytest.mark.parametrize("tie", [0.0435, 0.125, 1.0000005, 2.5, 123456.5, 0.99999995])
def test_a_tie_prints_alike_whatever_its_last_bit(tie):
    assert len({format_number(value) for value in neighbours(tie)}) == 1
    for half_width in (0.02, 0.1, 20):
        estimates = [Measure(value, value - half_width, value + half_width) for value in neighbours(tie)]
        assert len(set(map(format_measure, estimates))) == 1


def test_a_tie_rounds_away_from_zero():
    assert [format_number(value, 2) for value in (0.0435, -0.0635, 0.125)] == ["0.044", "-0.064", "0.13"]


def test_the_digits_after_the_nines_are_kept():
    assert format_number(1 - 2.5e-13) == "0.99999999999975"
    assert format_number(1 - 3e-16) == "1"
