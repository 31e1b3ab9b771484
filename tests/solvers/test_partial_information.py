import numpy as np
import pytest
from numpy.testing import assert_allclose
from solvers.linear_models import COVARIANCE, Linear, new_keynesian, recorded

from dynpre.solvers.moments import impulse_responses, lower_factor, theoretical_moments
from dynpre.solvers.partial_information import PartialInformationError, solve_partial_information


def solve(model, covariance, observed):
    return solve_partial_information(*model.sparse(), model.solve(), covariance, np.array(observed))


def responses(rule, covariance, size, periods):
    return impulse_responses(rule, lower_factor(covariance), periods, np.arange(size))


@pytest.mark.parametrize("observed", [range(7), [3, 4, 5], [0, 1, 2, 6]])
def test_signals_that_reveal_the_shocks_give_the_usual_solution(observed):
    model = new_keynesian()
    rule = solve(model, COVARIANCE, observed)
    usual = responses(model.solve(), COVARIANCE, 7, 10)
    assert_allclose(responses(rule, COVARIANCE, 7, 10), usual, atol=1e-10)


@pytest.mark.parametrize("observed", [[0], [1, 6], [2, 5], [0, 5, 6]])
def test_expectations_are_projections_on_the_observed_history(observed):
    """A second method: in the moving average of y, project on a long history by least squares."""
    model, lags = new_keynesian(), 250
    average = responses(solve(model, COVARIANCE, observed), COVARIANCE, 7, lags + 1)

    def dated(lag):
        """y(-lag) as weights on the shocks of today and of the periods before."""
        padded = np.pad(average, [(0, 0), (lag + 1, 0), (0, 0)])[:, 1 : lags + 1]
        return (average[:, 1:] if lag < 0 else padded).reshape(-1, 7)

    history = np.hstack([dated(lag)[:, observed] for lag in range(100)])
    expected = history @ np.linalg.lstsq(history, dated(-1), rcond=1e-10)[0]
    shocks = np.kron(lower_factor(COVARIANCE).T, np.eye(lags, 1))
    residual = expected @ model.A.T + dated(0) @ model.B.T + dated(1) @ model.C.T
    assert_allclose(residual + shocks @ model.D.T, 0, atol=1e-6)


def test_agrees_with_dynare():
    covariance, dynare = np.diag(COVARIANCE.diagonal()), recorded("partial_information")
    rule = solve(new_keynesian(), covariance, [1, 6])
    # Dynare's results are good to about four digits.
    assert_allclose(responses(rule, covariance, 7, 4), dynare["responses"], atol=1e-4)


def test_a_moving_average_that_cannot_be_inverted_hides_its_shock():
    # s = u + 2 u(-1) is observed, and f = E s(+1). Its Wold form is s = w + w(-1) / 2, var w = 4.
    A, C = np.zeros((2, 3, 3))
    A[2, 1], C[1, 0] = -1, -2
    rule = solve(Linear(A, np.eye(3), C, [[-1], [-1], [0]]), np.eye(1), [1])
    assert_allclose(theoretical_moments(rule, np.eye(1)).covariance.diagonal()[:3], [1, 5, 1])


def test_the_units_of_the_variables_do_not_matter():
    model, units = new_keynesian(), 10 ** np.random.default_rng(1).uniform(-4, 4, 7)
    plain = responses(solve(model, COVARIANCE, [1, 6]), COVARIANCE, 7, 5)
    scaled = solve(model.rescaled(np.ones(7), units), COVARIANCE, [1, 6])
    assert_allclose(responses(scaled, COVARIANCE, 7, 5) * units, plain, atol=1e-8)


def test_a_hidden_trend_is_refused(monkeypatch):
    monkeypatch.setattr("dynpre.solvers.partial_information.MOST_ITERATIONS", 200)
    with pytest.raises(PartialInformationError, match="do not settle"):
        solve(new_keynesian(rho=1), COVARIANCE, [0])


def test_a_singular_current_period_is_refused():
    model = Linear([[0, 1], [0, 0]], [[0, 0], [0, 1]], [[-0.5, 0], [-1, 0]], -np.eye(2))
    with pytest.raises(PartialInformationError, match="current variables"):
        solve(model, np.eye(2), [1])
