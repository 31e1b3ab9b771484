"""The loop over periods, on plain arrays."""

from collections.abc import Callable

import numpy as np

from dynpre.solvers.arrays import Floats, Indices

PeriodLoop = Callable[[Floats, Indices, Floats], None]
"""A function that does what `iterate` does."""


def iterate(coefficients: Floats, factors: Indices, history: Floats) -> None:
    """Fill `history` in place, one period from the one before. All arrays are C-contiguous.

    With `coefficients` of shape (rows, monomials), `factors` of shape (degree, monomials) and
    `history` of shape (periods + 1, slots, replications), the last `rows` slots are

        history[t + 1, i - rows, r] = Σ_m coefficients[i, m] Π_k history[t, factors[k, m], r]
    """
    first, *others = factors
    results = history[1:, history.shape[1] - len(coefficients) :]
    for now, result in zip(history, results, strict=False):
        monomials = now.take(first, 0)
        for factor in others:
            monomials *= now.take(factor, 0)
        np.dot(coefficients, monomials, result)
