"""Second moments of a stationary process, from its Lyapunov equation V = T V T' + B B'."""

from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.moments.lyapunov import lyapunov_factor
from dynpre.solvers.moments.process import Process

FEW_STATES = 40
"""Up to here, a Lyapunov equation for each shock costs less than preparing the shifts."""
SHIFTS = (0.0, 0.6, 0.88, 0.965, 0.99, 0.998)
"""Spread so that every root in [0, 1) but the very last is near one of them."""
STEPS_PER_STATE = 3
"""After this many steps, the Lyapunov equations would have been cheaper."""
NEGLIGIBLE = 1e-18


class SecondMoments(NamedTuple):
    covariance: Floats
    autocovariances: Floats
    """Of each variable with its own lags 1, 2, …, with shape (lags, variables)."""
    by_shock: Floats | None
    """Variances with shape (variables, shocks)."""


def second_moments(process: Process, lags: int, decompose: bool) -> SecondMoments:
    T, B, C, D = process
    Z = lyapunov_factor(T, B)
    through_states = C @ Z
    covariance = through_states @ through_states.T + D @ D.T
    autocovariances = np.empty((lags, len(C)))
    ahead = T @ Z @ through_states.T + B @ D.T
    for lag in range(lags):
        autocovariances[lag] = np.einsum("ij,ji->i", C, ahead)
        ahead = T @ ahead
    by_shock = np.square(D) + _variances_by_shock(T, B, C) if decompose else None
    return SecondMoments(covariance, autocovariances, by_shock)


def _variances_by_shock(T: Floats, B: Floats, C: Floats) -> Floats:
    """The variance of each row of C x due to each column of B."""
    variances = np.zeros((len(C), B.shape[1]))
    if len(T) > FEW_STATES:
        variances, B = _alternating_directions(T, B, C)
    for shock in np.flatnonzero(B.any(axis=0)):
        variances[:, shock] += np.square(C @ lyapunov_factor(T, B[:, [shock]])).sum(axis=1)
    return variances


def _alternating_directions(T: Floats, B: Floats, C: Floats) -> tuple[Floats, Floats]:
    """Most or all of those variances, and the B that accounts for the rest.

    For any |a| < 1 and z = (I - a T)⁻¹ b, the variance of x due to b is

        V(b) = (1 - a²) z z' + V(T z - a z).

    The last argument has lost the roots near a, so a few shifts in turn soon leave nothing. This is
    the low-rank ADI iteration of Penzl (2000); one product serves all the shocks.
    """
    identity = np.eye(len(T))
    inverses = [(a, np.linalg.inv(identity - a * T)) for a in SHIFTS]
    variances, of_states = np.zeros((len(C), B.shape[1])), np.zeros((len(T), 1))
    for a, inverse in islice(cycle(inverses), STEPS_PER_STATE * len(T)):
        Z = inverse @ B
        variances += (1 - a * a) * np.square(C @ Z)
        of_states += (1 - a * a) * np.square(Z).sum(axis=1, keepdims=True)
        B = T @ Z - a * Z
        # The second term lets go of the states that only rounding moves.
        unfinished = np.square(B) > NEGLIGIBLE * (of_states + NEGLIGIBLE * of_states.max())
        if not unfinished.any():
            break
    return variances, B * unfinished.any(axis=0)
