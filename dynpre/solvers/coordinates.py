"""Coordinates for the states in which the powers of their transition do not cancel.

Under leverage, say, assets and debt each move the next state thousands of times more than their
difference does. Powers of such a transition h lose their digits. The loss follows the spectral
radius of |h|, which ignores the states' units, and which a Schur form brings down to about 1.
"""

from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.rule import Rule

MOST_GROWTH = 1e6
"""By how much rounding errors may grow before the coordinates are changed."""
_MOST_POWERS = 60


class Coordinates(NamedTuple):
    """x = basis w, for an orthogonal basis. It is None where w is x itself."""

    basis: Floats | None = None

    def matrix(self, states: int) -> Floats:
        """The basis, written out even where it is the identity."""
        return np.eye(states) if self.basis is None else self.basis

    def of(self, states: Floats) -> Floats:
        """w for x, or for each column of it."""
        return states if self.basis is None else self.basis.T @ states

    def express(self, rule: Rule) -> Rule:
        """A rule in x as a function of w."""
        return _substituted(rule, self.basis)

    def restore(self, rule: Rule) -> Rule:
        """A rule in w as a function of x."""
        return _substituted(rule, None if self.basis is None else self.basis.T)

    def as_states(self, rule: Rule) -> Rule:
        """The same process with w for its states, in rows after those of the variables."""
        if self.basis is None:
            return rule
        terms = self.express(rule).terms
        terms = {key: np.vstack([term, self.of(term[rule.states])]) for key, term in terms.items()}
        return Rule(rule.order, len(rule.ghx) + np.arange(len(rule.states)), terms)


OWN = Coordinates()


def choose_coordinates(rule: Rule, order: int) -> Coordinates:
    """For the terms of `order` and their moments. Squaring h alone costs the radius cubed."""
    if not cancels(rule, MOST_GROWTH ** (1 / max(2 * order, 3))):
        return OWN
    from scipy.linalg import schur

    # Balancing first would take rounding errors in h for signs of the states' units.
    return Coordinates(schur(rule.ghx[rule.states])[1])


def cancels(rule: Rule, radius: float) -> bool:
    """Whether the spectral radius of |h| reaches `radius`. A small power disproves it."""
    sizes, reach = np.abs(rule.ghx[rule.states]) / radius, np.ones(len(rule.states))
    for _ in range(_MOST_POWERS):
        reach = sizes @ reach
        if not 1 <= (largest := reach.max(initial=0.0)) < 1e100:
            return bool(largest >= 1)
    return True


def _substituted(rule: Rule, matrix: Floats | None) -> Rule:
    if matrix is None:
        return rule
    from dynpre.solvers.higher_order.tensors import times_kronecker

    shocks = np.eye(rule.ghu.shape[1])
    terms = {
        (i, j, k): times_kronecker(term, [matrix] * i + [shocks] * j)
        for (i, j, k), term in rule.terms.items()
    }
    return Rule(rule.order, rule.states, terms)
