import numpy as np
import pytest
from numerical_systems import dynamic
from numpy.testing import assert_allclose

from dynpre.solvers.foresight import Complementarity
from dynpre.solvers.foresight.linear import StackedSolver
from dynpre.solvers.foresight.stacked import StackedSystem
from dynpre.solvers.foresight.sweep import Sweep, SweepFailed

SIZE, PERIODS = 4, 30


def linear(lag, now, lead):
    """A time-varying system; its entries, and its matrix assembled independently."""

    def equations(a, y, b, x):
        return lag @ a + (1 + x[0]) * (now @ y) + lead @ b

    x = 0.5 ** np.arange(PERIODS)[None]
    stacked = StackedSystem(dynamic(equations, len(now), 1), PERIODS, [])
    matrix = np.kron(np.diag(1 + x[0]), now)
    matrix += np.kron(np.eye(PERIODS, k=-1), lag) + np.kron(np.eye(PERIODS, k=1), lead)
    return stacked, stacked.jacobian(np.zeros((len(now), PERIODS + 2)), x), matrix


def random_system(seed):
    lag, now, lead = np.random.default_rng(seed).standard_normal((3, SIZE, SIZE))
    return linear(lag, now + 5 * np.eye(SIZE), lead)


def check(solve, matrix, size, tolerance):
    right = np.random.default_rng(0).standard_normal((size, PERIODS))
    solution = solve(right, np.ones_like(right))
    assert_allclose(solution.T.ravel(), np.linalg.solve(matrix, right.T.ravel()), atol=tolerance)


@pytest.mark.parametrize("seed", range(3))
def test_against_a_dense_solve(seed):
    stacked, values, matrix = random_system(seed)
    assert_allclose(stacked.sparse(values).toarray(), matrix, atol=1e-14)
    check(lambda r, ones: Sweep(stacked, values, ones, ones, 0.0).solve(r), matrix, SIZE, 1e-12)
    check(lambda r, ones: StackedSolver(stacked).solve(values, r, ones, ones), matrix, SIZE, 1e-5)


def test_system_that_needs_pivoting_across_periods():
    stacked, values, matrix = linear(np.eye(1), np.zeros((1, 1)), np.eye(1))
    with pytest.raises(SweepFailed):
        Sweep(stacked, values, np.ones((1, PERIODS)), np.ones((1, PERIODS)), 0.0)
    check(lambda r, ones: StackedSolver(stacked).solve(values, r, ones, ones), matrix, 1, 1e-12)


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("bounds", [(-0.5, np.inf), (-np.inf, 0.5), (-0.5, 0.5)])
@np.errstate(invalid="ignore")
def test_derivatives_of_complementarity_conditions(bounds, smooth):
    system = dynamic(lambda a, y, b, x: [y[1] * a[0] + b[1], y[0] - y[1] ** 3], 2, 0)
    stacked = StackedSystem(system, PERIODS, [Complementarity(0, 0, *bounds)])
    path, move = np.random.default_rng(1).standard_normal((2, 2, PERIODS + 2))
    move[:, [0, -1]] = 0
    x = np.zeros((0, PERIODS))
    up, down = (stacked.residual(path + h * move, x, smooth=smooth) for h in (1e-6, -1e-6))
    product = stacked.product(stacked.jacobian(path, x, smooth=smooth), move[:, 1:-1])
    assert_allclose(product, (up - down) / 2e-6, atol=1e-7)
