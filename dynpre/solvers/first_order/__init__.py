"""The stable solution y = G y(-1) + H u of E[A y(+1) + B y + C y(-1) + D u] = 0."""

from dynpre.solvers.first_order.blocks import recursive_blocks
from dynpre.solvers.first_order.dispatch import check_determinacy, solve_first_order
from dynpre.solvers.first_order.errors import (
    BlanchardKahnError,
    IndeterminacyError,
    InstabilityError,
    MethodError,
    NonFiniteJacobianError,
    RankConditionError,
    SingularPencilError,
)
from dynpre.solvers.first_order.options import FirstOrderOptions, Method
from dynpre.solvers.first_order.verdict import Loading, Verdict

__all__ = [
    "BlanchardKahnError",
    "FirstOrderOptions",
    "IndeterminacyError",
    "InstabilityError",
    "Loading",
    "Method",
    "MethodError",
    "NonFiniteJacobianError",
    "RankConditionError",
    "SingularPencilError",
    "Verdict",
    "check_determinacy",
    "recursive_blocks",
    "solve_first_order",
]
