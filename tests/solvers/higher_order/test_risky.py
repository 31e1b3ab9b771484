import numpy as np
import pytest
from solvers.nonlinear_models import Model, growth

from dynpre.solvers.first_order import FirstOrderOptions, solve_first_order
from dynpre.solvers.higher_order import solve_higher_order
from dynpre.solvers.higher_order.risky import RiskySteadyStateError, solve_risky_steady_state


def risky(model, scale=1.0):
    covariance = scale * model.covariance
    return solve_risky_steady_state(model.space, model.evaluate, model.steady, covariance)


def test_the_defining_condition():
    """The expected residual, with its second derivative in the next shocks taken by differences."""
    model = growth()
    found = risky(model)
    residuals, jacobian, second = model.evaluate(found.point)
    first = solve_first_order(model.space, jacobian, FirstOrderOptions())
    np.testing.assert_allclose(found.rule.ghx, first.ghx, atol=1e-13)
    rule = solve_higher_order(model.space, jacobian, [second], first, model.covariance)
    expected, step = residuals.copy(), 1e-3
    root = np.linalg.cholesky(model.covariance)
    for shock in step * np.vstack([root.T, -root.T]):
        after = found.point + rule.ghu @ shock + rule.terms[0, 2, 0] @ np.kron(shock, shock) / 2
        arguments = np.concatenate([found.point, found.point, after, np.zeros(4)])
        expected += (model.values(0, arguments) - residuals) / step**2 / 2
    assert np.abs(residuals).max() > 1e-4
    np.testing.assert_allclose(expected, 0, atol=1e-8)


def test_as_risk_vanishes_it_is_the_fixed_point_of_the_second_order_rule():
    model = growth()
    rule = model.rule(2)
    transition = np.zeros((5, 5))
    transition[:, rule.states] = rule.ghx
    shift = np.linalg.solve(np.eye(5) - transition, rule.terms[0, 0, 2][:, 0] / 2)
    moved = (risky(model, 1e-3).point - model.steady) / 1e-3
    np.testing.assert_allclose(moved, shift, rtol=1e-3, atol=1e-8)
    np.testing.assert_array_equal(risky(model, 0.0).point, model.steady)


@pytest.mark.parametrize("variance", [0.01, 0.2])
def test_a_closed_form(variance):
    """With independent growth, p = β m (1 + p), where m = 1 + variance / 2 to second order."""
    model = Model(["p = 0.9*exp(g(+1))*(1 + p(+1))", "g = e"], {"p": 9, "g": 0}, "e", variance)
    factor = 0.9 * (1 + variance / 2)
    np.testing.assert_allclose(risky(model).point, [factor / (1 - factor), 0], atol=1e-7)


def test_a_random_walk_stays_where_it_is():
    model = Model(["a = a(-1) + e", "p = exp(a(+1))"], {"a": 0, "p": 1}, "e", 0.1)
    np.testing.assert_allclose(risky(model).point, [0, 1.05], atol=1e-10)


def test_risk_determines_a_level_that_certainty_leaves_free():
    model = Model(["a = e", "b = b(-1) + (2 - exp(b))*a(+1)^2"], {"a": 0, "b": 0}, "e", 0.1)
    np.testing.assert_allclose(risky(model).point, [0, np.log(2)], atol=1e-9)


def test_a_drift_without_end_is_reported():
    model = Model(["a = e", "b = b(-1) + a(+1)^2"], {"a": 0, "b": 0}, "e", 0.1)
    with pytest.raises(RiskySteadyStateError) as caught:
        risky(model)
    assert caught.value.equation == 1
    assert caught.value.residual == pytest.approx(-0.1)
