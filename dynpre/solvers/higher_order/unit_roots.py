"""Separate the states' unit roots from their stable dynamics."""

from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.higher_order.tensors import largest

UNIT_ROOT_MARGIN = 1e-6
"""A root whose modulus is within this of 1, or above, is a unit root."""
LOADING_TOLERANCE = 1e-9
"""A coefficient this much smaller than the others of its variable counts as zero."""
ROUNDING = 1e-13
"""So does one this much smaller than those of all variables."""


class UnitRoots(NamedTuple):
    """Coordinates `weights @ x` that follow the unit roots alone, and their directions in x.

    `basis @ weights` projects on the unit roots' invariant subspace, along the stable one.
    """

    basis: Floats
    """Orthonormal columns."""
    weights: Floats


def unit_roots(transition: Floats, margin: float) -> UnitRoots:
    if (np.abs(np.linalg.eigvals(transition)) < 1 - margin).all():
        return UnitRoots(np.zeros((len(transition), 0)), np.zeros((0, len(transition))))
    from scipy.linalg import schur, solve_sylvester

    form, basis, count = schur(transition, sort=lambda re, im: np.hypot(re, im) >= 1 - margin)
    unit, stable = slice(count), slice(count, None)
    weights = basis[:, unit].T
    if 0 < count < len(transition):
        coupling = solve_sylvester(form[unit, unit], -form[stable, stable], form[unit, stable])
        weights = weights + coupling @ basis[:, stable].T
    return UnitRoots(basis[:, unit], weights)


def negligible_loading(*terms: Floats) -> Floats:
    """For each row of the terms, the size up to which a loading is rounding error."""
    sizes = np.max([largest(term, axis=1) for term in terms], axis=0)
    return np.asarray(LOADING_TOLERANCE * sizes + ROUNDING * largest(sizes))
