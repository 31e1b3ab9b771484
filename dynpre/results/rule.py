"""A decision rule, labelled."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from dynpre.results import titles
from dynpre.results.base import Tabular
from dynpre.results.table import Table
from dynpre.solvers.arrays import Floats, Indices


class DynareOrder(NamedTuple):
    """A rule as Dynare's `oo_.dr` holds it: row i is variable `order_var[i]`, counted from 0."""

    order_var: Indices
    variables: list[str]
    states: list[str]
    arrays: dict[str, Floats]

    def __getattr__(self, name: str) -> Floats:
        return _array(self.arrays, name)


@dataclass(frozen=True, eq=False, repr=False)
class DecisionRule(Tabular):
    """y - ȳ = ghx x + ghu u + (ghs2 + ghxx (x⊗x) + 2 ghxu (x⊗u) + ghuu (u⊗u)) / 2 + …

    x holds the lags of the `states`, less their steady state, and u the `shocks`. The arrays are
    attributes under Dynare's names, with one row for each of the `variables`, in declaration order.
    """

    order: int
    variables: list[str]
    states: list[str]
    shocks: list[str]
    steady_state: Table
    arrays: dict[str, Floats]
    order_var: Indices
    """The variables in Dynare's order: static, predetermined, mixed, forward. From 0."""

    @property
    def ghx(self) -> Floats:
        return self.arrays["ghx"]

    @property
    def ghu(self) -> Floats:
        return self.arrays["ghu"]

    def __getattr__(self, name: str) -> Floats:
        return _array(self.__dict__.get("arrays", {}), name)

    @property
    def transition(self) -> Table:
        """The rows of ghx that belong to the states."""
        rows = [self.variables.index(state) for state in self.states]
        return Table(self.ghx[rows], self.states, self._lags(), "Transition of the states")

    def in_dynare_order(self) -> DynareOrder:
        variables = [self.variables[index] for index in self.order_var]
        states = sorted(self.states, key=variables.index)
        columns = [self.states.index(state) for state in states]
        arrays = {}
        for name, array in self.arrays.items():
            tensor = array[self.order_var].reshape(len(variables), *self._axes(name, array))
            for axis in range(1, 1 + name.count("x")):
                tensor = tensor.take(columns, axis=axis)
            arrays[name] = tensor.reshape(array.shape)
        return DynareOrder(self.order_var, variables, states, arrays)

    def _axes(self, name: str, array: Floats) -> list[int]:
        rest = math.prod(array.shape[1:]) // max(len(self.states) ** name.count("x"), 1)
        return [len(self.states)] * name.count("x") + [rest]

    def _lags(self) -> list[str]:
        return [f"{state}(-1)" for state in self.states]

    def table(self, variables: list[str] | None = None, lags: list[str] | None = None) -> Table:
        """The rule as a polynomial, as Dynare prints it: a row for each term, a column for each
        variable. The constant and the linear terms include their corrections for risk."""
        variables = variables or self.variables
        chosen = [self.variables.index(name) for name in variables]
        names = [*(lags or self._lags()), *self.shocks]
        terms: dict[tuple[int, ...], Any] = {(): self.steady_state.values[chosen]}
        for name, array in self.arrays.items():
            if "d" not in name:
                for factors, coefficient in self._monomials(name, array[chosen]):
                    terms[factors] = terms.get(factors, 0) + coefficient
        order = sorted(terms, key=len)
        labels = [",".join(names[i] for i in factors) or "Constant" for factors in order]
        return Table([terms[factors] for factors in order], labels, variables, titles.RULE)

    def _monomials(self, name: str, array: Floats) -> list[tuple[tuple[int, ...], Floats]]:
        in_x, in_u, nx, nu = name.count("x"), name.count("u"), len(self.states), len(self.shocks)
        tensor = array.T.reshape(*[nx] * in_x, *[nu] * in_u, len(array))
        risk = math.factorial(2 if name == "ghs2" else name.count("s"))
        found = []
        for x in combinations_with_replacement(range(nx), in_x):
            for u in combinations_with_replacement(range(nu), in_u):
                factors = (*x, *(nx + i for i in u))
                repeats = math.prod(map(math.factorial, Counter(factors).values()))
                found.append((factors, tensor[(*x, *u)] / (repeats * risk)))
        return found

    def tables(self) -> dict[str, Table]:
        return {"decision_rule": self.table()}

    def to_pandas(self) -> Any:
        return self.table().to_pandas()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DecisionRule)
            and (self.steady_state, self.states, self.shocks, self.arrays.keys())
            == (other.steady_state, other.states, other.shocks, other.arrays.keys())
            and all(np.array_equal(self.arrays[name], other.arrays[name]) for name in self.arrays)
        )


def _array(arrays: dict[str, Floats], name: str) -> Floats:
    if name not in arrays:
        raise AttributeError(f"the rule has no '{name}'; its arrays are {', '.join(arrays)}")
    return arrays[name]
