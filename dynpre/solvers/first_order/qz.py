"""The generalized Schur method of Klein (2000), on the pencil of Villemot (2011).

With the static variables eliminated and w = (y(-1)[states], y[led]), the model is
future w(+1) = present w. Its stable solutions lie in the span of the Schur vectors Z of the stable
roots, so y[led] = Z₂₁ Z₁₁⁻¹ y(-1)[states]. This is also the judge of every model that another
method fails on.
"""

from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Complexes, Floats
from dynpre.solvers.first_order.errors import MethodError
from dynpre.solvers.first_order.options import FirstOrderOptions
from dynpre.solvers.first_order.system import Dynamics, System
from dynpre.solvers.first_order.verdict import Kind, ratios

RANK_TOLERANCE = 1e-11
"""On the singular values of Z₁₁, which are at most 1."""


class Decomposition(NamedTuple):
    kind: Kind
    roots: Complexes
    led_rows: Floats | None = None
    """G[led], if the model is determinate."""


def decompose(system: System, options: FirstOrderOptions) -> Decomposition:
    dynamics = system.without_static()
    states = len(system.states)
    tops, bottoms, Z = _ordered_schur(*_pencil(dynamics), options.qz_criterium)
    roots = ratios(tops, bottoms)
    undefined = np.maximum(np.abs(tops), np.abs(bottoms)) <= options.qz_zero_threshold
    if undefined.any() or dynamics.static_pivot <= options.qz_zero_threshold:
        roots[undefined] = np.nan
        return Decomposition("singular", roots)
    stable = np.count_nonzero(np.abs(roots) < options.qz_criterium)
    if stable != states:
        return Decomposition("indeterminate" if stable > states else "unstable", roots)
    if Z is None:
        raise MethodError("qz", "the stable and the explosive roots are too close to separate")
    Z11, Z21 = Z[:states, :states], Z[states:, :states]
    if np.linalg.svd(Z11, compute_uv=False).min(initial=1) < RANK_TOLERANCE:
        return Decomposition("rank_failure", roots)
    return Decomposition("determinate", roots, np.asarray(np.linalg.solve(Z11.T, Z21.T).T, float))


def _pencil(dynamics: Dynamics) -> tuple[Floats, Floats]:
    """The equations, then an identity for each variable that is both a state and led."""
    equations, states = len(dynamics.now), len(dynamics.states)
    size = states + len(dynamics.led)
    _, as_state, as_led = np.intersect1d(dynamics.states, dynamics.led, return_indices=True)
    present, future = np.zeros((2, size, size))
    future[:equations] = np.hstack([dynamics.now[:, dynamics.states], dynamics.lead])
    present[:equations] = -np.hstack([dynamics.lag, dynamics.now[:, dynamics.led]])
    present[:, states + as_led] = 0
    identities = np.arange(equations, size)
    future[identities, as_state] = present[identities, states + as_led] = 1
    return present, future


def _ordered_schur(
    present: Floats, future: Floats, criterium: float
) -> tuple[Complexes, Complexes, Floats | None]:
    """Both parts of each root, and the Schur vectors with the stable roots first if they can be."""
    from scipy.linalg import lapack

    if not len(present):
        return np.zeros(0, dtype=complex), np.zeros(0, dtype=complex), present
    S, T, _, real, imaginary, bottoms, Q, Z, _, failed = lapack.dgges(
        lambda *root: None, present, future, lwork=64 * len(present) + 16
    )
    if failed:
        raise MethodError("qz", "the QZ iteration did not converge")
    # The roots are read before reordering, which can hide a 0/0 and blurs the infinite ones.
    tops = real + 1j * imaginary
    stable = np.abs(tops) < criterium * np.abs(bottoms)
    ordered = lapack.dtgsen(stable, S, T, Q, Z, ijob=0, lwork=4 * len(S) + 16, liwork=1)
    return tops, bottoms.astype(complex), None if ordered[-1] else ordered[6]
