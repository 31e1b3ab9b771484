"""The choices that a first-order solve offers."""

from dataclasses import dataclass
from typing import Literal

Method = Literal["default", "qz", "cycle_reduction", "logarithmic_reduction", "aim"]


@dataclass(frozen=True)
class FirstOrderOptions:
    method: Method = "default"
    by_blocks: bool = False
    qz_criterium: float = 1 + 1e-6
    """Roots of this modulus or more are explosive."""
    qz_zero_threshold: float = 1e-6
    """A root is 0/0 when both its parts are below this, once the model is equilibrated."""
    cycle_reduction_tolerance: float = 1e-7
    cycle_reduction_iterations: int = 100
    logarithmic_reduction_tolerance: float = 1e-12
    logarithmic_reduction_iterations: int = 100
