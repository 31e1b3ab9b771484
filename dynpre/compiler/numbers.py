"""How every part of a model file writes a number, and arithmetic that never raises, like C's."""

import math
from math import inf, nan

NUMERAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
CONSTANTS = {"inf": inf, "nan": nan}


def read_number(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(inf, right)


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return nan
        return math.copysign(inf, base) if exponent % 2 == 1 else inf
