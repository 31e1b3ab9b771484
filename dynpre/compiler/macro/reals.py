"""Real functions that give infinity or NaN outside their domain, as C's do."""

import math
from collections.abc import Callable
from math import inf, nan

from dynpre.compiler.numbers import divide


def _total(function: Callable[..., float], at_zero: float = nan) -> Callable[..., float]:
    def guarded(*arguments: float) -> float:
        try:
            return function(*arguments)
        except OverflowError:
            return inf
        except ValueError:
            return at_zero if arguments[0] == 0 else nan

    return guarded


def _rounding(function: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(function(x), x) if math.isfinite(x) else x


def _half_away_from_zero(x: float) -> int:
    fraction, whole = math.modf(abs(x))
    return int(whole) + (fraction >= 0.5)


def _lgamma(x: float) -> float:
    return inf if x <= 0 and x.is_integer() else math.lgamma(x)


def _normpdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    z = divide(x - mean, deviation)
    return divide(math.exp(-z * z / 2), deviation * math.sqrt(2 * math.pi))


def _normcdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    return math.erfc(-divide(x - mean, deviation) / math.sqrt(2)) / 2


REAL_FUNCTIONS: dict[str, tuple[Callable[..., float], tuple[int, ...]]] = {
    "max": (max, (2,)),
    "min": (min, (2,)),
    "mod": (_total(math.fmod), (2,)),
    "exp": (_total(math.exp), (1,)),
    "log": (_total(math.log, at_zero=-inf), (1,)),
    "ln": (_total(math.log, at_zero=-inf), (1,)),
    "log10": (_total(math.log10, at_zero=-inf), (1,)),
    "sin": (_total(math.sin), (1,)),
    "cos": (_total(math.cos), (1,)),
    "tan": (_total(math.tan), (1,)),
    "asin": (_total(math.asin), (1,)),
    "acos": (_total(math.acos), (1,)),
    "atan": (math.atan, (1,)),
    "sqrt": (_total(math.sqrt), (1,)),
    "cbrt": (math.cbrt, (1,)),
    "abs": (math.fabs, (1,)),
    "sign": (lambda x: float((x > 0) - (x < 0)), (1,)),
    "floor": (_rounding(math.floor), (1,)),
    "ceil": (_rounding(math.ceil), (1,)),
    "trunc": (_rounding(math.trunc), (1,)),
    "round": (_rounding(_half_away_from_zero), (1,)),
    "erf": (math.erf, (1,)),
    "erfc": (math.erfc, (1,)),
    "gamma": (_total(math.gamma, at_zero=inf), (1,)),
    "lgamma": (_total(_lgamma), (1,)),
    "normpdf": (_normpdf, (1, 3)),
    "normcdf": (_normcdf, (1, 3)),
}
"""Each function, with the numbers of arguments that it takes."""
