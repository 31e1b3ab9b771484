"""The array types that solvers exchange."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class SparseDerivatives(NamedTuple):
    """The derivatives of one order k of the dynamic model, each symmetric entry once."""

    indices: Indices
    """Shape (entries, 1 + k): the equation, then k ascending columns of the Jacobian."""
    values: Floats


class Block(NamedTuple):
    """Some equations, and the variables that they are solved for."""

    equations: Indices
    variables: Indices
