"""Moves a guess into the domain of the equations, changing as little of it as it can."""

from collections.abc import Iterator

import numpy as np

from dynpre.solvers.arrays import Floats, Indices, Mask
from dynpre.solvers.steady.system import StaticSystem

_FILLERS = (1.0, 0.5, 0.1, 2.0, -0.5)
_FACTORS = (0.5, 2.0, 0.1, 10.0, -1.0)
_RANDOM_MOVES = 100
_MOST_EVALUATIONS = 2000


def into_domain(system: StaticSystem, y: Floats) -> Floats:
    """Greedily reduce the number of equations whose residual or derivatives are not finite."""
    pattern = system.pattern
    y = np.where(np.isfinite(y), y, 0.0)
    broken, evaluations = _broken(system, y), 0
    while broken.any():
        suspects = np.unique(pattern.columns[broken[pattern.rows]])
        for trial in _moves(y, suspects):
            evaluations += 1
            if evaluations > _MOST_EVALUATIONS:
                return y
            if (still := _broken(system, trial)).sum() < broken.sum():
                y, broken = trial, still
                break
        else:
            break
    return y


def _broken(system: StaticSystem, y: Floats) -> Mask:
    return ~np.isfinite(system.pattern.row_sums(system.jacobian(y)) + system.residual(y))


def _moves(y: Floats, suspects: Indices) -> Iterator[Floats]:
    """Changes to the suspects: the zeros together, each alone, the negative ones, all at random."""

    def moved(variables: Indices | int, values: Floats | float) -> Floats:
        trial = y.copy()
        trial[variables] = values
        return trial

    if not len(suspects):
        return
    if len(zeros := suspects[y[suspects] == 0]):
        yield from (moved(zeros, filler) for filler in _FILLERS)
    for factor, filler in zip(_FACTORS, _FILLERS, strict=True):
        yield from (moved(variable, y[variable] * factor or filler) for variable in suspects)
    if len(negative := suspects[y[suspects] < 0]):
        yield from (moved(negative, filler) for filler in _FILLERS)
    generator = np.random.default_rng(0)
    sizes = np.where(y == 0, 0.5, y)[suspects]
    for turn in range(_RANDOM_MOVES):
        spread = 0.3 + 3 * turn / _RANDOM_MOVES
        yield moved(suspects, sizes * np.exp(spread * generator.standard_normal(len(sizes))))
