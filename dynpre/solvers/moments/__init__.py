"""Responses and moments of a first-order rule, and the moments of simulated data.

`variables` picks rows of the rule, and None means all of them. Shares are in percent, with
correlated shocks made orthogonal in declaration order.
"""

from dynpre.solvers.moments.factor import NotSemidefiniteError, lower_factor
from dynpre.solvers.moments.filters import (
    BandPass,
    HodrickPrescott,
    OneSidedHodrickPrescott,
    ShortSampleError,
)
from dynpre.solvers.moments.lyapunov import NonstationaryError, solve_lyapunov
from dynpre.solvers.moments.responses import (
    conditional_variance_decomposition,
    forecast_error_variances,
    impulse_responses,
)
from dynpre.solvers.moments.sample import SampleMoments, sample_moments
from dynpre.solvers.moments.theoretical import (
    MomentOptions,
    Moments,
    spectral_density,
    theoretical_moments,
)

__all__ = [
    "BandPass",
    "HodrickPrescott",
    "MomentOptions",
    "Moments",
    "NonstationaryError",
    "NotSemidefiniteError",
    "OneSidedHodrickPrescott",
    "SampleMoments",
    "ShortSampleError",
    "conditional_variance_decomposition",
    "forecast_error_variances",
    "impulse_responses",
    "lower_factor",
    "sample_moments",
    "solve_lyapunov",
    "spectral_density",
    "theoretical_moments",
]
