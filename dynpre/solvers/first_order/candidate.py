"""A proposed solution, and the tests that it must pass whichever method found it.

If G solves A G² + B G + C = 0, then A z² + B z + C = (A z + A G + B)(z I - G). So the model's roots
are those of G and the reciprocals of those of F = -(A G + B)⁻¹ A, and G is the one stable solution
exactly when G is stable and F is too (Binder and Pesaran, 1997).
"""

from functools import cached_property

import numpy as np

from dynpre.solvers import dense
from dynpre.solvers.arrays import Complexes, Floats
from dynpre.solvers.first_order.system import System
from dynpre.solvers.first_order.verdict import ratios

MOST_SQUARINGS = 28
"""Enough to tell a unit root from one of modulus 1 + 1e-6."""


class Candidate:
    """How y responds to each column of `system.forcing`, given a rule for expectations."""

    def __init__(self, system: System, response: Floats) -> None:
        self.system, self.response = system, response
        self.of_states = response.take(system.states, 0)
        self.of_expectations = system.expectations(response.take(system.led, 0))

    @classmethod
    def expecting(cls, system: System, belief: Floats | None) -> "Candidate":
        """The response when z(+1) is expected to be `belief` y[states], or zero for None."""
        now = system.now
        if belief is not None:
            now = now.copy()
            now[:, system.states] += system.loading.dot(belief)
        return cls(system, dense.solve(now, system.forcing))

    def revised(self, change: Floats) -> "Candidate":
        """The response once `change` is added to the belief, by Woodbury's identity."""
        ahead = self.system.on_expectations
        news = change.dot(self.of_states)
        feedback = dense.inverse(np.eye(len(change)) - news[:, ahead])
        response = self.response + self.response[:, ahead].dot(feedback.dot(news))
        return Candidate(self.system, response)

    @property
    def transition(self) -> Floats:
        """G, states by states."""
        return self.of_states[:, self.system.on_states]

    @property
    def discounting(self) -> Floats:
        """F, expectations by expectations."""
        return self.of_expectations[:, self.system.on_expectations]

    @property
    def belief(self) -> Floats:
        """The belief that this rule bears out."""
        return self.of_expectations[:, self.system.on_states]

    @cached_property
    def residual(self) -> float:
        """The largest error in the equations, each column relative to the size of its terms."""
        system = self.system
        future = system.loading.dot(self.belief.dot(self.of_states))
        error = system.now.dot(self.response) + future - system.forcing
        sizes = (np.abs(self.response) + np.abs(future)).max(axis=0)
        return float((np.abs(error) / (sizes + 1e-300)).max())

    def amplification(self) -> float:
        """An estimate of the norm of (A G + B)⁻¹, which is infinite for a singular model."""
        return float(np.abs(self.response[:, -1]).max())

    def splits_roots(self, criterium: float) -> bool:
        """Whether the rule holds all the roots below `criterium`, and only those."""
        return is_stable(self.transition / criterium) and is_stable(self.discounting * criterium)

    def roots(self) -> Complexes:
        inverse = np.zeros(len(self.system.led), dtype=complex)
        inverse[: len(self.discounting)] = np.linalg.eigvals(self.discounting)
        explosive = ratios(np.ones_like(inverse), inverse)
        return np.concatenate([np.linalg.eigvals(self.transition), explosive])


def is_stable(matrix: Floats) -> bool:
    """Whether every root is inside the unit circle.

    Any power with a norm below 1 proves it, and squaring costs far less than eigenvalues do.
    """
    power = matrix
    for _ in range(MOST_SQUARINGS // 2):
        size = np.vdot(power, power)
        if size < 0.5:
            return True
        if not size < 1e50:
            break
        power = power.dot(power)
        power = power.dot(power)
    return bool(np.isfinite(matrix).all() and np.abs(np.linalg.eigvals(matrix)).max() < 1)
