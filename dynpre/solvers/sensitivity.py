"""Exact derivatives of a first-order rule with respect to parameters (Iskrev, 2010).

Let M = A G + B, and let T and R be the states' rows of G and H. Differentiating
A G T + B G + C = 0 and A G R + B H + D = 0 gives

    M dG + A dG T = -(dA G T + dB G + dC),
    M dH + A dG R = -(dA G R + dB H + dD).

The first is a Sylvester equation in the led rows of dG alone; the rest follows from them.
"""

from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.coordinates import choose_coordinates
from dynpre.solvers.first_order.sylvester import discounted_sum
from dynpre.solvers.first_order.system import equilibration
from dynpre.solvers.rule import Rule
from dynpre.solvers.state_space import StateSpace


class RuleDerivatives(NamedTuple):
    ghx: Floats
    """Shape (parameters, variables, states)."""
    ghu: Floats
    """Shape (parameters, variables, shocks)."""


def rule_derivatives(
    space: StateSpace, jacobian: Floats, rule: Rule, jacobian_derivatives: Floats
) -> RuleDerivatives:
    """`jacobian_derivatives` has a row for each parameter and a column for each nonzero.

    They are total derivatives: they include what a parameter does through the steady state.
    """
    states, led, count = space.states, space.led, len(space.states)
    policy = np.hstack([rule.ghx, rule.ghu])
    motion = policy[states]
    A, M = (matrix.copy() for matrix in space.matrices(jacobian)[:2])
    M[:, states] += A @ rule.ghx
    weights = equilibration(space, jacobian)[0]
    inverse = -np.linalg.inv(weights[:, None] * M) * weights
    F = inverse @ A[:, led]

    # How each column of the Jacobian moves with the states and the shocks.
    identity = np.eye(policy.shape[1])
    lagged = np.zeros(policy.shape)
    lagged[states] = identity[:count]
    unmoved = np.zeros((space.deterministic, len(identity)))
    arguments = np.vstack([lagged, policy, rule.ghx @ motion, identity[count:], unmoved])

    derivatives = np.empty((len(jacobian_derivatives), *policy.shape))
    for derivative, change in zip(derivatives, jacobian_derivatives, strict=True):
        moved = np.flatnonzero(change)
        terms = change[moved, None] * arguments[space.columns[moved]]
        derivative[:] = inverse[:, space.rows[moved]] @ terms
    Q = choose_coordinates(rule, 1).matrix(count)
    transition = Q.T @ motion[:, :count] @ Q
    led_rows = discounted_sum(F[led], derivatives[:, led, :count] @ Q, transition) @ Q.T
    derivatives += F @ (led_rows @ motion)
    return RuleDerivatives(derivatives[:, :, :count], derivatives[:, :, count:])
