"""The unconditional mean to second order."""

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.coordinates import choose_coordinates
from dynpre.solvers.higher_order.sylvester import solve_sylvester
from dynpre.solvers.higher_order.tensors import largest, times_kronecker
from dynpre.solvers.higher_order.unit_roots import UNIT_ROOT_MARGIN, negligible_loading, unit_roots
from dynpre.solvers.moments.lyapunov import solve_lyapunov
from dynpre.solvers.rule import Rule


def second_order_mean(
    rule: Rule, covariance: Floats, unit_root_margin: float = UNIT_ROOT_MARGIN
) -> Floats:
    """E (y - ȳ) for a rule of order 2 or more; NaN for the variables that follow a unit root.

    E y = ghx E x + (ghxx vec V + ghuu vec Σ + ghs2) / 2, where V is the states' variance at order
    1 (Kim, Kim, Schaumburg and Sims 2008). It is also the mean of the pruned system at orders 2
    and 3.

    With unit roots, this is the limit of the expected path. Only the variance V₁ of their own
    coordinates grows. The stable part of E x follows it as Q vec V₁ plus a constant, and a
    variable has a mean if that cancels its own term in V₁, as it does for a ratio of two levels.
    """
    variables = len(rule.ghx)
    rule = choose_coordinates(rule, 2).as_states(rule.truncated(2))
    states, ghx, ghxx = rule.states, rule.ghx, rule.terms[2, 0, 0]
    transition, innovation = ghx[states], rule.ghu[states] @ covariance @ rule.ghu[states].T
    basis, weights = unit_roots(transition, unit_root_margin)
    stable = np.eye(len(states)) - basis @ weights
    stable_transition, unit_transition = stable @ transition, weights @ transition @ basis

    variance = solve_lyapunov(stable_transition, stable @ innovation @ stable.T)
    cross = solve_sylvester(
        -unit_transition, stable_transition.T, 1, weights @ innovation @ stable.T
    )
    bounded = variance + 2 * basis @ cross
    direct = ghxx @ bounded.ravel() + rule.terms[0, 2, 0] @ covariance.ravel()
    direct = (direct + rule.terms[0, 0, 2][:, 0]) / 2

    growing = times_kronecker(ghxx, [basis] * 2) / 2
    backward = np.asarray(np.linalg.inv(unit_transition), dtype=np.float64)
    following = solve_sylvester(
        -stable_transition, backward, 2, times_kronecker(stable @ growing[states], [backward] * 2)
    )
    forcing = stable @ direct[states] - following @ (weights @ innovation @ weights.T).ravel()
    mean = ghx @ np.linalg.solve(np.eye(len(states)) - stable_transition, forcing) + direct

    wanders = largest(ghx @ basis, axis=1) > negligible_loading(ghx, rule.ghu)
    drifts = largest(growing + ghx @ following, axis=1) > negligible_loading(ghx, rule.ghu, ghxx)
    return np.where(wanders | drifts, np.nan, mean)[:variables]
