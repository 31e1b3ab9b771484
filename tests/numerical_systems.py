"""Systems for the nonlinear solvers, differentiated by complex steps."""

import numpy as np

from dynpre.solvers.foresight import DynamicSystem
from dynpre.solvers.state_space import StateSpace
from dynpre.solvers.steady import Pattern, StaticSystem

STEP = 1e-100


def slopes(function, point):
    """Shape (equations, arguments, ...)."""
    units = np.eye(len(point)).reshape(len(point), len(point), *[1] * (point.ndim - 1))
    found = np.stack([np.imag(function(point + 1j * STEP * unit)) / STEP for unit in units], axis=1)
    return np.where(np.abs(found) > 1e40, np.inf, found)  # The step is finite at a pole too.


def places(function, arguments):
    """The rows and columns of the nonzeros, column by column, found by spreading NaN."""
    with np.errstate(all="ignore"):
        probes = np.where(np.eye(arguments), np.nan, np.linspace(0.3, 0.4, arguments))
        return np.nonzero([np.isnan(function(probe)) for probe in probes])[::-1]


def static(equations, size):
    def residual(y):
        return np.array(equations(*y))

    rows, columns = places(residual, size)
    shape = len(equations(*np.linspace(0.3, 0.4, size))), size
    return StaticSystem(
        residual, lambda y: slopes(residual, y)[rows, columns], Pattern(rows, columns, shape)
    )


def dynamic(equations, size, shocks):
    """`equations(lag, now, lead, x)` lists the residuals."""

    def joint(point):
        return np.array(equations(*np.split(point, [size, 2 * size, 3 * size])))

    rows, columns = places(joint, 3 * size + shocks)
    return DynamicSystem(
        StateSpace(size, shocks, 0, rows, columns),
        lambda y, x: joint(np.concatenate([y, x])),
        lambda y, x: slopes(joint, np.concatenate([y, x]))[rows, columns],
    )


def maximum(a, b):
    return np.where(np.isnan(a + b), np.nan, np.where(np.real(a) > np.real(b), a, b))
