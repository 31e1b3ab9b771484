"""A decision rule of any order, as arrays."""

from dataclasses import dataclass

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
