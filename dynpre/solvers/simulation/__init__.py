"""Paths of a decision rule of any order, and its generalized impulse responses."""

from dynpre.solvers.simulation.impulse_responses import draw_shocks, generalized_impulse_responses
from dynpre.solvers.simulation.paths import ExplosionError, KnownPath, simulate

__all__ = [
    "ExplosionError",
    "KnownPath",
    "draw_shocks",
    "generalized_impulse_responses",
    "simulate",
]
