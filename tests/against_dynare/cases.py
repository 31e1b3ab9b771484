"""Models of our own, and how to read the same numbers from Dynare and from dynpre.

`python tests/against_dynare/record.py` refreshes testmodels/expected/ from an installed Dynare.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

TESTMODELS = Path(__file__).parents[2] / "testmodels"


class Case(NamedTuple):
    text: str
    numbers: dict
    """From an Octave expression to a function of our last task that gives the same."""
    tolerance: float = 1e-8


def model(name, solve=None):
    """A test model; with `solve` in place of its stoch_simul and what follows."""
    text = (TESTMODELS / f"{name}.mod").read_text(encoding="utf-8")
    return text if solve is None else text.partition("stoch_simul")[0] + solve


def rule(*names):
    return {
        f"oo_.dr.{name}": lambda t, name=name: getattr(t.decision_rule.in_dynare_order(), name)
        for name in names
    }


def variances(size):
    return {f"diag(oo_.var)(1:{size})": lambda t: t.moments.variance}


def paths(size, lags, periods):
    columns = f"{lags + 1}:{lags + periods}"
    return {f"oo_.endo_simul(1:{size}, {columns})'": lambda t: t.paths.values[1:-1, :size]}


MEAN = {"oo_.mean": lambda t: t.moments.mean}

LEVELS = """
var c k; varexo e; varexo_det tax; parameters alpha beta; alpha = 0.3; beta = 0.95;
model;
1/c = beta*(1 - tax)*(alpha*k^(alpha - 1) + 0.9)/c(+1);
c + k = exp(e + 0.5*e(-1))*k(-1)^alpha + 0.8*k(-1) + 0.1*k(-2);
end;
initval; k = 2.5; c = 1; end; steady(tolf=1e-13);
shocks; var e; stderr 0.05; end;
"""
WITHOUT_TAX = LEVELS.replace("varexo_det tax;", "parameters tax; tax = 0;")
LONG_LAGS = """
var x q; varexo g h;
model;
log(x) = 0.5*log(x(-1)) + 0.2*log(x(-3)) + g(-2) + h;
q = 0.4*q(+2)*x^0.1 + x(+1)*exp(g(+2)) - steady_state(x);
end;
initval; x = 1; g = 0.1; h = 0.05; end; steady(tolf=1e-13);
"""
PLANNER = """
var c k g; varexo e; parameters beta; beta = 0.96;
model;
c + g + k = exp(e)*k(-1)^0.35 + 0.9*k(-1);
1/c = beta/c(+1)*(0.35*exp(e(+1))*k^-0.65*(1 - g(+1)/4) + 0.9);
end;
initval; k = 3.664; c = 1.012; g = 0.197; end;
shocks; var e; stderr 0.03; end;
planner_objective log(c) + 0.2*log(g);
ramsey_model(planner_discount=beta);
steady;
"""
TIGHT = "perfect_foresight_solver(tolf=1e-12, tolx=1e-12);"

CASES = {
    "example1": Case(
        model("example1", "stoch_simul(order=1, conditional_variance_decomposition=[1 8]);"),
        {
            **rule("ghx", "ghu"),
            **MEAN,
            "oo_.dr.order_var": lambda t: t.decision_rule.order_var + 1,
            "oo_.var": lambda t: t.moments.covariance,
            "diag(oo_.autocorr{4})": lambda t: t.moments.autocorrelation[4],
            "oo_.variance_decomposition": lambda t: t.moments.variance_decomposition,
            "100*squeeze(oo_.conditional_variance_decomposition(:, 2, :))": lambda t: (
                t.moments.conditional_variance_decomposition["8"]
            ),
            "oo_.irfs.c_e": lambda t: t.irfs["e"]["c"],
        },
    ),
    "order_2": Case(
        model("example1", "stoch_simul(order=2, irf=0);"),
        rule("ghxx", "ghxu", "ghuu", "ghs2") | MEAN | variances(6),
    ),
    "order_3_pruned": Case(
        model("example1", "stoch_simul(order=3, irf=0, pruning);"),
        rule("ghxxx", "ghxxu", "ghxuu", "ghuuu", "ghxss", "ghuss") | MEAN | variances(6),
    ),
    "hp_filter": Case(model("example1", "stoch_simul(order=1, hp_filter=1600);"), variances(6)),
    "band_pass": Case(
        model("example1", "stoch_simul(order=1, bandpass_filter=[8 40]);"), variances(6)
    ),
    "relative_irf": Case(
        model("example1", "stoch_simul(order=1, relative_irf, irf=6, irf_shocks=(u)) k;"),
        {"oo_.irfs.k_u": lambda t: t.irfs["u"]["k"]},
    ),
    "loglinear": Case(
        WITHOUT_TAX + "stoch_simul(order=1, loglinear, irf=6);",
        {"oo_.irfs.k_e": lambda t: t.irfs["e"]["k"], **variances(2), **MEAN},
    ),
    "forecast_of_a_known_tax": Case(
        LEVELS
        + """shocks; var tax; periods 2:4; values 0.02; end; stoch_simul(order=1, irf=8);
        forecast(periods=8, conf_sig=0.8);""",
        {
            "oo_.forecast.Mean.c(end-7:end)": lambda t: t.forecast.mean["c"],
            # Dynare 5.3's own bands leave out the second period's response.
            "oo_.forecast.Mean.k' + norminv(0.9)*sqrt(cumsum(oo_.irfs.k_e.^2))": lambda t: (
                t.forecast.upper["k"]
            ),
        },
    ),
    "forecast_from_history": Case(
        WITHOUT_TAX
        + """histval; k(0) = 2; k(-1) = 1.8; e(0) = 0.1; end; stoch_simul(order=2, irf=0, pruning);
        forecast(periods=8);""",
        {"oo_.forecast.Mean.c": lambda t: t.forecast.mean["c"]},
    ),
    "partial_information": Case(
        model("new_keynesian", "varobs pi; stoch_simul(order=1, partial_information, irf=8);"),
        {"pi_e_r": lambda t: t.irfs["e_r"]["pi"], "x_e_v": lambda t: t.irfs["e_v"]["x"]},
        1e-3,
    ),
    "transition": Case(
        model("transition").replace("steady;", "steady(tolf=1e-13);"), paths(3, 1, 100), 1e-6
    ),
    "zero_lower_bound": Case(model("zero_lower_bound"), paths(3, 0, 20), 1e-6),
    "long_leads_and_lags": Case(
        LONG_LAGS
        + """histval; x(0) = 2; x(-1) = 1.5; x(-2) = 0.7; g(0) = 0.3; g(-1) = -0.2; end;
        steps = [0.1; 0.4];
        shocks; var g; periods 2:3 6; values (steps) -0.1; end;
        mshocks; var h; periods 4; values 3; end;
        perfect_foresight_setup(periods=6);"""
        + TIGHT,
        {"oo_.endo_simul(1:2, M_.maximum_lag + (1:6))'": lambda t: t.paths.values[1:-1, :2]},
    ),
    "linear_approximation": Case(
        WITHOUT_TAX.replace(
            "shocks; var e; stderr 0.05;", "shocks; var e; periods 1; values 0.3;"
        ).replace(" + 0.5*e(-1)", "")
        + "simul(periods=30, linear_approximation);",
        paths(2, 1, 30),
        1e-6,
    ),
    "ramsey": Case(
        PLANNER + "stoch_simul(order=2, irf=0); evaluate_planner_objective;",
        {
            "oo_.planner_objective_value.unconditional": lambda t: t.welfare["unconditional"],
            "oo_.planner_objective_value.conditional.steady_initial_multiplier": lambda t: (
                t.welfare["conditional"]
            ),
            "oo_.planner_objective_value.conditional.zero_initial_multiplier": lambda t: t.welfare[
                "conditional, from zero multipliers"
            ],
        },
        1e-7,
    ),
    "ramsey_multipliers": Case(
        PLANNER + "stoch_simul(order=1, irf=5) g MULT_2;",
        {
            "oo_.dr.ys(1:5)": lambda t: t.steady_state.values[:5],
            "oo_.irfs.MULT_2_e": lambda t: t.irfs["e"]["MULT_2"],
        },
        1e-5,  # Dynare's steady state is no closer.
    ),
    "ramsey_path": Case(
        PLANNER
        + "shocks; var e; periods 2; values 0.1; end; perfect_foresight_setup(periods=40);"
        + TIGHT,
        paths(3, 1, 40),
        1e-7,
    ),
    "ramsey_path_welfare": Case(
        PLANNER
        + "shocks; var e; periods 2; values 0.1; end; perfect_foresight_setup(periods=9);"
        + TIGHT
        + "evaluate_planner_objective;",
        {
            f"oo_.planner_objective_value.{kind}": lambda t, kind=kind: t.welfare[kind]
            for kind in ("unconditional", "conditional")
        },
        1e-6,
    ),
    "ramsey_at_a_bound": Case(
        """var pi x i; varexo rn;
        model; pi = 0.99*pi(+1) + 0.1*x; x = x(+1) - (i - pi(+1) - rn); end;
        planner_objective pi^2 + 0.25*x^2; ramsey_model(planner_discount=0.99);
        ramsey_constraints; i > 0; end; initval; rn = 0.01; i = 0.01; end; steady;
        shocks; var rn; periods 1:3; values -0.02; end;
        perfect_foresight_setup(periods=20); perfect_foresight_solver(lmmcp, tolf=1e-10);""",
        paths(3, 1, 20),
        1e-4,
    ),
    "two_experiments": Case(
        """var y p; varexo e; model; y = 0.5*y(-1) + e; p = 0.5*p(+1) + y; end;
        initval; e = 1; end; endval; e = 2; end; steady; initval; y = 7; e = 3; end; steady;
        shocks; var e; periods 2; values 5; end; mshocks; var e; periods 2:3; values 2; end;
        simul(periods=5);""",
        paths(2, 1, 5),
    ),
    "discretion": Case(
        model("ramsey")
        .replace("model;", "model(linear);")
        .replace("-(pi", "(pi")
        .partition("ramsey_model")[0]
        + "discretionary_policy(planner_discount=beta, instruments=(x), discretionary_tol=1e-12);",
        {"oo_.irfs.x_e": lambda t: t.irfs["e"]["x"], **variances(3)},
    ),
}


def flat(values):
    return np.asarray(values, dtype=float).ravel()
