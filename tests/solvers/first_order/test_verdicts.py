import pickle
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import eigvals
from solvers.linear_models import (
    EVERY_WAY,
    Linear,
    new_keynesian,
    recorded,
    sparse_random,
    way,
    with_known_rule,
)

from dynpre.solvers.first_order import (
    BlanchardKahnError,
    FirstOrderOptions,
    IndeterminacyError,
    InstabilityError,
    MethodError,
    NonFiniteJacobianError,
    RankConditionError,
    SingularPencilError,
    solve_first_order,
)

every_way = pytest.mark.parametrize("options", EVERY_WAY, ids=way)


def stable_roots(model):
    """Counted on the full companion pencil, which the solvers never form."""
    identity, zero = np.eye(len(model.B)), np.zeros(model.B.shape)
    present = np.block([[zero, identity], [-model.C, -model.B]])
    future = np.block([[identity, zero], [zero, model.A]])
    tops, bottoms = np.abs(eigvals(present, future, homogeneous_eigvals=True))
    return np.count_nonzero(tops < bottoms)


def test_every_method_gives_the_same_answer_or_the_same_verdict():
    generator, seen = np.random.default_rng(4), Counter()
    for _ in range(40):
        model = sparse_random(generator)
        verdict, surplus = model.check(), stable_roots(model) - len(model.B)
        seen[verdict.kind] += 1
        assert verdict.forward - verdict.explosive == surplus
        for options in EVERY_WAY:
            if verdict.determinate:
                rule, expected = model.solve(options), model.solve(FirstOrderOptions("qz"))
                assert_allclose(rule.ghx, expected.ghx, atol=1e-8)
                assert_allclose(rule.ghu, expected.ghu, atol=1e-8)
            else:
                with pytest.raises(BlanchardKahnError) as caught:
                    model.solve(options)
                assert caught.value.verdict.kind == verdict.kind
    assert min(seen[kind] for kind in ("determinate", "indeterminate", "unstable")) >= 5


@every_way
@pytest.mark.parametrize(
    ("model", "failure", "explosive", "forward"),
    [
        (new_keynesian(inflation=0.5), IndeterminacyError, 1, 2),
        (new_keynesian(rho=1.00001), InstabilityError, 3, 2),
        (Linear([[1]], [[-0.5]], [[0]], [[1]]), IndeterminacyError, 0, 1),
        (Linear([[1]], [[-1]], [[0]], [[1]]), IndeterminacyError, 0, 1),
        (Linear([[1]], [[0]], [[0]], [[1]]), IndeterminacyError, 0, 1),
        (Linear([[0]], [[1]], [[-1.1]], [[1]]), InstabilityError, 1, 0),
        (Linear([[0]], [[0]], [[1]], [[1]]), InstabilityError, 1, 0),
        (
            Linear([[1, 0], [0, 0]], [[-0.5, 0], [0, 1]], [[0, 0], [0, -2]], [[1], [1]]),
            RankConditionError,
            1,
            1,
        ),
    ],
)
def test_failures_carry_their_counts(options, model, failure, explosive, forward):
    with pytest.raises(failure, match=f"{explosive} explosive roots? for {forward} forw") as caught:
        model.solve(options)
    verdict = pickle.loads(pickle.dumps(caught.value)).verdict
    assert (verdict.explosive, verdict.forward) == (explosive, forward)
    assert model.check(options).kind == verdict.kind


@every_way
def test_an_equation_that_others_imply_is_found_through_rounding(options):
    generator = np.random.default_rng(5)
    for _ in range(5):
        model = with_known_rule(generator)[0]
        for matrix in model:
            matrix[7] = 0.3 * matrix[1] + 0.7 * matrix[4]
        with pytest.raises(SingularPencilError) as caught:
            model.solve(options)
        assert caught.value.verdict.collinear_equations == (1, 4, 7)


@every_way
def test_static_variables_that_enter_only_as_a_sum_are_named(options):
    B = [[1, 0, 0], [-1, 1, 1], [0, 3, 3]]
    model = Linear(np.diag([0.2, 0, 0]), B, np.diag([-0.5, 0, 0]), np.eye(3, 1))
    with pytest.raises(SingularPencilError) as caught:
        model.solve(options)
    assert caught.value.verdict.undetermined_variables == (1, 2)


@every_way
def test_a_coefficient_that_is_rounding_error_determines_nothing(options):
    B = [[1, 0], [1, 0.1 + 0.2 - 0.3]]
    model = Linear(np.diag([0.2, 0]), B, np.diag([-0.5, 0]), np.eye(2, 1))
    with pytest.raises(SingularPencilError) as caught:
        model.solve(options)
    assert caught.value.verdict.undetermined_variables == (1,)


@every_way
def test_qz_zero_threshold_decides_what_is_singular(options):
    model, G, _ = with_known_rule(np.random.default_rng(6))
    for matrix in model:
        matrix[7] = matrix[1] + 1e-8 * matrix[7]
    with pytest.raises(SingularPencilError):
        model.solve(options)
    rule = model.solve(replace(options, qz_zero_threshold=1e-12))
    assert_allclose(rule.ghx, G[:, rule.states], atol=1e-5)


def test_check_lists_the_roots_as_dynare_does():
    verdict = new_keynesian(rho=1).check()
    assert (verdict.kind, verdict.explosive, verdict.forward) == ("determinate", 2, 2)
    assert_allclose(np.abs(verdict.roots), recorded("unit_root")["moduli"], rtol=1e-9)


def test_check_counts_infinite_roots():
    # p = 0.5 x(+1) and x = 0.8 x(-1) + u
    verdict = Linear([[0, -0.5], [0, 0]], np.eye(2), [[0, 0], [0, -0.8]], [[0], [-1]]).check()
    assert_allclose(verdict.roots, [0.8, np.inf])
    assert verdict.explosive == 1


def test_the_root_nearest_the_circle_names_its_variables():
    nearest = new_keynesian(rho=1.01).check().loadings[0]
    assert nearest.root == pytest.approx(1.01)
    assert sorted(nearest.variables) == [5, 6]


@pytest.mark.parametrize("method", ["cycle_reduction", "logarithmic_reduction"])
@pytest.mark.parametrize(
    ("limit", "value", "reason"),
    [("iterations", 2, "remain after 2 iterations"), ("tolerance", 100, "residual")],
)
def test_a_reduction_that_is_cut_short_returns_nothing(method, limit, value, reason):
    with pytest.raises(MethodError, match=reason):
        new_keynesian().solve(FirstOrderOptions(method, **{f"{method}_{limit}": value}))


def test_a_derivative_that_is_not_finite_is_located():
    space, jacobian = new_keynesian().sparse()
    jacobian[1] = np.nan
    with pytest.raises(NonFiniteJacobianError) as caught:
        solve_first_order(space, jacobian)
    assert caught.value.entries == [(2, 2)]
