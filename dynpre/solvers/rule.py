"""A decision rule of any order, as arrays."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from dynpre.solvers.arrays import Floats, Indices

Term = tuple[int, int, int]
"""How many times a derivative is taken in the states x, the shocks u and the scale of risk s."""


@dataclass(frozen=True, eq=False)
class Rule:
    """y - ȳ = Σ terms[i, j, k] (x^⊗i ⊗ u^⊗j) / (i! j! k!), where x = (y(-1) - ȳ)[states].

    Each term has one row a variable, in declaration order, and its columns in Kronecker order.
    So terms[1, 0, 0] is Dynare's ghx, terms[1, 1, 0] ghxu, and terms[0, 0, 2] ghs2 as one column.
    Terms with an odd k are zero for Gaussian shocks, and are left out.
    """

    order: int
    states: Indices
    terms: dict[Term, Floats]

    @property
    def ghx(self) -> Floats:
        return self.terms[1, 0, 0]

    @property
    def ghu(self) -> Floats:
        return self.terms[0, 1, 0]

    def named(self) -> dict[str, Floats]:
        """The terms under Dynare's names: ghx, ghxu, ghs2, ghxss, and so on in that pattern."""
        return {
            "ghs2" if (i, j, k) == (0, 0, 2) else f"gh{'x' * i}{'u' * j}{'s' * k}": term
            for (i, j, k), term in self.terms.items()
        }

    def truncated(self, order: int) -> "Rule":
        """The same rule without its terms above `order`."""
        kept = {key: term for key, term in self.terms.items() if sum(key) <= order}
        return Rule(min(order, self.order), self.states, kept)

    def joint(self, degree: int, risk: int = 0, rows: Indices | slice = slice(None)) -> Floats:
        """The derivative `degree` times in z = (x, u) and `risk` times in s; one axis a z."""
        count, shocks = self.ghu[rows].shape
        states = len(self.states)
        tensor = np.empty((count, *[states + shocks] * degree))
        for is_shock in product((False, True), repeat=degree):
            j = sum(is_shock)
            i = degree - j
            block = self.terms[i, j, risk][rows].reshape(count, *[states] * i, *[shocks] * j)
            places = [slice(states, None) if shock else slice(states) for shock in is_shock]
            states_first = 1 + np.argsort(is_shock, kind="stable")
            tensor[:, *places].transpose(0, *states_first)[...] = block
        return tensor
