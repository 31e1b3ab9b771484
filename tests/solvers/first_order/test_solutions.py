import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from solvers.linear_models import (
    EVERY_WAY,
    METHODS,
    Linear,
    new_keynesian,
    recorded,
    way,
    with_known_rule,
)

from dynpre.solvers.first_order import FirstOrderOptions, recursive_blocks, solve_first_order
from dynpre.solvers.state_space import StateSpace

every_way = pytest.mark.parametrize("options", EVERY_WAY, ids=way)


def assert_rule(rule, G, H, tolerance=1e-10):
    assert_allclose(rule.ghx, np.array(G)[:, rule.states], atol=tolerance, rtol=0)
    assert_allclose(rule.ghu, H, atol=tolerance, rtol=0)


@every_way
def test_finds_the_rule_that_a_model_was_built_from(options):
    generator = np.random.default_rng(1)
    for size in (4, 5, 9, 20):
        model, G, H = with_known_rule(generator, size)
        assert_rule(model.solve(options), G, H)


@every_way
def test_agrees_with_dynare_on_a_model_with_a_unit_root(options):
    rule, dynare = new_keynesian(rho=1).solve(options), recorded("unit_root")
    assert_allclose(rule.ghx, dynare["ghx"], atol=1e-9)
    assert_allclose(rule.ghu, dynare["ghu"], atol=1e-9)


@every_way
def test_scaling_changes_nothing(options):
    generator = np.random.default_rng(2)
    for model in [new_keynesian(rho=1), with_known_rule(generator, 12)[0]] * 5:
        weights, units = 10 ** generator.uniform(-6, 6, (2, len(model.B)))
        plain, scaled = model.solve(), model.rescaled(weights, units).solve(options)
        assert_allclose(units[:, None] * scaled.ghx / units[plain.states], plain.ghx, atol=1e-8)
        assert_allclose(units[:, None] * scaled.ghu, plain.ghu, atol=1e-8)


@every_way
def test_news_at_the_end_of_a_long_chain_of_lags_is_priced_at_once(options):
    lags, beta = 40, 0.95
    A, B, C = np.zeros((lags + 1, lags + 1)), np.eye(lags + 1), -np.eye(lags + 1, k=-1)
    A[-1, -1], B[-1, -2], C[-1] = -beta, -1, 0
    rule = Linear(A, B, C, -np.eye(lags + 1, 1)).solve(options)
    assert_allclose(rule.ghu[-1], beta ** (lags - 1))
    assert_allclose(rule.ghx[-1], beta ** np.arange(lags - 2, -1, -1))


@every_way
def test_a_variable_may_be_absent_from_the_current_period(options):
    G, F = np.array([[0.5, 0], [1, 0]]), np.array([[0, -1], [0, 0]])
    B = np.eye(2) + F @ G
    assert not B[:, 0].any()
    assert_rule(Linear(-F, B, -G, -np.eye(2)).solve(options), G, np.eye(2))


@every_way
@pytest.mark.parametrize(
    ("model", "G", "H"),
    [
        (Linear([[0]], [[2]], [[-1]], [[-1]]), [[0.5]], [[0.5]]),
        (Linear([[0]], [[1]], [[-1]], [[-1]]), [[1]], [[1]]),
        (Linear([[-1]], [[2]], [[0]], [[-1]]), [[0]], [[0.5]]),
        (Linear([[0]], [[4]], [[0]], [[-1]]), [[0]], [[0.25]]),
        (Linear([[1]], [[-2.5]], [[1]], [[]]), [[0.5]], [[]]),
    ],
    ids=["backward", "random-walk", "forward", "static", "no-shocks"],
)
def test_models_that_lack_a_part(options, model, G, H):
    assert_rule(model.solve(options), G, H)


@every_way
def test_a_unit_root_beside_a_barely_explosive_one(options):
    beta = 0.9999
    model = Linear([[0, 0], [0, -beta]], [[1, 0], [beta - 1, 1]], [[-1, 0], [0, 0]], [[-1], [0]])
    assert_rule(model.solve(options), [[1, 0], [1, 0]], [[1], [1]])


@pytest.mark.parametrize("method", METHODS)
def test_qz_criterium_admits_slow_growth(method):
    model, G, H = with_known_rule(np.random.default_rng(3), stable=1.05, discount=0.8)
    assert model.check().kind == "unstable"
    assert_rule(model.solve(FirstOrderOptions(method, qz_criterium=1.1)), G, H)


@every_way
def test_zero_derivatives_and_deterministic_variables_are_harmless(options):
    # y = 0.5 y(-1) + 0 y(+1) + u + 3 d
    space = StateSpace(1, 1, 1, np.zeros(5, dtype=np.intp), np.arange(5))
    assert_rule(solve_first_order(space, np.array([-0.5, 1, 0, -1, -3]), options), [[0.5]], [[1]])


def test_blocks_come_in_the_order_of_solving():
    space, _ = new_keynesian().sparse()
    blocks = recursive_blocks(space)
    assert [block.variables.tolist() for block in blocks[3:]] == [[0, 1, 2], [6]]
    assert sorted(block.equations.tolist() for block in blocks[:3]) == [[3], [4], [5]]
    assert recursive_blocks(space) is blocks


def test_blocks_are_solved_without_the_whole_model(monkeypatch):
    from dynpre.solvers.first_order import dispatch

    solve, sizes = dispatch._solve, []
    monkeypatch.setattr(
        dispatch, "_solve", lambda system, how: sizes.append(len(system.now)) or solve(system, how)
    )
    new_keynesian(rho=1).solve(FirstOrderOptions(by_blocks=True))
    assert sizes == [1, 1, 1, 3, 1]


@every_way
def test_an_explosive_block_can_determine_an_earlier_one(options):
    # Passive money, p(+1) = 0.5 p, and active debt, b = 1.25 b(-1) - p + u.
    model = Linear([[1, 0], [0, 0]], [[-0.5, 0], [1, 1]], [[0, 0], [0, -1.25]], [[0], [-1]])
    assert_rule(model.solve(options), [[0, 0.75], [0, 0.5]], [[0.6], [0.4]])


def test_the_everyday_path_does_not_import_scipy():
    script = """
import sys
from solvers.linear_models import COVARIANCE, new_keynesian
from dynpre.solvers.moments import theoretical_moments
assert new_keynesian(rho=1).check().determinate
theoretical_moments(new_keynesian().solve(), COVARIANCE)
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)
