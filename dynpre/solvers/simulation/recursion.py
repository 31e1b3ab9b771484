"""A decision rule, pruned or not, as one polynomial recursion."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import factorial

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.higher_order.tensors import index_grid, repeats_factorial
from dynpre.solvers.rule import Rule


@dataclass(frozen=True, eq=False)
class Recursion:
    """The arrays that the period loop takes.

    The slots of a period are the constant 1, the shocks, the carried states and the reported
    variables. A pruned rule carries one layer of states for each order, and any other just one.
    """

    coefficients: Floats
    factors: Indices
    shocks: int
    layers: int
    states: Indices
    variables: Indices

    @property
    def carried(self) -> slice:
        return slice(1 + self.shocks, 1 + self.shocks + self.layers * len(self.states))

    @property
    def row_variables(self) -> Indices:
        """The variable that each row of coefficients computes, in whole or in part."""
        return np.concatenate([np.tile(self.states, self.layers), self.variables])

    def start(self, initial: Floats | None, replications: int) -> Floats:
        """The carried states, one column a replication. An initial deviation is of order 1."""
        carried = np.zeros((self.layers * len(self.states), replications))
        if initial is not None:
            if initial.shape[-1] != len(self.states):
                raise ValueError(f"{initial.shape[-1]} initial values, {len(self.states)} states")
            carried[: len(self.states)] = np.atleast_2d(initial).T
        return carried


def recursion_of(rule: Rule, pruning: bool, variables: Indices | None = None) -> Recursion:
    """Write each distinct monomial of the rule once.

    Pruning (Kim, Kim, Schaumburg and Sims 2008; Andreasen, Fernández-Villaverde and Rubio-Ramírez
    2018) splits the states into x = x₁ + x₂ + …, with x_p of order p and u and s of order 1. Each
    monomial then feeds the layer of its own order, and is dropped if the rule has no such layer.
    """
    size, shocks = rule.ghu.shape
    variables = np.arange(size) if variables is None else variables
    states, layers = len(rule.states), rule.order if pruning else 1
    rows = np.concatenate([rule.states, variables])
    coefficients, factors = [], []
    for (i, j, k), term in rule.terms.items():
        grid = index_grid([states] * i + [shocks] * j)
        for sources in combinations_with_replacement(range(layers), i):
            target = sum(sources) + i + j + k - 1 if pruning else 0
            if target >= layers:
                continue
            offsets = [1 + shocks + layer * states for layer in sources] + [1] * j
            slots = grid + np.array(offsets, dtype=np.intp)[:, None]
            ascending = np.delete(slots[1:] >= slots[:-1], slice(max(i - 1, 0), i), axis=0)
            columns = np.flatnonzero(ascending.all(axis=0))
            values = term[np.ix_(rows, columns)]
            used = values.any(axis=0)
            slots = slots[:, columns[used]]
            values = values[:, used] / (repeats_factorial(slots) * factorial(k))
            block = np.zeros((layers * states + len(variables), slots.shape[1]))
            block[target * states : (target + 1) * states] = values[:states]
            block[layers * states :] = values[states:]
            coefficients.append(block)
            factors.append(np.pad(slots, ((0, rule.order - i - j), (0, 0))))
    return Recursion(
        np.ascontiguousarray(np.hstack(coefficients)),
        np.ascontiguousarray(np.hstack(factors)),
        shocks,
        layers,
        rule.states,
        variables,
    )
