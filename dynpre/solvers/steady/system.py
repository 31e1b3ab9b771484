"""A system of equations f(y) = 0, and other systems made from it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Block, Floats, Mask
from dynpre.solvers.steady.pattern import Pattern

_SUSPECT_ROW = 1e-9
_PROBE = 1e-7


class StaticSystem(NamedTuple):
    """The callables give NaN or infinity outside their domain, and may reuse their output."""

    residual: Callable[[Floats], Floats]
    jacobian: Callable[[Floats], Floats]
    """The nonzeros, in the order of the pattern."""
    pattern: Pattern


def restricted(system: StaticSystem, block: Block, y: Floats) -> StaticSystem:
    """Some equations in some variables, the others being held at `y`."""
    pattern, kept = system.pattern.part(block)
    held = y.copy()

    def completed(part: Floats) -> Floats:
        point = held.copy()
        point[block.variables] = part
        return point

    return StaticSystem(
        lambda part: system.residual(completed(part))[block.equations],
        lambda part: system.jacobian(completed(part))[kept],
        pattern,
    )


def shifted(system: StaticSystem, target: Floats) -> StaticSystem:
    """f(y) = target."""
    return system._replace(residual=lambda y: system.residual(y) - target)


class InLogs:
    """Coordinates z with y = y0 exp(z) for the chosen variables, which so keep their signs."""

    def __init__(self, system: StaticSystem, y: Floats, chosen: Mask) -> None:
        self._original, self._y, self._chosen = system, y, chosen
        self.start = np.where(chosen, 0.0, y)
        self.system = StaticSystem(
            lambda z: system.residual(self.levels(z)), self._jacobian, system.pattern
        )

    def levels(self, z: Floats) -> Floats:
        return np.where(self._chosen, self._y * np.exp(z), z)

    def _jacobian(self, z: Floats) -> Floats:
        y = self.levels(z)
        slopes = np.where(self._chosen, y, 1.0)
        return self._original.jacobian(y) * slopes[self._original.pattern.columns]


def without_noise(system: StaticSystem, y: Floats) -> StaticSystem:
    """Zero the derivatives of equations that hold whatever y is.

    With β R = 1, the row of λ = β R λ holds only rounding error, which scaling would turn into a
    condition on λ. Unlike a row that is merely small, it fails to predict a small change in f.
    """
    pattern = system.pattern
    scale = np.maximum(np.abs(y), 1.0)

    def small(values: Floats) -> Mask:
        return pattern.row_sums(np.abs(values) * scale[pattern.columns]) < _SUSPECT_ROW

    values = system.jacobian(y).copy()
    suspect = small(values) & (pattern.row_sums(np.abs(values)) > 0)
    if not suspect.any():
        return system
    move = _PROBE * scale * (2 + np.sin(np.arange(len(y))))
    predicted = pattern.row_sums(values * move[pattern.columns])
    actual = system.residual(y + move).copy() - system.residual(y)
    noisy = suspect & (np.abs(actual - predicted) > np.abs(predicted) / 2)

    def jacobian(point: Floats) -> Floats:
        values = system.jacobian(point)
        return np.where((noisy & small(values))[pattern.rows], 0.0, values)

    return system._replace(jacobian=jacobian)
