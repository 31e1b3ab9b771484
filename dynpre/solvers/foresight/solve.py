"""The order in which the ways of finding a path are tried."""

from collections.abc import Callable, Sequence

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.continuation import ContinuationError, continuation
from dynpre.solvers.foresight.newton import StackedNewton
from dynpre.solvers.foresight.problem import (
    DEFAULT_OPTIONS,
    Baseline,
    Complementarity,
    DynamicSystem,
    ForesightError,
    ForesightOptions,
    ForesightPath,
    Progress,
)
from dynpre.solvers.foresight.stacked import StackedSystem

_HOMOTOPY_SOLVES = 40
_HOMOTOPY_MAXIT = 20
_HOMOTOPY_STEP = 1e-3


def solve_foresight(
    system: DynamicSystem,
    start: Floats,
    exogenous: Floats,
    options: ForesightOptions = DEFAULT_OPTIONS,
    *,
    baseline: Baseline | None = None,
    complementarities: Sequence[Complementarity] = (),
    progress: Callable[[Progress], None] | None = None,
) -> ForesightPath:
    """Solve f(y(t−1), y(t), y(t+1), x(t)) = 0 for t = 1, …, T.

    `start`, of shape (n, T + 2), holds y(0), a guess, and y(T+1). `exogenous` has a column for each
    of the T periods. Homotopy and the linear approximation need the `baseline`. Raises
    `ForesightError`.
    """
    start, exogenous = np.array(start, dtype=float), np.asarray(exogenous, dtype=float)
    periods = exogenous.shape[1]
    if periods < 1 or start.shape != (system.space.size, periods + 2):
        raise ValueError(f"a path of shape {start.shape} does not fit {periods} periods")
    with np.errstate(all="ignore"):
        if options.linear_approximation:
            if baseline is None:
                raise ValueError("a linear approximation needs a baseline")
            _check_steady(StackedSystem(system, 1, complementarities), baseline, options.tolf)
            system = _linearised(system, baseline)
        stacked = StackedSystem(system, periods, complementarities)
        newton = StackedNewton(stacked, options.tolf, progress)
        try:
            path = newton.solve(start, exogenous, options.maxit)
        except ForesightError as failure:
            path = _fall_back(newton, start, exogenous, options, baseline, failure)
        stacked.bounds.clip(path[:, 1:-1])
        f = stacked.residual(path, exogenous)
    residual = float(np.abs(f).max())
    if not residual <= options.tolf:
        raise ForesightError("stalled", path, f, newton.iterations)
    return ForesightPath(path, newton.iterations, residual)


def _fall_back(
    newton: StackedNewton,
    start: Floats,
    exogenous: Floats,
    options: ForesightOptions,
    baseline: Baseline | None,
    failure: ForesightError,
) -> Floats:
    stacked = newton.stacked
    if not (len(stacked.states) and len(stacked.led)):
        from dynpre.solvers.foresight.one_sided import solve_by_period

        try:
            path, newton.iterations = solve_by_period(
                stacked, start, exogenous, options, newton.iterations
            )
        except ForesightError as error:
            newton.iterations = error.iterations
            if not (failure.singularity and error.reason == "singular"):
                failure = error
        else:
            return path
    if options.homotopy and baseline is not None:
        try:
            return _homotopy(newton, start, exogenous, baseline, options.maxit)
        except ContinuationError as error:
            failure.share = error.reached
    raise failure


def _homotopy(
    newton: StackedNewton, start: Floats, exogenous: Floats, baseline: Baseline, maxit: int
) -> Floats:
    """Move the exogenous paths and both ends from the baseline to their values."""
    steady, rest = baseline.steady_state[:, None], baseline.exogenous[:, None]

    def between(origin: Floats, target: Floats, share: float) -> Floats:
        return target if share == 1 else origin + share * (target - origin)

    def solve(share: float, guess: Floats) -> Floats:
        path = guess.copy()
        path[:, [0, -1]] = between(steady, start[:, [0, -1]], share)
        x = between(rest, exogenous, share)
        return newton.solve(path, x, min(maxit, _HOMOTOPY_MAXIT), share)

    at_rest = np.repeat(steady.astype(float), start.shape[1], axis=1)
    return continuation(solve, at_rest, smallest_step=_HOMOTOPY_STEP, most_solves=_HOMOTOPY_SOLVES)


def _check_steady(stacked: StackedSystem, baseline: Baseline, tolf: float) -> None:
    path = np.repeat(baseline.steady_state[:, None], 3, axis=1)
    f = stacked.residual(path, baseline.exogenous[:, None])
    if not np.abs(f).max() <= tolf:
        raise ForesightError("not_steady", path, f, 0)


def _linearised(system: DynamicSystem, baseline: Baseline) -> DynamicSystem:
    """The first-order Taylor expansion of the equations at the baseline."""
    space = system.space
    y, x = np.tile(baseline.steady_state, 3)[:, None], baseline.exogenous[:, None]
    constant, slopes = system.residual(y, x).copy(), system.jacobian(y, x).copy()

    def residual(points: Floats, exogenous: Floats) -> Floats:
        deviations = np.concatenate([points - y, exogenous - x])[space.columns]
        f = np.repeat(constant, points.shape[1], axis=1)
        # An infinite slope does no harm where its variable stays put.
        np.add.at(f, space.rows, np.where(deviations == 0, 0.0, slopes * deviations))
        return f

    return DynamicSystem(space, residual, lambda points, _: slopes.repeat(points.shape[1], axis=1))
