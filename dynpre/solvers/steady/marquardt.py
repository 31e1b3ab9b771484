"""The Levenberg-Marquardt method, which keeps going where the Jacobian is nearly singular."""

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.steady.effort import Effort
from dynpre.solvers.steady.linear import Linearisation
from dynpre.solvers.steady.outcome import largest
from dynpre.solvers.steady.system import StaticSystem

_DAMPING_RANGE = (1e-15, 1e10)
_CLOSE_ENOUGH = 1e-12
_ITERATIONS_PER_MAXIT = 3
_PATIENCE = 20
"""Give up when this many iterations gain less than a tenth."""


def marquardt(
    system: StaticSystem, y: Floats, effort: Effort, weights: Floats | None = None
) -> Floats:
    """A point that makes |W f(y)| small. W is `weights`, or rescales the rows at each iteration.

    Each step minimises |W (f + J d)|² + μ |d|². The damping μ follows the ratio of the actual to
    the predicted gain (Madsen, Nielsen and Tingleff, 2004, section 3.2).
    """
    f = system.residual(y).copy()
    damping, costs = np.nan, []
    for _ in range(_ITERATIONS_PER_MAXIT * effort.maxit):
        linear = Linearisation(system, y)
        rows = linear.weights if weights is None else weights
        cost = _cost(rows * f)
        costs.append(cost)
        stalled = len(costs) > _PATIENCE and cost > 0.9 * costs[-_PATIENCE]
        if not linear.is_finite or not largest(rows * f) > _CLOSE_ENOUGH or stalled:
            break
        effort.iterations += 1
        unit = largest(rows / linear.weights) ** 2
        damping = 0.01 * unit if np.isnan(damping) else max(damping, _DAMPING_RANGE[0] * unit)
        while 0 < damping < _DAMPING_RANGE[1] * unit:
            step = linear.damped_step(f, rows, damping)
            trial = system.residual(y + step).copy()
            gain = cost - _cost(rows * trial)
            predicted = cost - _cost(rows * (f + linear.change(step)))
            if gain > 0 and predicted > 0:
                damping *= max(0.1, 1 - (2 * min(gain / predicted, 1.0) - 1) ** 3)
                y, f = y + step, trial
                break
            damping *= 4
        else:
            break
    return y


def _cost(residuals: Floats) -> float:
    return float(residuals @ residuals)
