import numpy as np

from dynpre.solvers.steady import collinearity


def found(matrix):
    return [(c.equations.tolist(), c.variables.tolist()) for c in collinearity(np.array(matrix))]


def test_bad_scaling_is_not_collinearity():
    assert found([[1e9, 1.0], [1e-3, 2e-12]]) == []


def test_separate_defects_are_reported_apart():
    matrix = [
        [0, 0, 1, 2, 0],
        [1, -1, 0, 0, 0],
        [0, 0, 0, 0, 1],
        [0, 0, 2e6, 4e6, 5],
        [3e-5, -3e-5, 0, 0, 0],
    ]
    assert found(matrix) == [([0, 2, 3], [2, 3]), ([1, 4], [0, 1])]


def test_rounding_error_counts_as_zero():
    assert found([[2e-16, 0], [0, 1.0]]) == [([0], [0])]


def test_more_variables_than_equations():
    assert found([[1.0, 1.0, 0], [0, 0, 1.0]]) == [([], [0, 1])]
