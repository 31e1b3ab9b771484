"""Cyclic and logarithmic reduction for the solution of A G² + B G + C = 0 with the smallest roots.

Both drop every other period from the infinite system A w(t+1) + B w(t) + C w(t-1) = 0, again and
again, and so converge quadratically. See Bini, Latouche and Meini (2005), "Numerical Methods for
Structured Markov Chains", chapter 7. Here w = (x', z) of the two-sided form, so that B = -I even if
the model's own B is singular.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from dynpre.diagnostics import counted
from dynpre.solvers.arrays import Floats
from dynpre.solvers.first_order.errors import Breakdown
from dynpre.solvers.first_order.options import FirstOrderOptions
from dynpre.solvers.first_order.two_sided import Iteration

Steps = Iterator[tuple[Floats, float]]
"""After each step, the estimate of G and the size of the terms that the step dropped."""


def cycle_reduction(options: FirstOrderOptions) -> Iteration:
    """Cyclic reduction (Bini and Meini, 1996)."""
    limits = options.cycle_reduction_tolerance, options.cycle_reduction_iterations
    return partial(_reduce, _cyclic_steps, options.qz_criterium, *limits)


def logarithmic_reduction(options: FirstOrderOptions) -> Iteration:
    """Logarithmic reduction (Latouche and Ramaswami, 1993)."""
    limits = options.logarithmic_reduction_tolerance, options.logarithmic_reduction_iterations
    return partial(_reduce, _logarithmic_steps, options.qz_criterium, *limits)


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
    criterium: float,
    tolerance: float,
    iterations: int,
    *two_sided: Floats,
) -> Floats:
    E, F, X, Y = two_sided
    states, size = len(E), len(E) + len(F)
    # Dividing the roots by the criterium keeps the powers of both groups from overflowing.
    A, C = np.zeros((2, size, size))
    A[:, states:], C[:, :states] = np.vstack([Y, F]) * criterium, np.vstack([E, X]) / criterium
    remainder = np.inf
    for G, remainder in islice(steps(A, -np.eye(size), C), iterations):
        if remainder < tolerance:
            return criterium * G[states:, :states]
        if not np.isfinite(remainder):
            raise Breakdown("the iteration diverged")
    steps_taken = counted(iterations, "iteration")
    raise Breakdown(f"terms of size {remainder:.1e} remain after {steps_taken}")
