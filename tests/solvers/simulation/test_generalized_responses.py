import numpy as np
import pytest
from solvers.nonlinear_models import Model, growth

from dynpre.solvers.simulation import draw_shocks, generalized_impulse_responses, simulate


def responses(model, order, impulses, **options):
    generator = np.random.default_rng(1)
    rule = model.rule(order)
    return generalized_impulse_responses(rule, model.covariance, impulses, generator, **options)


@pytest.mark.parametrize("pruning", [False, True])
@pytest.mark.parametrize("drop", [0, 5])
def test_the_mean_difference_of_two_simulations(pruning, drop):
    model, reports = growth(), []
    impulses, initial = np.linalg.cholesky(model.covariance), np.array([0.1, 0.0, -0.1])
    options = {"pruning": pruning, "initial": initial, "variables": np.array([2, 0])}
    sizes = {"periods": 4, "drop": drop, "replications": 3}
    ours = responses(model, 3, impulses, progress=lambda *r: reports.append(r), **sizes, **options)
    shocks = draw_shocks(model.covariance, np.random.default_rng(1), 3, drop + 4)
    for response, impulse in zip(ours, impulses.T, strict=True):
        shocked = shocks.copy()
        shocked[:, drop] += impulse
        high, low = (simulate(model.rule(3), each, **options) for each in (shocked, shocks))
        np.testing.assert_allclose(response, (high - low).mean(axis=0)[drop:], atol=1e-14)
    assert reports[-1] == (drop + 12, drop + 12)


def test_a_closed_form():
    """E (a + δ)² - E a² = δ²."""
    model = Model(["a = 0.5*a(-1) + e", "y = a^2"], {"a": 0, "y": 0}, "e", 0.01)
    ours = responses(model, 2, np.ones((1, 1)), periods=3, drop=10, replications=4000)[0]
    np.testing.assert_allclose(ours[:, 0], [1, 0.5, 0.25])
    np.testing.assert_allclose(ours[:, 1], [1, 0.25, 0.0625], rtol=0.05)


def test_draws_from_a_singular_covariance_of_mixed_sizes():
    loadings = np.array([[1e-9, 0], [0, 0], [3, 4], [6, 8]])
    draws = draw_shocks(loadings @ loadings.T, np.random.default_rng(0), 1, 50_000)[0]
    np.testing.assert_allclose(draws.T @ draws / len(draws), loadings @ loadings.T, rtol=0.03)
    np.testing.assert_allclose(draws[:, 3], 2 * draws[:, 2], atol=1e-12)
