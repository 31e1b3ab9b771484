"""Roots of the static model, and what to say when there is none."""

from dynpre.solvers.steady.collinearity import Collinearity, collinearity
from dynpre.solvers.steady.outcome import SteadyOptions, SteadyState, SteadyStateError
from dynpre.solvers.steady.pattern import Pattern
from dynpre.solvers.steady.ramsey import solve_ramsey, solve_ramsey_instruments
from dynpre.solvers.steady.solve import solve_steady
from dynpre.solvers.steady.system import StaticSystem

__all__ = [
    "Collinearity",
    "Pattern",
    "StaticSystem",
    "SteadyOptions",
    "SteadyState",
    "SteadyStateError",
    "collinearity",
    "solve_ramsey",
    "solve_ramsey_instruments",
    "solve_steady",
]
