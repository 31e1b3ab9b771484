"""The steady state under optimal policy.

The system holds the constraints g(x) = 0 and the planner's conditions u(x) + M(x) λ = 0. They are
linear in the multipliers λ, so a guess is needed only for x: λ follows by least squares.
"""

from collections.abc import Callable, Iterator

import numpy as np

from dynpre.solvers.arrays import Block, Floats, Indices
from dynpre.solvers.steady.domain import into_domain
from dynpre.solvers.steady.effort import Effort
from dynpre.solvers.steady.linear import Linearisation
from dynpre.solvers.steady.marquardt import marquardt
from dynpre.solvers.steady.newton import SETTLED, newton
from dynpre.solvers.steady.outcome import (
    DEFAULT_OPTIONS,
    Reason,
    SteadyOptions,
    SteadyState,
    SteadyStateError,
    largest,
)
from dynpre.solvers.steady.pattern import Pattern
from dynpre.solvers.steady.solve import solve_steady
from dynpre.solvers.steady.system import StaticSystem, restricted

_DIFFERENCE_STEP = 1e-6
_POLISHING_STEPS = 8
_RESTARTS = 8


def solve_ramsey(
    system: StaticSystem,
    guess: Floats,
    multipliers: Indices,
    options: SteadyOptions = DEFAULT_OPTIONS,
) -> SteadyState:
    """Solve for all variables. The guess for the `multipliers` is not used.

    Multipliers fitted far from the constraints mean little, so x is first moved onto them.
    """
    effort = Effort(options)
    with np.errstate(all="ignore"):
        y = np.array(guess, dtype=float)
        y[multipliers] = 0.0
        feasible = _onto_constraints(system, y, multipliers, effort)
        starts = [_with_multipliers(system, x, multipliers) for x in (feasible, y)]
    try:
        found = solve_steady(system, starts[0], options)
    except SteadyStateError:
        if np.array_equal(feasible, y):
            raise
        found = solve_steady(system, starts[1], options)
    return found._replace(iterations=found.iterations + effort.iterations)


def solve_ramsey_instruments(
    system: StaticSystem,
    guess: Floats,
    multipliers: Indices,
    instruments: Indices,
    complete: Callable[[Floats], Floats],
    options: SteadyOptions = DEFAULT_OPTIONS,
) -> SteadyState:
    """Search over the instruments only, starting from their values in `guess`.

    `complete(values)` gives the whole y that meets the constraints when the instruments have those
    values. The system is evaluated only after the matching call, and the last call is at the
    result, so `complete` may also set parameters. This is variable projection (Golub and Pereyra,
    1973), with derivatives by differences.
    """

    def point(values: Floats) -> Floats:
        return _with_multipliers(system, complete(values), multipliers)

    size = system.pattern.shape[0]
    reduced = _by_differences(lambda values: system.residual(point(values)), size, len(instruments))
    effort = Effort(options)
    failures: list[tuple[float, Reason, Floats]] = []
    with np.errstate(all="ignore"):
        for start in _starts(np.array(guess[instruments], dtype=float)):
            values, failure = _least_squares(reduced, start, effort)
            if failure is None:
                break
            error = largest(reduced.residual(values))
            failures.append((error if np.isfinite(error) else np.inf, failure, values))
        else:
            _, failure, values = min(failures, key=lambda entry: entry[0])
        y = point(values)
        result = SteadyState(y, system.residual(y).copy(), effort.iterations)
    if failure:
        unmet = np.flatnonzero(~(np.abs(result.residuals) <= options.tolf))
        raise SteadyStateError(
            failure, unmet if len(unmet) else np.arange(size), instruments, result
        )
    return result


def _with_multipliers(system: StaticSystem, x: Floats, multipliers: Indices) -> Floats:
    """`x` with the λ that minimises the residuals; with λ = 0 outside the domain."""
    y = np.array(x, dtype=float)
    y[multipliers] = 0.0
    pattern, kept = system.pattern.part(system.pattern.whole._replace(variables=multipliers))
    matrix, f = pattern.dense(system.jacobian(y)[kept]), system.residual(y)
    lengths = np.linalg.norm(matrix, axis=0)
    if np.isfinite(lengths).all() and np.isfinite(f).all():
        lengths[lengths < 1e-12] = np.inf
        y[multipliers] = np.linalg.lstsq(matrix / lengths, -f, rcond=1e-13)[0] / lengths
    return y


def _onto_constraints(
    system: StaticSystem, y: Floats, multipliers: Indices, effort: Effort
) -> Floats:
    """A nearby point that meets the equations without multipliers, or else `y`."""
    pattern = system.pattern
    conditions = pattern.rows[np.isin(pattern.columns, multipliers)]
    block = Block(
        np.setdiff1d(pattern.whole.equations, conditions),
        np.setdiff1d(pattern.whole.variables, multipliers),
    )
    constraints = restricted(system, block, y)
    start = into_domain(constraints, y[block.variables])
    attempt = newton(constraints, start, effort)
    feasible = y.copy()
    feasible[block.variables] = start if attempt.failure else attempt.y
    return feasible


def _by_differences(
    residual: Callable[[Floats], Floats], equations: int, unknowns: int
) -> StaticSystem:
    def jacobian(values: Floats) -> Floats:
        moves = _DIFFERENCE_STEP * np.diag(np.maximum(np.abs(values), 0.01))
        slopes = [
            (residual(values + move).copy() - residual(values - move)) / (2 * move.sum())
            for move in moves
        ]
        return np.ravel(slopes)

    columns, rows = np.divmod(np.arange(equations * unknowns), equations)
    return StaticSystem(residual, jacobian, Pattern(rows, columns, (equations, unknowns)))


def _starts(guess: Floats) -> Iterator[Floats]:
    yield guess
    generator = np.random.default_rng(0)
    for spread in np.geomspace(0.01, 1.0, _RESTARTS):
        move = spread * generator.standard_normal(len(guess)) * np.maximum(np.abs(guess), 0.5)
        yield from (guess + move, guess - move)


def _least_squares(
    reduced: StaticSystem, values: Floats, effort: Effort
) -> tuple[Floats, Reason | None]:
    """The rows stay unscaled: those that `complete` satisfies hold nothing but rounding error."""
    values = marquardt(reduced, values, effort, np.ones(reduced.pattern.shape[0]))
    f = reduced.residual(values).copy()
    for _ in range(_POLISHING_STEPS):
        linear = Linearisation(reduced, values)
        if not (linear.is_finite and np.isfinite(f).all()):
            return values, "domain"
        step = np.linalg.lstsq(reduced.pattern.dense(linear.values), -f)[0]
        trial = reduced.residual(values + step).copy()
        if not trial @ trial < f @ f / 4:
            break
        values, f = values + step, trial
    if largest(f) > effort.tolf:
        return values, "no_convergence"
    # An instrument that no equation determines has a step made of rounding error.
    undetermined = largest(linear.values) < SETTLED
    settled = largest(step / linear.scale) <= SETTLED
    return values, None if settled or (undetermined and not effort.iterations) else "runaway"
