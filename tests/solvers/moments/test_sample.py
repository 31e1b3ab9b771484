import numpy as np
import pytest
from numpy.testing import assert_allclose
from solvers.linear_models import recorded

from dynpre.solvers.moments import (
    BandPass,
    HodrickPrescott,
    OneSidedHodrickPrescott,
    ShortSampleError,
    sample_moments,
)

FILTERS = {
    "sample": None,
    "sample_hp": HodrickPrescott(1600),
    "sample_one_sided": OneSidedHodrickPrescott(1600),
    "sample_band": BandPass(),
}


@pytest.mark.parametrize("name", FILTERS)
def test_sample_moments_agree_with_dynare(name):
    moments, dynare = sample_moments(recorded("data")["data"], 2, FILTERS[name]), recorded(name)
    # Dynare starts the one-sided filter from a large variance instead of an infinite one.
    tolerance = 1e-4 if name == "sample_one_sided" else 1e-7
    for key in ("mean", "covariance", "skewness", "kurtosis", "autocorrelations"):
        assert_allclose(getattr(moments, key), dynare[key], atol=tolerance)


def test_the_hodrick_prescott_trend_solves_its_least_squares_problem():
    data = np.random.default_rng(1).normal(size=(30, 2)).cumsum(axis=0)
    K = np.diff(np.eye(30), 2, axis=0)
    trend = np.linalg.solve(np.eye(30) + 100 * K.T @ K, data)
    assert_allclose(HodrickPrescott(100).cycle(data), data - trend)


def test_the_one_sided_cycle_is_the_last_of_the_cycle_so_far():
    data = np.random.default_rng(2).normal(size=(30, 2)).cumsum(axis=0)
    last = [HodrickPrescott(100).cycle(data[:end])[-1] for end in range(3, 31)]
    assert_allclose(OneSidedHodrickPrescott(100).cycle(data)[2:], last)


def test_baxter_king_keeps_a_cycle_in_its_band_and_drops_a_trend():
    time = np.arange(400.0)[:, None]
    wave = np.sin(2 * np.pi * time / 12)
    cycle = BandPass(reach=100).cycle(wave + 0.1 * time + np.cos(np.pi * time))
    assert_allclose(cycle, wave[100:-100], atol=0.03)


@pytest.mark.parametrize("filter", FILTERS.values())
def test_a_constant_has_no_variance_and_no_ratios(filter):
    moments = sample_moments(np.full((50, 1), 0.1), 1, filter)
    assert moments.covariance[0, 0] == 0
    assert np.isnan([moments.skewness, moments.kurtosis, moments.autocorrelations[0]]).all()


@pytest.mark.parametrize(("periods", "needed"), [(4, 7), (20, 25), (28, 31)])
def test_a_short_sample_says_how_long_it_must_be(periods, needed):
    with pytest.raises(ShortSampleError) as caught:
        sample_moments(np.ones((periods, 1)), 5, BandPass())
    assert caught.value.needed == needed
