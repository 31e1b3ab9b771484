"""Second moments of a filtered process, from its spectrum on a grid (Uhlig, 1999).

With the transfer function H(ω) = D + C (exp(iω) I - T)⁻¹ B and the filter's gain g, the
autocovariance at lag k is the mean over the circle of g² H H* exp(iωk).
"""

from collections.abc import Iterator

import numpy as np

from dynpre.solvers.arrays import Complexes, Floats
from dynpre.solvers.moments.filters import BandPass, HodrickPrescott
from dynpre.solvers.moments.process import Process
from dynpre.solvers.moments.time_domain import SecondMoments

BATCH_ENTRIES = 200_000
"""Frequencies are taken together until their matrices have about this many entries."""


def filtered_moments(
    process: Process, filter: HodrickPrescott | BandPass, grid: int, lags: int
) -> SecondMoments:
    # A frequency stands for its mirror image too, except π. Both filters remove frequency zero.
    steps = np.arange(1, grid // 2 + 1)
    frequencies = 2 * np.pi * steps / grid
    weights = np.square(filter.gain(frequencies)) * np.where(2 * steps == grid, 1, 2) / grid
    frequencies, weights = frequencies[weights > 0], weights[weights > 0]

    size = len(process.C)
    covariance, by_shock = np.zeros((size, size)), np.zeros(process.D.shape)
    spectra = np.empty((len(frequencies), size))
    for batch, H in _transfers(process, frequencies):
        H = H * np.sqrt(weights[batch, None, None])
        power = np.square(H.real) + np.square(H.imag)
        by_shock += power.sum(axis=0)
        spectra[batch] = power.sum(axis=2)
        parts = np.hstack([*H.real, *H.imag])
        covariance += parts @ parts.T
    waves = np.cos(np.outer(np.arange(1, lags + 1), frequencies))
    return SecondMoments(covariance, waves @ spectra, by_shock)


def power_spectra(process: Process, frequencies: Floats) -> Floats:
    """The diagonal of H H*, with shape (frequencies, variables)."""
    spectra = np.empty((len(frequencies), len(process.C)))
    for batch, H in _transfers(process, frequencies):
        spectra[batch] = np.square(np.abs(H)).sum(axis=2)
    return spectra


def _transfers(process: Process, frequencies: Floats) -> Iterator[tuple[slice, Complexes]]:
    T, B, C, D = process
    count = 1 + BATCH_ENTRIES // (1 + T.size + D.size)
    for start in range(0, len(frequencies), count):
        batch = slice(start, start + count)
        points = np.exp(1j * frequencies[batch, None, None])
        states = np.linalg.solve(points * np.eye(len(T)) - T, B[None])
        # Real and imaginary parts lie side by side, so a real product does for both.
        through_states = (C @ states.view(np.float64)).view(np.complex128)
        yield batch, through_states + D
