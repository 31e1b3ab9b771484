"""Block elimination of C(t) y(t−1) + B(t) y(t) + A(t) y(t+1) = r(t), with y(0) = y(T+1) = 0.

From the last period back, y(t) = G(t) y(t−1) + h(t), where M = B + A G(t+1), G = −M⁻¹ C and
h = M⁻¹ (r − A h(t+1)) (Laffargue, 1990; Juillard, 1996). Only the columns of the states and of the
led variables take part in the recursions.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dynpre.solvers.arrays import Floats, Indices
from dynpre.solvers.foresight.stacked import StackedSystem

_MOST_STORED_NUMBERS = 150_000_000
_SINGULAR_ABOVE = 1e12


class SweepFailed(Exception):
    """Some M is singular, or the factors would take too much memory."""


class _Stretch(NamedTuple):
    """Periods `first` to `last` that share their factors."""

    first: int
    last: int
    inverse: Floats
    rule: Floats
    """G, on the states."""
    anticipation: Floats
    """−M⁻¹ A, on the led variables."""


class Sweep:
    """An inverse of the stacked Jacobian: exact if `slack` is zero, otherwise a preconditioner.

    A period takes over the factors of the next one while its scaled rows differ by at most `slack`.
    Along most paths the Jacobian changes slowly, so few periods need factors of their own.
    """

    def __init__(
        self, stacked: StackedSystem, values: Floats, weights: Floats, scale: Floats, slack: float
    ) -> None:
        self._stacked = stacked
        self._stretches: list[_Stretch] = []
        n, states, led = stacked.size, stacked.states, stacked.led
        most = _MOST_STORED_NUMBERS // (n * (n + len(states) + len(led)))
        importance = stacked.at_entries(scale) * weights[stacked.rows]
        rule = np.zeros((n, len(states)))
        last = stacked.periods - 1
        while last >= 0:
            if len(self._stretches) >= most:
                raise SweepFailed
            full = np.zeros((n, 3 * n))
            full[stacked.rows, stacked.columns] = values[:, last]
            lag, pivot, lead = full[:, states], full[:, n : 2 * n], full[:, 2 * n + led]
            coupling = lead @ rule[led]
            pivot[:, states] += coupling
            inverse = _inverse(pivot, weights[:, last], scale[:, last])
            rule = -inverse @ lag
            drift = np.abs(lead @ rule[led] - coupling) @ scale[states, last] * weights[:, last]
            first = last
            if drift.max() <= slack:
                first = _first_alike(values, importance, last, slack)
            self._stretches.append(_Stretch(first, last, inverse, rule, -inverse @ lead))
            last = first - 1

    @property
    def work(self) -> int:
        """The cost of one solve on a small model, in units of about 15 microseconds."""
        return len(self._stretches) + self._stacked.periods // 4

    def solve(self, right: Floats) -> Floats:
        states, led = self._stacked.states, self._stacked.led
        y = np.empty(right.shape[::-1])
        ahead = np.zeros(len(led))
        for first, last, inverse, _, anticipation in self._stretches:
            part = right[:, first : last + 1].T @ inverse.T
            ahead = _recur(part[::-1], anticipation, led, ahead)
            y[first : last + 1] = part
        behind = np.zeros(len(states))
        for first, last, _, rule, _ in reversed(self._stretches):
            behind = _recur(y[first : last + 1], rule, states, behind)
        return np.ascontiguousarray(y.T)


def _recur(rows: Floats, matrix: Floats, carried: Indices, before: Floats) -> Floats:
    """rows[t] += matrix @ rows[t − 1, carried], in place. Returns what is carried on."""
    if len(rows) == 1:
        rows[0] += matrix @ before
    elif len(carried):
        transition = matrix[carried]
        history = np.concatenate([before[None], rows[:-1, carried]])
        for previous, current in pairwise(history):
            current += transition.dot(previous)
        rows += history @ matrix.T
    return np.asarray(rows[-1, carried], dtype=float)


def _inverse(matrix: Floats, weights: Floats, scale: Floats) -> Floats:
    try:
        inverse = np.linalg.inv(weights[:, None] * matrix * scale)
    except np.linalg.LinAlgError:
        raise SweepFailed from None
    if not np.abs(inverse).max() < _SINGULAR_ABOVE:
        raise SweepFailed
    return np.asarray(scale[:, None] * inverse * weights, dtype=float)


def _first_alike(values: Floats, importance: Floats, last: int, slack: float) -> int:
    """The start of the run of periods like `last`, sought in windows that double."""
    first, width = last, 1
    while first > 0:
        window = slice(max(first - width, 0), first)
        gaps = np.abs(values[:, window] - values[:, last, None]) * importance[:, window]
        unlike = np.flatnonzero(gaps.max(axis=0, initial=0.0) > slack)
        if len(unlike):
            return int(window.start + unlike[-1] + 1)
        first, width = window.start, 2 * width
    return first
