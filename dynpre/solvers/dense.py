"""Dense solves without the argument checks of `numpy.linalg`, which dominate on small matrices.

Call them with float64 matrices, and with numpy's floating-point warnings off.
"""

from typing import Any

import numpy as np

from dynpre.solvers.arrays import Floats

# The LAPACK loops behind numpy.linalg; the module itself serves if numpy ever moves them.
_LAPACK: Any = getattr(np.linalg, "_umath_linalg", np.linalg)


def solve(matrix: Floats, right: Floats) -> Floats:
    return _regular(_LAPACK.solve(matrix, right))


def inverse(matrix: Floats) -> Floats:
    return _regular(_LAPACK.inv(matrix))


def _regular(result: Floats) -> Floats:
    """For a singular matrix the loops fill the result with NaN."""
    if result.size and (first := result.item(0)) != first:
        raise np.linalg.LinAlgError("singular matrix")
    return result
