"""Small nonlinear models for the solvers' tests, differentiated by SymPy."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import sympy

from dynpre.solvers.arrays import SparseDerivatives
from dynpre.solvers.first_order import FirstOrderOptions, solve_first_order
from dynpre.solvers.higher_order import solve_higher_order
from dynpre.solvers.state_space import StateSpace


class Model:
    """Equations in Dynare's syntax, and a steady state in declaration order."""

    def __init__(self, equations, steady, shocks="", covariance=(), deterministic=""):
        self.equations = equations
        self.names = list(steady)
        self.steady = np.array(list(steady.values()), dtype=float)
        count = len(shocks.split())
        self.covariance = np.array(covariance, dtype=float).reshape(count, count)
        timed = [name + timing for timing in ("_lag", "", "_lead") for name in steady]
        self.symbols = [sympy.Symbol(name) for name in timed + f"{shocks} {deterministic}".split()]
        self._derivatives = [{(row,): self._parse(text) for row, text in enumerate(equations)}]
        self._functions = {}
        self._rules = {}
        places = self._nonzero(1)
        self.space = StateSpace(len(steady), count, len(deterministic.split()), *places.T)

    def _parse(self, text):
        text = re.sub(r"(\w)\(\+1\)", r"\1_lead", re.sub(r"(\w)\(-1\)", r"\1_lag", text))
        left, right = text.replace("^", "**").split("=")
        return sympy.parse_expr(f"{left} - ({right})", {str(s): s for s in self.symbols})

    def _nonzero(self, order):
        while len(self._derivatives) <= order:
            found = {
                (*key, column): expression.diff(symbol)
                for key, expression in self._derivatives[-1].items()
                for column, symbol in enumerate(self.symbols)
                if column >= max(key[1:], default=0) and expression.has(symbol)
            }
            self._derivatives.append(dict(sorted(found.items(), key=lambda item: item[0][::-1])))
        return np.array(list(self._derivatives[order]), dtype=np.intp).reshape(-1, 1 + order)

    def values(self, order, arguments):
        self._nonzero(order)
        if order not in self._functions:
            expressions = list(self._derivatives[order].values())
            self._functions[order] = sympy.lambdify(self.symbols, expressions, docstring_limit=0)
        with np.errstate(all="ignore"):
            return np.array(self._functions[order](*arguments), dtype=float)

    def evaluate(self, point, order=2):
        """The residuals, the Jacobian and the higher derivatives, with all periods at `point`."""
        arguments = np.zeros(len(self.symbols))
        arguments[: 3 * len(point)] = np.tile(point, 3)
        residuals, jacobian, *higher = (self.values(k, arguments) for k in range(order + 1))
        sparse = [SparseDerivatives(self._nonzero(k), v) for k, v in enumerate(higher, start=2)]
        return residuals, jacobian, *sparse

    def rule(self, order):
        if order not in self._rules:
            residuals, jacobian, *higher = self.evaluate(self.steady, order)
            assert np.abs(residuals).max() < 1e-12
            first = solve_first_order(self.space, jacobian, FirstOrderOptions())
            rule = solve_higher_order(self.space, jacobian, higher, first, self.covariance)
            self._rules[order] = rule
        return self._rules[order]


def apply_rule(rule, x, u, scale=1.0):
    """The rule's polynomial, straight from its definition."""
    total = 0.0
    for (i, j, k), term in rule.terms.items():
        monomials = np.ones(1)
        for vector, power in ((x, i), (u, j), (np.array([scale]), k)):
            for count in range(1, power + 1):
                monomials = np.outer(monomials, vector).ravel() / count
        total = total + term @ monomials
    return total


@cache
def growth():
    """Every kind of timing, correlated shocks that enter nonlinearly, and two known variables."""
    return Model(
        [
            "y = exp(a + 0.3*v) * k(-1)^0.4",
            "k = 0.8*k(-1) + 0.6*y - 0.4*c*exp(g + 0.5*tau*v)",
            "c(-1)^0.5/c^2 = c^0.5/c(+1)^2 * (0.76 + 0.24*exp(-tau)*y(+1)/k)",
            "a = 0.7*a(-1) + e + 0.1*e*a(-1)",
            "p = 0.9*p(+1)*(c/c(+1))^2 + 0.1*y*exp(g*tau)",
        ],
        {"y": 1, "k": 1, "c": 1, "a": 0, "p": 1},
        shocks="e v",
        covariance=[[0.01, 0.003], [0.003, 0.0225]],
        deterministic="g tau",
    )


@cache
def price_level():
    """Two levels that share a unit root, and whose ratio w is stationary."""
    return Model(
        [
            "m = m(-1)*exp(e)",
            "p = p(-1)^0.6 * m^0.4 * exp(0.2*a)",
            "a = 0.5*a(-1) + v + 0.3*a(-1)^2",
            "w = m/p",
            "q = 0.5*q(+1) + 0.5*exp(a)",
        ],
        {"m": 1, "p": 1, "a": 0, "w": 1, "q": 1},
        shocks="e v",
        covariance=[[0.01, 0.004], [0.004, 0.04]],
    )


@cache
def recorded():
    """Dynare 5.3's results for `growth`, with rows and states in declaration order."""
    text = Path(__file__).with_name("growth_in_dynare.json").read_text()
    return {name: np.array(values) for name, values in json.loads(text).items()}
