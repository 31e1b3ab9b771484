import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_discrete_lyapunov
from solvers.linear_models import COVARIANCE, new_keynesian, recorded, with_radius

from dynpre.solvers.moments import (
    BandPass,
    HodrickPrescott,
    MomentOptions,
    NonstationaryError,
    NotSemidefiniteError,
    conditional_variance_decomposition,
    forecast_error_variances,
    impulse_responses,
    lower_factor,
    solve_lyapunov,
    spectral_density,
    theoretical_moments,
)
from dynpre.solvers.rule import Rule


def autoregression(T, B, others=()):
    """x = T x(-1) + B u, followed by the variables `others` x."""
    rows = np.vstack([np.eye(len(T)), *others])
    return Rule(1, np.arange(len(T)), {(1, 0, 0): rows @ T, (0, 1, 0): rows @ B})


def test_lyapunov_agrees_with_scipy_on_each_of_a_stack():
    generator = np.random.default_rng(1)
    A, roots = with_radius(generator.normal(size=(6, 6)), 0.999), generator.normal(size=(2, 6, 6))
    stack = roots @ roots.transpose(0, 2, 1)
    assert_allclose(solve_lyapunov(A, stack), [solve_discrete_lyapunov(A, Q) for Q in stack])


@pytest.mark.parametrize("root", [1.0, -1.0, 1.5, np.nan])
def test_lyapunov_refuses_a_root_that_is_not_stable(root):
    with pytest.raises(NonstationaryError):
        solve_lyapunov(np.array([[root]]), np.eye(1))


def test_factor_of_a_singular_badly_scaled_covariance():
    factor = np.array([[2, 0, 0, 0], [0, 0, 0, 0], [-0.3, 0, 0, 0], [0.7, 0, 0, 1.1]])
    factor *= [[1e-9], [1], [1e6], [1]]
    assert_allclose(lower_factor(factor @ factor.T), factor)
    assert_allclose(lower_factor(COVARIANCE), np.linalg.cholesky(COVARIANCE))


@pytest.mark.parametrize(
    ("covariance", "shock"),
    [
        ([[1, 0], [0, -1]], 1),
        ([[np.nan, 0], [0, 1]], 0),
        ([[1, 1.0001], [1.0001, 1]], 1),
        ([[0, 0.1], [0.1, 1]], 1),
        ([[1, 0.5], [0.1, 1]], 1),
        ([[1, 0.9, 0.9], [0.9, 1, 0], [0.9, 0, 1]], 2),
    ],
)
def test_factor_names_the_shock_that_does_not_fit(covariance, shock):
    with pytest.raises(NotSemidefiniteError) as caught:
        lower_factor(np.array(covariance))
    assert caught.value.shock == shock


def test_closed_forms_of_an_autoregression():
    rho, variance, rule = 0.9, np.array([[4.0]]), autoregression([[0.9]], [[1]])
    moments, lags = theoretical_moments(rule, variance), np.arange(1, 6)
    assert_allclose(moments.covariance, variance / (1 - rho**2))
    assert_allclose(moments.autocorrelations[:, 0], rho**lags)
    assert_allclose(impulse_responses(rule, np.array([[2]]), 5)[0, :, 0], 2 * rho ** (lags - 1))
    errors = forecast_error_variances(rule, variance, 5)[:, 0]
    assert_allclose(errors, 4 * (1 - rho ** (2 * lags)) / (1 - rho**2))
    frequencies = np.linspace(0, np.pi, 7)
    density = spectral_density(rule, variance, frequencies)[:, 0]
    assert_allclose(density, 4 / (2 * np.pi) / (1 + rho**2 - 2 * rho * np.cos(frequencies)))


@pytest.mark.parametrize(
    ("name", "filter"), [("unit_root", None), ("hp", HodrickPrescott(1600)), ("band", BandPass())]
)
def test_moments_agree_with_dynare(name, filter):
    rule, dynare = new_keynesian(rho=1).solve(), recorded(name)
    options, chosen = MomentOptions(ar=2, filter=filter), np.array([6, 0, 1])
    moments = theoretical_moments(rule, COVARIANCE, chosen, options)
    assert moments.stationary.tolist() == [filter is not None, True, True]
    assert_allclose(moments.covariance, dynare["covariance"], atol=1e-8)
    assert_allclose(moments.autocorrelations, dynare["autocorrelations"], atol=1e-8)
    assert_allclose(moments.variance_decomposition, dynare["shares"], atol=1e-7)


def test_responses_and_conditional_shares_agree_with_dynare():
    rule, dynare, chosen = new_keynesian(rho=1).solve(), recorded("unit_root"), np.array([6, 0, 1])
    responses = impulse_responses(rule, lower_factor(COVARIANCE), 4, chosen)
    assert_allclose(responses, dynare["responses"], atol=1e-8)
    shares = conditional_variance_decomposition(rule, COVARIANCE, [4, 1], chosen)
    assert_allclose(shares[::-1], dynare["conditional_shares"], atol=1e-7)


def test_the_gap_between_cointegrated_variables_has_its_moments():
    # A random walk, and a variable that closes half of its gap to it each period.
    rule = autoregression([[1, 0], [0.5, 0.5]], np.eye(2), [[1, -1]])
    moments = theoretical_moments(rule, np.diag([1.0, 2.0]), options=MomentOptions(ar=1))
    assert_allclose(moments.covariance.diagonal(), [np.nan, np.nan, 4])
    assert_allclose(moments.autocorrelations, [[np.nan, np.nan, 0.5]])
    assert_allclose(moments.variance_decomposition[2], [100 / 3, 200 / 3])


def test_a_filter_removes_only_the_unit_roots_outside_its_band():
    rule = autoregression(np.diag([1.0, -1.0]), np.eye(2))
    for filter, expected in [(HodrickPrescott(1600), [True, False]), (BandPass(), [True, True])]:
        moments = theoretical_moments(rule, np.eye(2), options=MomentOptions(filter=filter))
        assert np.isfinite(moments.covariance.diagonal()).tolist() == expected


@pytest.mark.parametrize("grid", [511, 512])
def test_the_filtered_density_integrates_to_the_filtered_variance(grid):
    rule = new_keynesian(rho=1).solve()
    options = MomentOptions(filter=HodrickPrescott(1600), grid=grid)
    frequencies = np.linspace(0, np.pi, 400)
    density = spectral_density(rule, COVARIANCE, frequencies, options=options)
    variances = theoretical_moments(rule, COVARIANCE, options=options).covariance.diagonal()
    assert_allclose(2 * np.trapezoid(density, frequencies, axis=0), variances)


def test_a_small_gap_between_large_variables_keeps_its_digits():
    rule = autoregression(0.5 * np.eye(2), [[1e6, 1], [1e6, 0]], [[1, -1]])
    assert theoretical_moments(rule, np.eye(2)).covariance[2, 2] == pytest.approx(4 / 3, rel=1e-8)


@pytest.mark.parametrize("last_root", [0.98, -0.999], ids=["shifts-suffice", "shifts-do-not"])
def test_decomposition_with_many_states(last_root):
    generator = np.random.default_rng(2)
    T = with_radius(generator.normal(size=(50, 50)), 0.7)
    T[-1] = last_root * np.eye(50)[-1]
    B = generator.normal(size=(50, 4)) * [1, 1e-4, 0, 10]
    parts = np.transpose([solve_discrete_lyapunov(T, np.outer(b, b)).diagonal() for b in B.T])
    shares = theoretical_moments(autoregression(T, B), np.eye(4)).variance_decomposition
    assert_allclose(shares, 100 * parts / parts.sum(axis=1, keepdims=True), rtol=1e-7)


@pytest.mark.parametrize("filter", [None, HodrickPrescott(1600)])
@pytest.mark.parametrize(("states", "shocks"), [(0, 0), (0, 1), (1, 0)])
def test_rules_without_states_or_shocks(filter, states, shocks):
    terms = {(1, 0, 0): np.full((1, states), 0.5), (0, 1, 0): np.ones((1, shocks))}
    rule, options = Rule(1, np.arange(states), terms), MomentOptions(filter=filter)
    moments = theoretical_moments(rule, np.eye(shocks), options=options)
    assert_allclose(moments.covariance, shocks, rtol=0.1 if filter else 0)
    assert np.isnan(moments.correlations[0, 0]) == (shocks == 0)
