"""The terms and truncation errors of GEMJR's listing, against its routine ERCL written out again."""

import math
import re

import numpy as np
import pytest

import rmtools
from tests.support import EXAMPLES


def printed(**settings):
    """For each stage with a matrix, the terms and error of its reliability and availability in each phase."""
    model = rmtools.load(EXAMPLES / "sim3/system_a.deck")
    listing = rmtools.run(model, program="gemjr", settings=settings).render()
    found = (
        re.findall(r"SERIES = *(\d+)\n +TRUNCATION ERROR = +(\S+)", page) for page in listing.split("\f")
    )
    return [[(int(terms), float(error)) for terms, error in page] for page in found if page]


def generator(units, mtbf, mttr):
    """The matrix that the original's routines TWO and THREE set up."""
    rates = np.diag(np.arange(units, 0, -1) / mtbf, 1) + np.diag(np.arange(1, units + 1) / mttr, -1)
    return rates - np.diag(rates.sum(axis=1))


def ercl(matrix):
    theta = 0.5 * np.linalg.norm(matrix)
    for terms in range(5, 26):
        error = (
            theta ** (terms + 2) * (1 + theta / (terms + 3) * math.sinh(theta)) / math.factorial(terms + 1)
        )
        if error <= 1e-8:
            break
    return terms, pytest.approx(error, rel=1e-5, abs=0)


@pytest.mark.parametrize(("stage", "matrix"), [(2, generator(3, 22200, 21.3)), (3, generator(2, 19400, 6.4))])
def test_terms_and_truncation_errors_are_the_originals(stage, matrix):
    # Reliability takes only the two states in which the stage is up.
    assert printed()[stage - 1] == [ercl(matrix[:2, :2]), ercl(matrix)] * 3


def test_both_lines_follow_each_figure_of_the_three_stages_with_a_matrix():
    legacy, mended = printed(), printed(**{"faults.estimated_truncation": False})
    assert [len(page) for page in legacy] == [len(page) for page in mended] == [6, 6, 6]
    assert [terms for terms, _ in legacy[2][:2]] == [5, 6]
    assert mended != legacy
