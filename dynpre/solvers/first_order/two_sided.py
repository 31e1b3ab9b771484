"""The reduced model on which doubling and both reductions iterate.

Solving the model for y, given the lagged states x and the next expectations z', eliminates the
static variables and leaves

    x' = E x + Y z',    z = X x + F z'.

Measuring z from a guess of its rule keeps this form, so a method can start anywhere, and can
refine its own answer.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.first_order.candidate import Candidate
from dynpre.solvers.first_order.errors import Breakdown
from dynpre.solvers.first_order.system import System, generic

Iteration = Callable[[Floats, Floats, Floats, Floats], Floats]
"""From E, F, X and Y to the rule for z that keeps the smallest roots."""

SHARP = 1e-13
"""A residual that another round would hardly improve."""
ROUGH = 1e-6
"""A residual that shows a breakdown rather than a loss of digits."""
MOST_ROUNDS = 3


def iterate(system: System, iteration: Iteration) -> Candidate:
    """Start from the guess that nothing is expected, which keeps the model's zeros exact.

    That breaks down if B, or a matrix met on the way, is singular. A generic guess avoids both.
    """
    with suppress(Breakdown, np.linalg.LinAlgError):
        candidate = refine(system, iteration, None)
        if candidate.residual < ROUGH:
            return candidate
    return refine(system, iteration, generic(system.loading.shape[1], len(system.states)))


def refine(system: System, iteration: Iteration, belief: Floats | None) -> Candidate:
    """Iterate from a guess, and again from the result while that leaves a visible residual."""
    for _ in range(MOST_ROUNDS):
        start = Candidate.expecting(system, belief)
        X = start.belief if belief is None else start.belief - belief
        Y = start.of_states[:, system.on_expectations]
        candidate = start.revised(iteration(start.transition, start.discounting, X, Y))
        if not SHARP < candidate.residual < ROUGH:
            break
        belief = candidate.belief
    return candidate
