"""Tensors stored as matrices: one row a variable, columns in Kronecker order."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dynpre.solvers.arrays import Floats, Indices

BLOCK_ELEMENTS = 1 << 19
"""The size to which temporary arrays are held where work can be cut into blocks."""


def blocks(count: int, elements_each: int, most: int = BLOCK_ELEMENTS) -> Iterator[slice]:
    """Cut `count` items into runs of about BLOCK_ELEMENTS elements, and at `most` so many items."""
    step = min(most, max(1, BLOCK_ELEMENTS // max(1, elements_each)))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def flat(tensor: Floats) -> Floats:
    """All axes but the first as one. Unlike a reshape to -1, this accepts no rows."""
    return tensor.reshape(len(tensor), prod(tensor.shape[1:]))


def largest(array: Floats, axis: int | None = None) -> Floats:
    """The largest absolute value, without a temporary copy; 0 if there is none."""
    return np.asarray(np.maximum(array.max(axis, initial=0.0), -array.min(axis, initial=0.0)))


def times_kronecker(tensor: NDArray[Any], factors: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """tensor @ (factors[0] ⊗ factors[1] ⊗ …), one factor at a time."""
    rows = len(tensor)
    sizes = [len(factor) for factor in factors]
    for axis, factor in enumerate(factors):
        before, after = rows * prod(sizes[:axis]), prod(sizes[axis + 1 :])
        if after == 1:
            tensor = tensor.reshape(before, sizes[axis]) @ factor
        else:
            tensor = factor.T @ tensor.reshape(before, sizes[axis], after)
        sizes[axis] = factor.shape[1]
    return tensor.reshape(rows, prod(sizes))


def index_grid(sizes: Sequence[int]) -> Indices:
    """The indices of each Kronecker column; shape (len(sizes), columns)."""
    return np.indices(sizes, dtype=np.intp).reshape(len(sizes), prod(sizes))


def repeats_factorial(ascending: Indices) -> Floats:
    """For each column of ascending indices, Π (times an index occurs)!.

    A derivative divided by this is the Taylor coefficient of its monomial.
    """
    run, result = np.ones((2, ascending.shape[1]))
    for same in ascending[1:] == ascending[:-1]:
        run = np.where(same, run + 1, 1.0)
        result *= run
    return np.asarray(result)


class Folding:
    """Storage of symmetric tensors with one column for each set of indices."""

    def __init__(self, size: int, degree: int) -> None:
        self.size = size
        self.degree = degree
        grid = index_grid([size] * degree)
        grid.sort(axis=0)
        sorted_column = size ** np.arange(degree - 1, -1, -1) @ grid
        self._kept = np.flatnonzero(sorted_column == np.arange(size**degree))
        self._place = np.searchsorted(self._kept, sorted_column)
        self._copies = np.bincount(self._place)
        self.width = len(self._kept)

    def fold(self, tensor: Floats) -> Floats:
        """The symmetric part of any tensor, which gives the same polynomial."""
        folded = np.empty((len(tensor), self.width))
        for target, row in zip(folded, tensor, strict=True):
            np.divide(np.bincount(self._place, row), self._copies, out=target)
        return folded

    def pick(self, symmetric: Floats) -> Floats:
        """Fold a tensor that is symmetric already."""
        return symmetric.take(self._kept, axis=1)

    def unfold(self, folded: Floats, ranges: Sequence[slice] = ()) -> Floats:
        """The full tensor, or the block of it with each index in its range."""
        place = self._place.reshape([self.size] * self.degree)[tuple(ranges)]
        return folded.take(place.ravel(), axis=1)


def gaussian_moment(covariance: Floats, degree: int) -> Floats:
    """E u^⊗degree for u ~ N(0, covariance) and an even degree, by Isserlis' theorem."""
    one_pairing = np.ones((1, 1))
    for _ in range(degree // 2):
        one_pairing = np.outer(one_pairing, covariance).reshape(1, -1)
    folding = Folding(len(covariance), degree)
    pairings = prod(range(1, degree, 2))
    return pairings * folding.unfold(folding.fold(one_pairing)).ravel()
