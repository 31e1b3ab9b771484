"""Tells a root from a point where the residual has merely faded away."""

import numpy as np

from dynpre.solvers.arrays import Floats, Mask
from dynpre.solvers.steady.linear import ROUNDING, Linearisation
from dynpre.solvers.steady.outcome import Attempt, Reason, largest
from dynpre.solvers.steady.system import StaticSystem

_EXACT = 1e-13
_FADED = 1e-11
_REVIVED = 1e-8
_RUNAWAY_GROWTH = 1e6


def grown(start: Floats, y: Floats, factor: float = 2.0) -> Mask:
    return np.abs(y) > factor * np.maximum(np.abs(start), 1.0)


def on_edge(start: Floats, y: Floats, f: Floats) -> Reason | None:
    """A root where a derivative is infinite, such as k = 0, counts only if it was the guess."""
    if largest(f) > _EXACT:
        return "domain"
    return None if y is start else "collapse"


def has_run_away(system: StaticSystem, at: Linearisation, start: Floats, drifted: bool) -> bool:
    """Whether the residual is zero only because terms have vanished in rounding.

    `drifted` says that long steps were taken when the residual was already negligible.
    """
    y, pattern = at.y, system.pattern
    far = grown(start, y)
    if not (drifted or far.any()):
        return False
    influence = at.influence()
    if far[pattern.column_sums(influence) < _FADED].any():
        return True
    faded = far[pattern.columns] & (influence < _FADED)
    if drifted or grown(start, y, _RUNAWAY_GROWTH).any():
        return at.is_singular
    if not (faded.any() and at.is_singular):
        return False
    # At a unit root derivatives vanish too, but not because their own variable has grown.
    back = Linearisation(system, np.where(pattern.column_sums(faded.astype(float)) > 0, start, y))
    return bool((back.influence()[faded] > _REVIVED).any())


def with_zeros(system: StaticSystem, y: Floats, f: Floats, step: Floats) -> Attempt:
    """Variables still no larger than their steps tend to zero, where the model must be smooth."""
    vanishing = (y != 0) & (np.abs(y) <= 100 * np.abs(step))
    if not vanishing.any():
        return Attempt(y, f, None)
    limit = np.where(vanishing, 0.0, y)
    at_limit = system.residual(limit).copy()
    if not (np.isfinite(at_limit).all() and np.isfinite(system.jacobian(limit)).all()):
        return Attempt(y, f, "collapse")
    if largest(at_limit) <= max(largest(f), ROUNDING):
        return Attempt(limit, at_limit, None)
    return Attempt(y, f, None)
