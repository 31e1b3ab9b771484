"""The order in which the ways of finding a steady state are tried."""

import numpy as np

from dynpre.solvers.arrays import Block, Floats, Mask
from dynpre.solvers.steady.effort import Effort
from dynpre.solvers.steady.newton import newton
from dynpre.solvers.steady.outcome import (
    DEFAULT_OPTIONS,
    Attempt,
    SteadyOptions,
    SteadyState,
    SteadyStateError,
    largest,
)
from dynpre.solvers.steady.search import search
from dynpre.solvers.steady.system import StaticSystem, restricted, without_noise


def solve_steady(
    system: StaticSystem,
    guess: Floats,
    options: SteadyOptions = DEFAULT_OPTIONS,
    fixed: Mask | None = None,
) -> SteadyState:
    """Solve f(y) = 0, holding the variables marked in `fixed` at their guesses.

    Newton's method on the whole system comes first. If it fails, the recursive blocks are solved
    in turn, each by every method that `search` has; then the whole system is searched likewise.
    Raises `SteadyStateError` for the first block that has no root.
    """
    y = np.array(guess, dtype=float)
    free = system.pattern.whole
    if fixed is not None:
        free = free._replace(variables=np.flatnonzero(~fixed))
        system = restricted(system, free, y)
    effort = Effort(options)
    with np.errstate(all="ignore"):
        attempt, block = _solve(system, y[free.variables], effort)
    y[free.variables] = attempt.y
    result = SteadyState(y, attempt.f, effort.iterations)
    if attempt.failure:
        variables = free.variables[block.variables]
        raise SteadyStateError(attempt.failure, block.equations, variables, result)
    return result


def _solve(system: StaticSystem, guess: Floats, effort: Effort) -> tuple[Attempt, Block]:
    """The result, and the block to blame if it is a failure."""
    whole = system.pattern.whole
    attempt = _plain_newton(system, guess, effort)
    if attempt.failure is None:
        return attempt, whole
    by_blocks, block = _solve_blocks(system, guess, effort)
    if by_blocks.failure is None or len(block.equations) == len(whole.equations):
        return by_blocks, block
    # An earlier block may have several roots, of which only some suit the later ones.
    attempt = search(system, guess, effort)
    return by_blocks if attempt.failure else attempt, block


def _plain_newton(system: StaticSystem, guess: Floats, effort: Effort) -> Attempt:
    return newton(without_noise(system, guess), guess, effort)


def _solve_blocks(system: StaticSystem, guess: Floats, effort: Effort) -> tuple[Attempt, Block]:
    y, whole = guess.copy(), system.pattern.whole
    for stage in system.pattern.stages:
        # Every evaluation costs a whole model, so independent blocks share theirs if they can.
        if len(stage) > 1:
            joint = Block(*map(np.concatenate, zip(*stage, strict=True)))
            attempt = _plain_newton(restricted(system, joint, y), y[joint.variables], effort)
            if attempt.failure is None:
                y[joint.variables] = attempt.y
                continue
        for block in stage:
            attempt = search(restricted(system, block, y), y[block.variables], effort)
            y[block.variables] = attempt.y
            if attempt.failure:
                return Attempt(y, system.residual(y).copy(), attempt.failure), block
    f = system.residual(y).copy()
    return Attempt(y, f, None if largest(f) <= effort.tolf else "no_convergence"), whole
