"""Linear models A y(+1) + B y + C y(-1) + D u = 0 for the tests of the linear solvers."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dynpre.solvers.first_order import FirstOrderOptions, check_determinacy, solve_first_order
from dynpre.solvers.state_space import StateSpace

METHODS = ["default", "qz", "cycle_reduction", "logarithmic_reduction", "aim"]
EVERY_WAY = [FirstOrderOptions(method, blocks) for method in METHODS for blocks in (False, True)]
COVARIANCE = np.array([[1, 0.2, 0], [0.2, 0.25, 0], [0, 0, 0.04]])
"""Of the shocks of `new_keynesian`."""


class Linear(NamedTuple):
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray

    @property
    def full(self):
        return np.hstack([self.C, self.B, self.A, self.D]).astype(float)

    def sparse(self):
        columns, rows = np.nonzero(self.full.T)
        space = StateSpace(len(self.B), np.shape(self.D)[1], 0, rows, columns)
        return space, self.full[rows, columns]

    def solve(self, options=EVERY_WAY[0]):
        return solve_first_order(*self.sparse(), options)

    def check(self, options=EVERY_WAY[0]):
        return check_determinacy(*self.sparse(), options)

    def rescaled(self, weights, units):
        """The same model in the variables y / units."""
        A, B, C, D = (weights[:, None] * matrix for matrix in self)
        return Linear(A * units, B * units, C * units, D)


def way(options):
    return options.method + "-by-blocks" * options.by_blocks


def recorded(name):
    """Dynare 5.3's results for `new_keynesian`; the file gives the command behind each."""
    results = json.loads(Path(__file__).with_name("linear_in_dynare.json").read_text())[name]
    return {key: np.array(value, float) for key, value in results.items() if key != "command"}


def new_keynesian(rho=0.5, inflation=1.5):
    """In the variables y p r a g z w and the shocks ea eg ez:

    y = 0.6*y(+1) + 0.4*y(-1) - 0.5*(r - p(+1)) + g;   p = 0.99*p(+1) + 0.1*(y - a);
    r = 0.7*r(-1) + 0.3*(inflation*p + 0.25*y);        w = y + z;
    a = 0.9*a(-1) + ea;   g = 0.5*g(-1) + eg;   z = rho*z(-1) + ez;
    """
    y, p, r, a, g, z, w = range(7)
    A, B, C, D = np.zeros((7, 7)), np.eye(7), np.zeros((7, 7)), np.zeros((7, 3))
    A[y, y], C[y, y], B[y, r], A[y, p], B[y, g] = -0.6, -0.4, 0.5, -0.5, -1
    A[p, p], B[p, y], B[p, a] = -0.99, -0.1, 0.1
    C[r, r], B[r, p], B[r, y] = -0.7, -0.3 * inflation, -0.075
    C[[a, g, z], [a, g, z]], D[[a, g, z], [0, 1, 2]] = [-0.9, -0.5, -rho], -1
    B[w, [y, z]] = -1
    return Linear(A, B, C, D)


def with_radius(matrix, radius):
    return matrix * radius / np.abs(np.linalg.eigvals(matrix)).max()


def with_known_rule(generator, size=9, stable=0.95, discount=0.9):
    """A model built as (I - F z)(z I - G), with every type of variable, and its G and H."""
    kinds = generator.permutation(size) % 4
    G = with_radius(generator.normal(size=(size, size)) * (kinds % 2), stable)
    F = with_radius(generator.normal(size=(size, size)) * (kinds // 2), discount)
    H, mix = generator.normal(size=(size, 2)), generator.normal(size=(size, size))
    return Linear(-mix @ F, mix @ (np.eye(size) + F @ G), -mix @ G, -mix @ H), G, H


def sparse_random(generator, size=8):
    """A model with several blocks, which may well have no unique stable solution."""
    A, B, C = generator.normal(size=(3, size, size)) * (generator.random((3, size, size)) < 0.13)
    return Linear(A, B + np.diag(generator.normal(size=size) * 2), C, np.eye(size)[:, :2])
