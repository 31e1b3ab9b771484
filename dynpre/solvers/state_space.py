"""What the timing of the variables says about a model, worked out once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from dynpre.solvers.arrays import Floats, Indices

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class StateSpace:
    """The structure of E f(y(-1), y, y(+1), u, d) = 0.

    The Jacobian has `size` rows. Its columns are the lagged, current and led variables, the
    shocks u and the deterministic exogenous variables d. Every index array is ascending, so in
    declaration order.
    """

    size: int
    shocks: int
    deterministic: int
    rows: Indices
    columns: Indices
    """With `rows`, the places of the Jacobian's nonzeros, column by column."""

    def _present(self, period: int) -> Indices:
        used = np.zeros(3 * self.size + self.shocks + self.deterministic, dtype=bool)
        used[self.columns] = True
        return np.flatnonzero(used[period * self.size : (period + 1) * self.size])

    def _group(self, *, lagged: bool, led: bool) -> Indices:
        has_lag, has_lead = np.zeros((2, self.size), dtype=bool)
        has_lag[self.states] = has_lead[self.led] = True
        return np.flatnonzero((has_lag == lagged) & (has_lead == led))

    @cached_property
    def states(self) -> Indices:
        """Variables with a lag: the predetermined and the mixed ones."""
        return self._present(0)

    @cached_property
    def led(self) -> Indices:
        """Variables with a lead: the mixed and the forward ones."""
        return self._present(2)

    @cached_property
    def static(self) -> Indices:
        return self._group(lagged=False, led=False)

    @cached_property
    def predetermined(self) -> Indices:
        return self._group(lagged=True, led=False)

    @cached_property
    def mixed(self) -> Indices:
        return self._group(lagged=True, led=True)

    @cached_property
    def forward(self) -> Indices:
        return self._group(lagged=False, led=True)

    @cached_property
    def order_var(self) -> Indices:
        """Dynare's order of the variables, counted from 0."""
        return np.concatenate([self.static, self.predetermined, self.mixed, self.forward])

    def matrices(self, jacobian: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Dense A, B, C, D, F of A y(+1) + B y + C y(-1) + D u + F d, from the nonzeros."""
        n, last_shock = self.size, 3 * self.size + self.shocks
        full = np.zeros((n, last_shock + self.deterministic))
        full[self.rows, self.columns] = jacobian
        lag, now, lead, shocks, known = np.split(full, [n, 2 * n, 3 * n, last_shock], axis=1)
        return lead, now, lag, shocks, known


def once_per_space(work: Callable[[StateSpace], Result]) -> Callable[[StateSpace], Result]:
    """Remember a function of the structure alone for as long as its StateSpace lives."""
    results: WeakKeyDictionary[StateSpace, Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(space: StateSpace) -> Result:
        result = results.get(space)
        if result is None:
            result = results[space] = work(space)
        return result

    return remembered
