"""Where the stacked equations say too little."""

from typing import Any, NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats

_PERTURBATION = 1e-11
_NOTABLE = 1e-3
"""Of a null vector's largest entry."""


class Part(NamedTuple):
    """Some equations or variables, the foremost first, and their periods from 1."""

    members: tuple[int, ...]
    first: int
    last: int


class Singularity(NamedTuple):
    collinear: Part
    undetermined: Part


def locate(jacobian: Any, size: int) -> Singularity | None:
    """From the null vectors of a scaled, singular stacked Jacobian with `size` rows a period.

    A tiny diagonal makes it regular. Its inverse then magnifies those vectors above all others.
    """
    from scipy.sparse import csc_matrix, diags
    from scipy.sparse.linalg import splu

    diagonal, probe = 1 + np.random.default_rng(0).random((2, jacobian.shape[0]))
    try:
        factors = splu(csc_matrix(jacobian + diags(_PERTURBATION * diagonal)))
    except RuntimeError:
        return None
    vectors = np.abs([factors.solve(probe, "T"), factors.solve(probe)])
    if not np.isfinite(vectors).all():
        return None
    return Singularity(*(_part(vector.reshape(-1, size)) for vector in vectors))


def _part(by_period: Floats) -> Part:
    notable = by_period >= _NOTABLE * by_period.max()
    members = np.argsort(-by_period.max(axis=0), kind="stable")[: notable.any(axis=0).sum()]
    periods = np.flatnonzero(notable.any(axis=1)) + 1
    return Part(tuple(members.tolist()), int(periods[0]), int(periods[-1]))
