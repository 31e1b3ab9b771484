"""The linear model f + J d at one point, scaled so that the units of the model do not matter."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.steady.outcome import largest
from dynpre.solvers.steady.system import StaticSystem

DENSE_UP_TO = 500
ROUNDING = 2e-15
SINGULAR = 1e-12
"""Singular values of the equilibrated Jacobian below this count as zero."""
_LARGEST_COLUMN_BOOST = 1e8
_SPARSE_DAMPING = 1e-18
_SLIGHT_LOADING = 1e-4
_ANCHOR_STIFFNESS = 1e6
"""How much more the damping weighs on an anchor, where the matrix is too large for its SVD."""


class Linearisation:
    """Variables are measured against `scale`, max(|y|, 1); `weights` give each row unit length."""

    def __init__(self, system: StaticSystem, y: Floats) -> None:
        self._pattern = pattern = system.pattern
        self.y = y
        self._is_dense = max(pattern.shape) <= DENSE_UP_TO
        self._may_be_regular = pattern.shape[0] == pattern.shape[1]
        self.values = system.jacobian(y).copy()
        self.scale = np.maximum(np.abs(y), 1.0)
        self._scaled = self.values * self.scale[pattern.columns]
        sizes = pattern.row_sums(np.abs(self._scaled))
        self.is_finite = bool(np.isfinite(sizes).all())
        self.weights = 1 / np.where(sizes > 1e-290, sizes, 1.0)

    def is_rounding_error(self, f: Floats) -> bool:
        """Whether rounding y would explain the residual of every equation."""
        terms = np.abs(self.values * self.y[self._pattern.columns])
        return bool((np.abs(f) <= ROUNDING * self._pattern.row_sums(terms)).all())

    def influence(self) -> Floats:
        """The size of each scaled nonzero: absolute, or relative to its row if that is less."""
        return np.abs(self._scaled) * np.minimum(self.weights, 1.0)[self._pattern.rows]

    def step(self, f: Floats) -> Floats:
        """Newton's step; where J is singular or not square, a least-squares step."""
        right = -self.weights * f
        if (solution := self._solve_if_regular(right)) is not None:
            return self.scale * solution
        if not self._is_dense:
            stiffness = np.ones(len(self.scale))
            stiffness[self._pattern.anchors] = _ANCHOR_STIFFNESS
            return self.damped_step(f, self.weights, _SPARSE_DAMPING, stiffness)
        return self.scale * (self._pseudo_inverse[0] @ right)

    @property
    def is_singular(self) -> bool:
        """Whether the equations leave some direction undetermined."""
        if self._solve_if_regular(np.zeros(len(self.weights))) is not None:
            return False
        return not self._is_dense or self._pseudo_inverse[1] < len(self.scale)

    def damped_step(
        self, f: Floats, weights: Floats, damping: float, stiffness: Floats | float = 1.0
    ) -> Floats:
        """The d that minimises |weights (f + J d)|² + damping Σ stiffness (d / scale)²."""
        matrix, right = self._matrix(weights), -weights * f
        equations, unknowns = self._pattern.shape
        with suppress(np.linalg.LinAlgError, RuntimeError):
            if self._is_dense:
                normal = matrix.T @ matrix + damping * stiffness * np.eye(unknowns)
                solution: Floats = np.linalg.solve(normal, matrix.T @ right)
                return self.scale * solution
            from scipy.sparse import bmat, diags, identity
            from scipy.sparse.linalg import splu

            # Unlike the normal equations, this form neither fills in nor squares the condition.
            root = damping**0.5
            corner = diags(-root * stiffness * np.ones(unknowns))
            blocks = [[root * identity(equations), matrix], [matrix.T, corner]]
            solution = splu(bmat(blocks, format="csc")).solve(np.append(right, np.zeros(unknowns)))
            return self.scale * solution[equations:]
        return np.full(unknowns, np.nan)

    def change(self, step: Floats) -> Floats:
        """J d."""
        return self._pattern.row_sums(self.values * step[self._pattern.columns])

    def _matrix(self, weights: Floats) -> Any:
        entries = self._scaled * weights[self._pattern.rows]
        return self._pattern.dense(entries) if self._is_dense else self._pattern.sparse(entries)

    @cached_property
    def _boost(self) -> Floats:
        """Factors that give the columns unit length too."""
        sizes = self._pattern.column_sums(np.abs(self._scaled) * self.weights[self._pattern.rows])
        return 1 / np.maximum(sizes, 1 / _LARGEST_COLUMN_BOOST)

    @cached_property
    def _sparse_factors(self) -> Any:
        from scipy.sparse.linalg import splu

        return splu(self._matrix(self.weights))

    def _solve_if_regular(self, right: Floats) -> Floats | None:
        """Solve by LU. A second, arbitrary right side reveals a nearly singular matrix."""
        if not self._may_be_regular:
            return None
        sides = np.array([right, np.sin(np.arange(1.0, len(right) + 1) ** 2)]).T
        try:
            if self._is_dense:
                both = np.linalg.solve(self._matrix(self.weights), sides)
            else:
                both = self._sparse_factors.solve(sides)
        except (np.linalg.LinAlgError, RuntimeError):
            self._may_be_regular = False
            return None
        self._may_be_regular = largest(both[:, 1] / self._boost) < 0.01 / SINGULAR
        return both[:, 0] if self._may_be_regular else None

    @cached_property
    def _pseudo_inverse(self) -> tuple[Floats, int]:
        """With the rank, which is judged on the equilibrated matrix."""
        left, sizes, right = np.linalg.svd(self._matrix(self.weights) * self._boost)
        rank = int((sizes > SINGULAR).sum())
        inverse = self._boost[:, None] * (right[:rank].T / sizes[:rank]) @ left[:, :rank].T
        null = np.linalg.qr(self._boost[:, None] * right[rank:].T)[0]
        return _anchored(inverse, null, self._pattern.anchors), rank


def _anchored(steps: Floats, null: Floats, anchors: Indices) -> Floats:
    """Use the free directions to hold anchors still, the most affected first, and those that are
    left to shorten the steps. `null` is an orthonormal basis of them."""
    while null.size and len(anchors):
        loadings = np.linalg.norm(null[anchors], axis=1)
        if loadings.max() < _SLIGHT_LOADING:
            break
        held = anchors[loadings.argmax()]
        null = null @ np.linalg.qr(null[held, :, None], mode="complete")[0]
        steps = steps - np.outer(null[:, 0], steps[held] / null[held, 0])
        null = null[:, 1:]
    return steps - null @ (null.T @ steps)
