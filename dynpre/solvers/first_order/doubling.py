"""Structure-preserving doubling, on the states and the expectations alone.

Solving the model for y, given the lagged states x and the next expectations z', leaves

    x' = E x + Y z',    z = X x + F z'.

Joining two such steps gives one of the same form that spans twice the time:

    E ← E (I - Y X)⁻¹ E,    Y ← Y + E Y (I - X Y)⁻¹ F,
    F ← F (I - X Y)⁻¹ F,    X ← X + F (I - X Y)⁻¹ X E.

X converges quadratically to the rule for z that keeps the smallest roots. This is the first
standard form of Huber, Meyer-Gohde and Saecker (2023), "Solving linear DSGE models with
structure-preserving doubling methods", started like theirs from any guess.
"""

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.first_order.candidate import Candidate
from dynpre.solvers.first_order.errors import Breakdown
from dynpre.solvers.first_order.system import System, generic

MOST_DOUBLINGS = 32
"""Enough for a stable and an explosive root that differ by 1e-8."""
TOLERANCE = 1e-14
"""On ‖E‖ ‖F‖, which bounds the relative error of X."""
SHARP = 1e-13
"""A residual that another round would hardly improve."""
MOST_ROUNDS = 3


def solve_by_doubling(system: System) -> tuple[Candidate, float]:
    """A candidate and its residual.

    The natural guess, that nothing is expected, keeps the model's zeros exact. It breaks down if
    B or some I - X Y is singular, which a generic guess avoids.
    """
    try:
        candidate, residual = refine(system, None)
        if residual < SHARP**0.5:
            return candidate, residual
    except (Breakdown, np.linalg.LinAlgError):
        pass
    return refine(system, generic(system.loading.shape[1], len(system.states)))


def refine(system: System, belief: Floats | None) -> tuple[Candidate, float]:
    """Double from a guess, and again from the result while that leaves a visible residual."""
    for _ in range(MOST_ROUNDS):
        start = Candidate.expecting(system, belief)
        X = start.belief if belief is None else start.belief - belief
        Y = start.of_states[:, system.on_expectations]
        candidate = start.revised(_double(start.transition, start.discounting, X, Y))
        residual = candidate.residual()
        if residual < SHARP:
            break
        belief = candidate.belief
    return candidate, residual


def _double(E: Floats, F: Floats, X: Floats, Y: Floats) -> Floats:
    # On small matrices `dot` takes half the time of `@`.
    identity = np.eye(len(F))
    for _ in range(MOST_DOUBLINGS):
        W = np.linalg.inv(identity - X.dot(Y))
        WXE, WF, EY = W.dot(X.dot(E)), W.dot(F), E.dot(Y)
        X = X + F.dot(WXE)
        Y = Y + EY.dot(WF)
        E = E.dot(E) + EY.dot(WXE)
        F = F.dot(WF)
        remainder = np.vdot(E, E) * np.vdot(F, F)
        if remainder < TOLERANCE**2:
            return X
        if not remainder < np.inf:
            break
    raise Breakdown("doubling did not converge")
