"""Models without leads, or without lags, solved one period at a time."""

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.foresight.problem import ForesightError, ForesightOptions, Reason
from dynpre.solvers.foresight.stacked import StackedSystem
from dynpre.solvers.steady import (
    Pattern,
    StaticSystem,
    SteadyOptions,
    SteadyStateError,
    solve_steady,
)
from dynpre.solvers.steady.linear import Linearisation


def solve_by_period(
    stacked: StackedSystem,
    start: Floats,
    exogenous: Floats,
    options: ForesightOptions,
    iterations: int,
) -> tuple[Floats, int]:
    """The path, and the count of `iterations` carried on. Each period starts from its neighbour."""
    n, path = stacked.size, start.copy()
    current = np.flatnonzero(stacked.columns // n == 1)
    pattern = Pattern(stacked.rows[current], stacked.columns[current] - n, (n, n))

    def equations_of(period: int) -> StaticSystem:
        x = exogenous[:, period - 1 : period]

        def around(y: Floats) -> Floats:
            return np.array([path[:, period - 1], y, path[:, period + 1]]).T

        return StaticSystem(
            lambda y: stacked.residual(around(y), x)[:, 0],
            lambda y: stacked.jacobian(around(y), x)[current, 0],
            pattern,
        )

    def failure(reason: Reason, period: int, f: Floats) -> ForesightError:
        return ForesightError(reason, path, f[:, None], iterations, period)

    direction = -1 if len(stacked.led) else 1
    for period in range(1, stacked.periods + 1)[::direction]:
        system, guess = equations_of(period), path[:, period - direction]
        try:
            found = solve_steady(system, guess, SteadyOptions(options.tolf, options.maxit))
        except SteadyStateError as error:
            path[:, period] = error.point
            iterations += error.iterations
            unmet = np.where(np.isin(np.arange(n), error.equations), error.residuals, 0.0)
            reason: Reason = "domain" if error.reason == "domain" else "stalled"
            raise failure(reason, period, unmet) from None
        path[:, period] = found.values
        iterations += found.iterations
        linear = Linearisation(system, found.values)
        if linear.is_finite and linear.is_singular:
            raise failure("singular", period, found.residuals)
    return path, iterations
