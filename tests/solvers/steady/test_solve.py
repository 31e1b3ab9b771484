import pickle

import numpy as np
import pytest
from numerical_systems import static
from numpy import exp, log, sqrt
from numpy.testing import assert_allclose

from dynpre.solvers.steady import (
    Pattern,
    StaticSystem,
    SteadyOptions,
    SteadyStateError,
    solve_steady,
)

ALPHA, BETA, DELTA, PSI = 0.33, 0.99, 0.025, 1.8


def business_cycle(y, c, k, h, r, z):
    return [
        y - exp(z) * k**ALPHA * h ** (1 - ALPHA),
        1 / c - BETA * (1 + r) / c,
        r + DELTA - ALPHA * y / k,
        PSI / (1 - h) - (1 - ALPHA) * y / h / c,
        y - c - DELTA * k,
        z - 0.9 * z,
    ]


def closed_form():
    r = 1 / BETA - 1
    k_y = ALPHA / (r + DELTA)
    c_y = 1 - DELTA * k_y
    h = 1 / (1 + PSI * c_y / (1 - ALPHA))
    y = h * k_y ** (ALPHA / (1 - ALPHA))
    return np.array([y, c_y * y, k_y * y, h, r, 0])


def solve(equations, guess, **options):
    return solve_steady(static(equations, len(guess)), np.array(guess, dtype=float), **options)


def failure(equations, guess, **options):
    with pytest.raises(SteadyStateError) as caught:
        solve(equations, guess, **options)
    return caught.value


@pytest.mark.parametrize("spread", [0.1, 0.5, 1.0])
def test_poor_guesses(spread):
    for factors in np.random.default_rng(0).uniform(1 - spread, 1 + spread, (8, 6)):
        found = solve(business_cycle, (closed_form() + 0.01) * factors)
        assert_allclose(found.values, closed_form(), rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("value", [0.0, 1.0, -1.0, np.nan])
def test_guesses_outside_the_domain(value):
    assert_allclose(solve(business_cycle, [value] * 6).values, closed_form(), atol=1e-11)


def test_a_solution_is_returned_at_once():
    found = solve(business_cycle, closed_form())
    assert found.iterations == 0
    assert np.array_equal(found.values, closed_form())


def test_linear_model_takes_one_step():
    found = solve(lambda x, y: [x + y - 3, x - 2 * y], [0, 0])
    assert found.iterations == 1
    assert_allclose(found.values, [2, 1])


@pytest.mark.parametrize("sign", [1, -1])
def test_reaches_the_nearby_root(sign):
    assert_allclose(solve(lambda x: [x * x - 2], [sign]).values, sign * sqrt(2), rtol=1e-15)


def test_tiny_residuals_are_not_taken_for_a_root():
    found = solve(lambda c, r: [c**-5 * (1 - BETA * (1 + r)), c - 1e5 * r], [900, 0.009])
    assert_allclose(found.values, np.array([1e5, 1]) * (1 / BETA - 1), rtol=1e-12)


def test_variables_of_very_different_sizes():
    found = solve(lambda x, y: [x * y - 1, log(x) - log(y) - log(1e18)], [1, 1])
    assert_allclose(found.values, [1e9, 1e-9], rtol=1e-12)


def test_local_minimum_of_the_residuals():
    """Freudenstein and Roth's problem."""

    def equations(x, y):
        return [x - 13 + ((5 - y) * y - 2) * y, x - 29 + ((y + 1) * y - 14) * y]

    assert_allclose(solve(equations, [0.5, -2]).values, [5, 4])


def test_double_root():
    assert_allclose(solve(lambda x: [(x - 1) ** 2], [3]).values, 1, atol=1e-7)


def test_trivial_root_is_passed_over():
    assert_allclose(solve(lambda k: [0.2 * sqrt(k) - 0.1 * k], [0.5]).values, 4)


def test_zero_under_a_root_is_fine_when_another_equation_sets_it():
    assert_allclose(solve(lambda v, s: [v - 0.5 * v, s - 1 - sqrt(v)], [1, 1]).values, [0, 1])


def test_unit_root_stays_nearest_the_guess():
    found = solve(lambda x, y: [x + y - 1, 2 * x + 2 * y - 2], [0.3, 0.1])
    assert_allclose(found.values, [0.6, 0.4])


def test_unit_root_with_an_empty_equation():
    found = solve(lambda p, y: [0.0, y * y - 4], [7, 1])
    assert_allclose(found.values, [7, 2])


def test_rounding_error_does_not_pin_down_a_unit_root():
    almost_one = 1 + 2e-16
    found = solve(lambda c, b: [1 / c - almost_one / c, c - 1 - 0.04 * b], [1.001, 0.1])
    assert_allclose(found.values, [1.004, 0.1], atol=2e-4)


@pytest.mark.parametrize(
    ("equations", "guess"),
    [
        (lambda x: [exp(-x)], [1]),
        (lambda x: [exp(-x)], [50]),
        (lambda x: [1 / x], [1]),
        (lambda x: [1 + 1 / x - 1], [1]),
        (lambda x, y: [x + exp(y) - 1, x - 1], [0, 0]),
        (lambda x, y, z: [x + exp(y) - 1, x - 1, y - z], [0, 0, 0]),
        (lambda c: [c**-2 * (1 - 0.99 * 1.02)], [1]),
        (lambda x, y: [x - y, x - y - 1], [0, 0]),
        (lambda k: [k**0.3 + k], [1]),
        (lambda x: [x * x + 1e-3], [1]),
    ],
)
def test_fading_residuals_are_no_root(equations, guess):
    assert failure(equations, guess).reason in ("runaway", "collapse", "no_convergence")


def test_failure_names_its_block():
    error = failure(lambda a, b, c: [c - b, a - 2, b * b + a], [0, 1, 0])
    error = pickle.loads(pickle.dumps(error))
    assert (error.equations.tolist(), error.variables.tolist()) == ([2], [1])
    assert error.point[0] == 2
    assert error.residuals[2] == pytest.approx(2, abs=1e-3)
    assert 0 < error.iterations < 20_000


def test_empty_domain():
    error = failure(lambda x, y: [x + 1, y - log(x)], [1, 0])
    assert (error.reason, error.equations.tolist()) == ("domain", [1])


def test_fixed_variables():
    fixed = np.array([False, False, False, True, True, True])
    guess = np.where(fixed, closed_form(), 0)
    assert_allclose(solve(business_cycle, guess, fixed=fixed).values, closed_form(), rtol=1e-12)
    guess[4] = 0.02
    error = failure(business_cycle, guess, fixed=fixed, options=SteadyOptions(maxit=10))
    assert np.array_equal(error.point[fixed], guess[fixed])


def test_all_variables_fixed():
    fixed = np.array([True])
    assert solve(lambda x: [x - 1], [1 + 1e-9], fixed=fixed).values == 1 + 1e-9
    assert failure(lambda x: [x - 1], [2], fixed=fixed).equations.tolist() == [0]


def test_options():
    def contradictory(x):
        return [x - 1, x - 1 - 1e-7]

    assert_allclose(solve(contradictory, [0]).values, 1, rtol=1e-6)
    assert failure(contradictory, [0], options=SteadyOptions(tolf=1e-9)).reason == "no_convergence"
    assert failure(lambda x: [x * x - 2], [1], options=SteadyOptions(maxit=0)).iterations == 0


@pytest.mark.parametrize("own", [0.0, 1.0], ids=["singular", "regular"])
def test_large_sparse_ring(own):
    size = 700
    index = np.arange(size)
    truth = 0.5 + 0.1 * np.sin(index)

    def left(y):
        return y - np.roll(y, -1) + own * y**3

    system = StaticSystem(
        lambda y: left(y) - left(truth),
        lambda y: np.append(1 + 3 * own * y**2, -np.ones(size)),
        Pattern(np.tile(index, 2), np.append(index, np.roll(index, -1)), (size, size)),
    )
    expected = truth if own else truth - truth.mean() + 0.4
    assert_allclose(solve_steady(system, np.full(size, 0.4)).values, expected, rtol=1e-7)


def test_blocks_are_recursive_and_cover_the_system():
    generator = np.random.default_rng(3)
    for _ in range(40):
        present = generator.random((9, generator.integers(7, 12))) < 0.2
        known, seen = set(), []
        for stage in Pattern(*np.nonzero(present), present.shape).stages:
            for equations, variables in stage:
                assert set(np.nonzero(present[equations])[1]) <= known | set(variables)
                seen += list(equations)
            known |= {variable for block in stage for variable in block.variables}
        assert sorted(seen) == list(range(9))
