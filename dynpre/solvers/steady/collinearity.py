"""Which equations repeat one another, and which variables that leaves undetermined."""

from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats, Indices

_ZERO_SINGULAR_VALUE = 1e-11
_ROUNDING_ENTRY = 1e-14
_NEGLIGIBLE_LOADING = 1e-7
_EQUILIBRATION_SWEEPS = 10


class Collinearity(NamedTuple):
    equations: Indices
    """A combination of these rows is zero."""
    variables: Indices
    """A combination of these columns is zero."""


def collinearity(matrix: Floats) -> list[Collinearity]:
    """One entry for each null direction of a finite matrix; none if it is regular.

    The bases are in reduced echelon form, so unrelated defects are reported apart. Equations are
    paired with the variables that occur most in them. Where the matrix is not square, the entries
    left over have an empty side.
    """
    scaled = _equilibrated(matrix)
    left, sizes, right = np.linalg.svd(scaled)
    rank = int((sizes > _ZERO_SINGULAR_VALUE).sum())
    undetermined = _supports(right[rank:])
    nothing = np.zeros(0, dtype=np.intp)
    found = []
    for equations in _supports(left.T[rank:]):
        occurs = (scaled[equations] != 0).any(axis=0)
        shares = [occurs[variables].mean() for variables in undetermined]
        variables = undetermined.pop(int(np.argmax(shares))) if shares else nothing
        found.append(Collinearity(equations, variables))
    return found + [Collinearity(nothing, variables) for variables in undetermined]


def _equilibrated(matrix: Floats) -> Floats:
    """Rows and columns of about unit size (Ruiz, 2001), without magnifying rounding error."""
    noise = np.abs(matrix) < _ROUNDING_ENTRY * min(1.0, np.abs(matrix).max(initial=0.0))
    scaled = np.where(noise, 0.0, matrix)
    for _ in range(_EQUILIBRATION_SWEEPS):
        for axis in (0, 1):
            sizes = np.abs(scaled).max(axis=axis, keepdims=True, initial=0.0)
            scaled /= np.sqrt(np.where(sizes > 0, sizes, 1.0))
    return scaled


def _supports(basis: Floats) -> list[Indices]:
    """Where each row is nonzero after Gauss-Jordan elimination."""
    basis = basis.copy()
    for row in range(len(basis)):
        pivot = np.abs(basis[row]).argmax()
        unit = basis[row] / basis[row, pivot]
        basis -= np.outer(basis[:, pivot], unit)
        basis[row] = unit
    supports = [np.flatnonzero(np.abs(row) > _NEGLIGIBLE_LOADING) for row in basis]
    return sorted(supports, key=tuple)
