import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_discrete_are
from solvers.linear_models import new_keynesian, recorded

from dynpre.solvers.discretion import (
    DiscretionError,
    DiscretionOptions,
    PolicyProblem,
    solve_discretion,
)

TIGHT = DiscretionOptions(tolerance=1e-13)
BETA, KAPPA, WEIGHT, RHO = 0.99, 0.2, 0.25, 0.8


def cost_push(**changes):
    """p = BETA p(+1) + KAPPA x + u and u = RHO u(-1) + e, with the instrument x."""
    A, B, C = np.zeros((3, 2, 3))
    A[0, 0], B[0], B[1, 2], C[1, 2] = -BETA, [1, -KAPPA, -1], 1, -RHO
    D, hessian = np.array([[0.0], [-1]]), np.diag([2, 2 * WEIGHT, 0])
    return PolicyProblem(A, B, C, D, np.array([2]), np.array([1]), hessian, BETA)._replace(
        **changes
    )


@pytest.mark.parametrize("sign", [1, -1, 1e-9])
def test_closed_form_of_clarida_gali_and_gertler(sign):
    rule = solve_discretion(cost_push(hessian=sign * cost_push().hessian), TIGHT)
    q = 1 / (KAPPA**2 + WEIGHT * (1 - BETA * RHO))
    assert_allclose(rule.ghu[:, 0], [WEIGHT * q, -KAPPA * q, 1])
    assert_allclose(rule.ghx, RHO * rule.ghu)


def test_without_expectations_it_is_the_optimal_regulator():
    # x = T x(-1) + R i + e, where x alone would explode.
    T, R, Q = np.array([[1.1, 0.3], [0, 0.7]]), np.array([[0.2], [1]]), np.diag([1, 0.5])
    B, C, hessian = np.hstack([np.eye(2), -R]), np.hstack([-T, 0 * R]), np.diag([1, 0.5, 0.1])
    problem = PolicyProblem(0 * B, B, C, -np.eye(2), np.arange(2), np.array([2]), hessian, BETA)
    P = solve_discrete_are(BETA**0.5 * T, R, Q, 0.1)
    expected = -np.linalg.solve(0.1 + R.T @ P @ R, R.T @ P @ T)
    assert_allclose(solve_discretion(problem, TIGHT).ghx[2:], expected)


def test_an_instrument_that_acts_with_a_delay():
    # x = 0.9 x(-1) + i(-1) + e, and only x matters: i offsets tomorrow's x.
    B, C, hessian = np.array([[1.0, 0]]), np.array([[-0.9, -1]]), np.diag([1.0, 0])
    problem = PolicyProblem(0 * B, B, C, -np.eye(1), np.arange(2), np.array([1]), hessian, BETA)
    assert_allclose(solve_discretion(problem).ghu[:, 0], [1, -0.9])


def test_agrees_with_dynare_when_policy_moves_the_states():
    A, B, C, D = (np.delete(matrix, 2, axis=0) for matrix in new_keynesian())
    hessian = np.diag([0.5, 2, 0.2, 0, 0, 0, 0])
    problem = PolicyProblem(A, B, C, D, np.array([0, 3, 4, 5]), np.array([2]), hessian, BETA)
    rule, dynare = solve_discretion(problem, TIGHT), recorded("discretion")
    assert_allclose(rule.ghx, dynare["ghx"], atol=1e-8)
    assert_allclose(rule.ghu, dynare["ghu"], atol=1e-8)


def test_running_out_of_iterations_reports_the_last_change():
    with pytest.raises(DiscretionError, match="after 3 iterations") as caught:
        solve_discretion(cost_push(), DiscretionOptions(maxit=3))
    assert caught.value.change > 0.1


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"instruments": np.array([0, 1])}, "do not add up"),
        ({"instruments": np.array([2])}, "do not determine"),
        ({"hessian": np.zeros((3, 3))}, "no single optimum"),
        ({"discount": np.nan}, "not finite"),
        ({"discount": 1.5}, "discount factor is 1.5"),
        ({"C": np.array([[0, 0, 0], [0, 0, -1.002]])}, "explodes"),
        ({"C": np.array([[0, 0, 0], [0, 0, -3.0]])}, "still changes"),
    ],
)
def test_a_problem_without_an_answer_says_why(changes, reason):
    with pytest.raises(DiscretionError, match=reason):
        solve_discretion(cost_push(**changes))
