"""Cyclic and logarithmic reduction for the solution of A G² + B G + C = 0 with the smallest roots.

Both drop every other period from the infinite system A y(t+1) + B y(t) + C y(t-1) = 0, again and
again, and so converge quadratically. See Bini, Latouche and Meini (2005), "Numerical Methods for
Structured Markov Chains", chapter 7.
"""

from collections.abc import Callable, Iterator

import numpy as np

from dynpre.diagnostics import counted
from dynpre.solvers.arrays import Floats
from dynpre.solvers.first_order.errors import Breakdown
from dynpre.solvers.first_order.options import FirstOrderOptions
from dynpre.solvers.first_order.system import System

Steps = Iterator[tuple[Floats, float]]
"""After each step, the estimate of G and the size of the terms that the step dropped."""

SHIFT = 0.3
WORST_CONDITION = 1e6


def cycle_reduction(system: System, options: FirstOrderOptions) -> Floats:
    """G[led] by cyclic reduction (Bini and Meini, 1996)."""
    limits = options.cycle_reduction_tolerance, options.cycle_reduction_iterations
    return _reduce(_cyclic_steps, system, options.qz_criterium, *limits)


def logarithmic_reduction(system: System, options: FirstOrderOptions) -> Floats:
    """G[led] by logarithmic reduction (Latouche and Ramaswami, 1993)."""
    limits = options.logarithmic_reduction_tolerance, options.logarithmic_reduction_iterations
    return _reduce(_logarithmic_steps, system, options.qz_criterium, *limits)


def _cyclic_steps(A: Floats, B: Floats, C: Floats) -> Steps:
    first_lag, first_now = C, B
    while True:
        remainder = float(np.linalg.norm(A) * np.linalg.norm(C))
        ahead, back = np.hsplit(np.linalg.solve(B, np.hstack([A, C])), 2)
        there_and_back = A @ back
        first_now = first_now - there_and_back
        A, B, C = -A @ ahead, B - there_and_back - C @ ahead, -C @ back
        yield -np.linalg.solve(first_now, first_lag), remainder


def _logarithmic_steps(A: Floats, B: Floats, C: Floats) -> Steps:
    ahead, back = np.hsplit(-np.linalg.solve(B, np.hstack([A, C])), 2)
    G, reach = back, ahead
    while True:
        middle = np.eye(len(B)) - ahead @ back - back @ ahead
        ahead, back = np.hsplit(np.linalg.solve(middle, np.hstack([ahead @ ahead, back @ back])), 2)
        G = G + reach @ back
        remainder = float(np.linalg.norm(reach) * np.linalg.norm(back))
        reach = reach @ ahead
        yield G, remainder


def _reduce(
    steps: Callable[[Floats, Floats, Floats], Steps],
    system: System,
    criterium: float,
    tolerance: float,
    iterations: int,
) -> Floats:
    """Run a reduction in the variable m of z = criterium (m + shift) / (1 + shift m).

    That map takes the unit disc to the stable roots, so powers do not overflow. A shift other than
    zero mixes A and C into B, which the reductions invert and a model may leave singular.
    """
    dynamics = system.without_static()
    A, B, C = dynamics.square()
    A, C = A * criterium, C / criterium
    a = 0.0 if np.linalg.cond(B) < WORST_CONDITION else SHIFT
    shifted = A + a * B + a * a * C, (1 + a * a) * B + 2 * a * (A + C), C + a * B + a * a * A
    remainder, identity = np.inf, np.eye(len(B))
    for _, (M, remainder) in zip(range(iterations), steps(*shifted), strict=False):
        if not np.isfinite(remainder):
            raise Breakdown("the iteration diverged")
        if remainder < tolerance:
            G: Floats = criterium * np.linalg.solve(identity + a * M, M + a * identity)
            return G[np.ix_(dynamics.led, dynamics.states)]
    raise Breakdown(
        f"terms of size {remainder:.1e} remain after {counted(iterations, 'iteration')}"
    )
