"""The algorithm of Anderson and Moore (1985), as Anderson (2010) sets it out.

The model is H (x, y, y(+1)) = 0, where x = y(-1)[states]. A combination of equations that has no
lead is a constraint on (x, y), and is moved one period on; this repeats until the lead block is
regular and gives a transition matrix for (x, y). Its left invariant subspace of explosive roots
adds the constraints of stability. There must be one constraint Q (x, y) = 0 for each variable,
and then G = -Q_y⁻¹ Q_x.
"""

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.first_order.errors import Breakdown
from dynpre.solvers.first_order.options import FirstOrderOptions
from dynpre.solvers.first_order.system import System

RANK_TOLERANCE = 1e-10
"""On the singular values of the lead block, when each equation has norm 1."""


def anderson_moore(system: System, options: FirstOrderOptions) -> Floats:
    """G[led]."""
    dynamics = system.without_static()
    size, states = len(dynamics.now), len(dynamics.states)
    H = np.hstack([dynamics.lag, dynamics.now, np.zeros((size, size))])
    H[:, states + size + dynamics.led] = dynamics.lead
    H, initial = _shift_until_regular(H, dynamics.states)
    transition = np.zeros((states + size, states + size))
    transition[np.arange(states), states + dynamics.states] = 1
    transition[states:] = -np.linalg.solve(H[:, -size:], H[:, :-size])
    Q = np.vstack([*initial, _explosive_directions(transition, options.qz_criterium)])
    if len(Q) != size:
        raise Breakdown(f"it found {len(Q)} constraints where {size} are needed")
    G: Floats = -np.linalg.solve(Q[:, states:], Q[:, :states])
    return G[dynamics.led]


def _shift_until_regular(H: Floats, states: Indices) -> tuple[Floats, list[Floats]]:
    """The equations with a regular lead block, and the constraints met on the way."""
    size, lags = len(H), len(states)
    constraints: list[Floats] = []
    while sum(map(len, constraints)) <= size:
        H = H / np.linalg.norm(H, axis=1, keepdims=True)
        rotation, values, _ = np.linalg.svd(H[:, -size:])
        rank = np.count_nonzero(values > RANK_TOLERANCE)
        if rank == size:
            return H, constraints
        H = rotation.T @ H
        found = H[rank:, :-size].copy()
        constraints.append(found)
        H[rank:] = 0
        H[rank:, lags + states] = found[:, :lags]
        H[rank:, -size:] = found[:, lags:]
    raise Breakdown("no number of shifts makes the lead block regular")


def _explosive_directions(transition: Floats, criterium: float) -> Floats:
    from scipy.linalg import schur

    _, vectors, count = schur(transition.T, sort=lambda re, im: np.hypot(re, im) >= criterium)
    directions: Floats = vectors[:, :count].T
    return directions
