"""Impulse responses of a nonlinear rule, averaged over histories and future shocks."""

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.moments.factor import lower_factor
from dynpre.solvers.rule import Rule
from dynpre.solvers.simulation.loop import PeriodLoop, iterate
from dynpre.solvers.simulation.paths import Progress, Run
from dynpre.solvers.simulation.recursion import recursion_of


def generalized_impulse_responses(
    rule: Rule,
    covariance: Floats,
    impulses: Floats,
    generator: np.random.Generator,
    *,
    periods: int,
    drop: int,
    replications: int,
    pruning: bool = False,
    variables: Indices | None = None,
    initial: Floats | None = None,
    progress: Progress | None = None,
    loop: PeriodLoop = iterate,
) -> Floats:
    """Responses of shape (impulses, periods, variables) to each column of `impulses`.

    Each replication draws `drop + periods` periods of shocks, and is simulated with and without
    the impulse added to the shocks of period `drop + 1`. The response is the mean difference
    (Koop, Pesaran and Potter 1996). All impulses share the draws, so that a response does not
    depend on which others are asked for.
    """
    if replications < 1:
        raise ValueError("a mean response needs at least one replication")
    shocks = draw_shocks(covariance, generator, replications, drop + periods)
    count = impulses.shape[1]
    run = Run(drop + (1 + count) * periods, progress, loop)

    states_only = recursion_of(rule, pruning, np.empty(0, dtype=np.intp))
    start = states_only.start(initial, replications)
    start = run.advance(states_only, start, shocks[:, :drop], np.empty((replications, drop, 0)))

    recursion = recursion_of(rule, pruning, variables)
    baseline, paths = np.empty((2, replications, periods, len(recursion.variables)))
    run.advance(recursion, start, shocks[:, drop:], baseline, elapsed=drop)
    responses = np.empty((count, periods, len(recursion.variables)))
    for response, impulse in zip(responses, impulses.T, strict=True):
        shocked = shocks[:, drop:].copy()
        shocked[:, :1] += impulse
        run.advance(recursion, start, shocked, paths, elapsed=drop)
        response[:] = (paths - baseline).mean(axis=0)
    return responses


def draw_shocks(
    covariance: Floats, generator: np.random.Generator, replications: int, periods: int
) -> Floats:
    """Gaussian shocks of shape (replications, periods, shocks). `covariance` may be singular."""
    draws = generator.standard_normal((replications, periods, len(covariance)))
    return draws @ lower_factor(covariance).T
