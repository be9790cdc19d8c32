import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from marketdata.growth import SEASONS, GrowthError, Peaks, grow

MONTHS = np.repeat(np.arange(1, 13), 48)
HOURS = 0.5
SUN = np.tile(np.maximum(np.sin(np.linspace(-np.pi / 2, 1.5 * np.pi, 48)), 0), 12)
PEAKS = {"summer": Peaks(1700, 1800, 1950), "winter": Peaks(1450, 1500, 1520)}
ENERGY = 1000 * len(MONTHS) * HOURS


def past(sets, seed=0):
    return np.random.default_rng(seed).gamma(30, 30, (sets, len(MONTHS)))


def season_peaks(load, season):
    return load[:, np.isin(MONTHS, SEASONS[season])].max(axis=1)


@given(sets=st.integers(3, 60), rooftop=st.floats(0, 600), seed=st.integers(0, 99))
def test_net_load_meets_the_energy_and_the_spread_of_peaks(sets, rooftop, seed):
    net = grow(past(sets, seed), MONTHS, HOURS, ENERGY, PEAKS, rooftop * SUN)
    assert net.sum() / sets * HOURS == pytest.approx(ENERGY, rel=1e-6)
    for season, peaks in PEAKS.items():
        assert np.percentile(season_peaks(net, season), [10, 50, 90]) == pytest.approx(peaks)


def test_one_set_meets_the_median_forecast():
    net = grow(past(1), MONTHS, HOURS, ENERGY, PEAKS)
    assert season_peaks(net, "summer") == pytest.approx([1800])


def test_sets_and_intervals_keep_their_order():
    load = past(20)
    net = grow(load, MONTHS, HOURS, ENERGY, PEAKS)
    assert (season_peaks(net, "winter").argsort() == season_peaks(load, "winter").argsort()).all()
    assert (net[:, MONTHS == 1].argsort() == load[:, MONTHS == 1].argsort()).all()


def test_without_forecasts_only_rooftop_comes_off():
    assert (grow(past(3), MONTHS, HOURS, None, {}, 100 * SUN) == past(3) - 100 * SUN).all()


def test_energy_alone_scales_the_load_and_not_the_rooftop_output():
    net = grow(past(3), MONTHS, HOURS, ENERGY, {}, 100 * SUN)
    assert np.ptp((net + 100 * SUN) / past(3)) < 1e-12
    assert net.sum() / 3 * HOURS == pytest.approx(ENERGY)


@pytest.mark.parametrize(
    ("peaks", "words", "season"),
    [
        (Peaks(1950, 1800, 1700), "out of order", "summer"),
        (Peaks(900, 950, 990), "not above mean demand, which is 1,000 MW", "summer"),
        (Peaks(1010, 1800, 1900), "narrow their spread", "summer"),
        (Peaks(1.7e6, 1.8e6, 1.9e6), "Raise the energy or lower the peaks", None),
    ],
)
def test_a_forecast_that_cannot_be_met_says_why(peaks, words, season):
    with pytest.raises(GrowthError, match=words) as error:
        grow(past(30), MONTHS, HOURS, ENERGY, {"summer": peaks})
    assert error.value.season == season
