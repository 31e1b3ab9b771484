"""Maximise log(c) − h²/2 subject to y = √h and c = 0.8 y, so that h² = 1/2."""

import numpy as np
import pytest
from numerical_systems import static
from numpy.testing import assert_allclose

from dynpre.solvers.steady import SteadyStateError, solve_ramsey, solve_ramsey_instruments

MULTIPLIERS, INSTRUMENTS = np.array([3, 4]), np.array([2])
HOURS = 0.5**0.5
TRUTH = [0.8 * HOURS**0.5, HOURS**0.5, HOURS, -(HOURS**-0.5), -(HOURS**-0.5) / 0.8]


def planner(c, y, h, first, second, effort=1):
    conditions = [1 / c + second, first - 0.8 * second, -effort * h - first / (2 * np.sqrt(h))]
    return [y - np.sqrt(h), c - 0.8 * y, *conditions]


def complete(instruments):
    (h,) = instruments
    return np.array([0.8 * np.sqrt(h), np.sqrt(h), h, 0, 0])


def by_instruments(equations, hours, complete=complete):
    guess = np.array([0, 0, hours, 0, 0])
    return solve_ramsey_instruments(static(equations, 5), guess, MULTIPLIERS, INSTRUMENTS, complete)


@pytest.mark.parametrize("guess", [0.0, 0.3, 5.0])
def test_from_a_guess(guess):
    found = solve_ramsey(static(planner, 5), np.full(5, guess), MULTIPLIERS)
    assert_allclose(found.values, TRUTH, rtol=1e-13)


@pytest.mark.parametrize("hours", [0.0, 0.1, HOURS, 4.0])
def test_from_the_instruments(hours):
    assert_allclose(by_instruments(planner, hours).values, TRUTH, rtol=1e-13)


def test_wrong_completion_is_refused():
    with pytest.raises(SteadyStateError) as caught:
        by_instruments(planner, 0.5, lambda h: complete(h) + np.array([0.1, 0, 0, 0, 0]))
    assert 1 in caught.value.equations


def test_unbounded_objective_is_refused():
    with pytest.raises(SteadyStateError):
        by_instruments(lambda *y: planner(*y, effort=0), 0.5)
