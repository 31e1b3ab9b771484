"""The moments of simulated data, with Dynare's conventions."""

from dataclasses import dataclass

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.moments.filters import (
    BandPass,
    HodrickPrescott,
    OneSidedHodrickPrescott,
    ShortSampleError,
)
from dynpre.solvers.moments.process import quotient


@dataclass(frozen=True, eq=False)
class SampleMoments:
    """The mean is that of the data; the rest describe its cycle. A constant's ratios are NaN."""

    mean: Floats
    covariance: Floats
    """Divided by the number of periods."""
    skewness: Floats
    kurtosis: Floats
    """In excess of 3."""
    autocorrelations: Floats
    """Shape (ar, variables). Every lag uses the same periods: all but the first `ar`."""


def sample_moments(
    data: Floats,
    ar: int = 5,
    filter: HodrickPrescott | OneSidedHodrickPrescott | BandPass | None = None,
) -> SampleMoments:
    """`data` has one row a period. Without a filter, the cycle is the deviation from the mean."""
    if len(data) < ar + 2:
        raise ShortSampleError(f"computing moments with ar={ar}", len(data), ar + 2)
    # Measured from the first period, a constant is exactly zero.
    moves = data - data[0]
    cycle = filter.cycle(moves) if filter else moves - moves.mean(axis=0)
    periods = len(cycle)
    if periods < ar + 2:
        needed = len(data) - periods + ar + 2
        raise ShortSampleError(f"computing filtered moments with ar={ar}", len(data), needed)
    covariance = cycle.T @ cycle / periods
    standard = quotient(cycle, np.sqrt(covariance.diagonal()))
    squares = np.square(standard)
    late, autocorrelations = cycle[ar:], np.empty((ar, data.shape[1]))
    for lag in range(1, ar + 1):
        early = cycle[ar - lag : periods - lag]
        spread = late.std(axis=0, ddof=1) * early.std(axis=0, ddof=1)
        autocorrelations[lag - 1] = quotient((late * early).mean(axis=0), spread)
    skewness, kurtosis = (squares * standard).mean(axis=0), np.square(squares).mean(axis=0) - 3
    return SampleMoments(data.mean(axis=0), covariance, skewness, kurtosis, autocorrelations)
