"""Impulse responses, and the variances of forecast errors that are sums of their squares."""

from collections.abc import Iterator, Sequence

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.moments.factor import lower_factor
from dynpre.solvers.moments.process import Process, shares
from dynpre.solvers.rule import Rule


def impulse_responses(
    rule: Rule, impulses: Floats, periods: int, variables: Indices | None = None
) -> Floats:
    """Deviations from the steady state, with shape (impulses, periods, variables).

    Each column of `impulses` gives the shocks of the first period. Dynare's are the columns of
    `lower_factor(covariance)`.
    """
    process = Process.of(rule, impulses, variables)
    result = np.empty((impulses.shape[1], periods, len(process.C)))
    for period, response in enumerate(_responses(process, periods)):
        result[:, period] = response.T
    return result


def forecast_error_variances(
    rule: Rule, covariance: Floats, periods: int, variables: Indices | None = None
) -> Floats:
    """The variance of the error 1, 2, … periods ahead, with shape (periods, variables)."""
    process = Process.of(rule, lower_factor(covariance), variables)
    added = [np.square(response).sum(axis=1) for response in _responses(process, periods)]
    return np.cumsum(np.reshape(added, (periods, len(process.C))), axis=0)


def conditional_variance_decomposition(
    rule: Rule, covariance: Floats, horizons: Sequence[int], variables: Indices | None = None
) -> Floats:
    """Shares of the forecast error's variance, with shape (horizons, variables, shocks).

    Horizon 1 is the period of impact.
    """
    if min(horizons, default=1) < 1:
        raise ValueError(f"horizons start at 1, not at {min(horizons)}")
    process = Process.of(rule, lower_factor(covariance), variables)
    total, result = np.zeros(process.D.shape), np.empty((len(horizons), *process.D.shape))
    for horizon, response in enumerate(_responses(process, max(horizons, default=0)), start=1):
        total += np.square(response)
        result[np.equal(horizons, horizon)] = total
    return shares(result)


def _responses(process: Process, periods: int) -> Iterator[Floats]:
    """D, C B, C T B and so on."""
    T, states, C, response = process
    for _ in range(periods):
        yield response
        response, states = C @ states, T @ states
