import io
from functools import cache

import numpy as np
import pandas as pd
import pytest

from hedging.calculations.market import solar
from hedging.examples import invented_history
from tests.hedging.samples import (
    CONTROLLED,
    HISTORY,
    LOAD,
    MARKET,
    ROOFTOP,
    WEATHER,
    with_conditions,
)
from tests.support import figures, refusals, run

SUMMER = {"season": "summer", "p90": "8400", "p50": "8750", "p10": "9200"}
WINTER = {"season": "winter", "p90": "6850", "p50": "6950", "p10": "7200"}
WITH_WEATHER = {"weather": {"files": [WEATHER]}}
WITH_ROOFTOP = {"rooftop": {"files": [ROOFTOP]}}
WITH_WIND = {"wind": {"files": [CONTROLLED]}}
GROWN = WITH_ROOFTOP | {"rooftop_mw": "3000", "energy_gwh": "50000", "peaks": [SUMMER, WINTER]}
SOUND = GROWN | {"rooftop_mw": "2200", "large_solar_mw": "1500", "holidays": ["2022-06-30"]}
NOON, EVENING = slice(24, None, 48), slice(37, None, 48)


@cache
def history():
    return invented_history("2020-01-01", "2021-01-01")


@cache
def files():
    return with_conditions(history())


def simulate(given=None, **inputs):
    return run("market-simulation", MARKET | inputs, given or files())


def weather():
    return pd.read_csv(io.BytesIO(files()[WEATHER]), parse_dates=["date"])


def with_weather(frame):
    return files() | {WEATHER: frame.to_csv(index=False)}


def days_drawn(result):
    """For each set and day, the position in history of the day whose demand it has."""
    past = history()["demand"].to_numpy(np.float32).reshape(-1, 48)
    positions = {day.tobytes(): position for position, day in enumerate(past)}
    days = result.arrays["load_0"].reshape(-1, 48)
    return np.array([positions[day.tobytes()] for day in days]).reshape(-1, 365)


def test_each_day_is_the_nearest_in_temperature_of_its_type_and_season():
    random = np.random.default_rng(0)
    both = pd.concat([weather().assign(station=name) for name in ("A", "B")])
    both[["maximum", "minimum"]] += random.normal(0, 2, (len(both), 2))
    result = simulate(with_weather(both), **WITH_WEATHER)
    drawn, by_day = days_drawn(result), both.pivot(index="date", columns="station")
    past = pd.date_range("2020-01-01", "2020-12-31")
    # A Saturday and a Wednesday, with no holiday within 30 days of either.
    for day in pd.to_datetime(["2021-08-14", "2021-11-17"]):
        alike = past[(abs(past.day_of_year - day.day_of_year) <= 30)]
        alike = alike[(alike.day_of_week < 5) == (day.day_of_week < 5)]
        for number, year in enumerate([2019, 2018, 2017, 2016]):
            distance = ((by_day.loc[alike] - by_day.loc[day.replace(year=year)]) ** 2).sum(axis=1)
            assert past[drawn[number, (day - pd.Timestamp("2021-07-01")).days]] == distance.idxmin()


def test_a_profile_comes_from_the_same_day_as_demand_and_is_not_moved_without_forecasts():
    result = simulate(**WITH_WEATHER)
    past = history()["load"].to_numpy(np.float32).reshape(-1, 48)
    assert np.array_equal(result.arrays["load_1"], past[days_drawn(result)].reshape(4, -1))


def test_too_few_years_of_weather_are_used_again_with_a_warning():
    result = simulate(**WITH_WEATHER, demand_sets=12)
    assert any("only 10 whole years for 12" in warning for warning in result.record.warnings)
    assert len(np.unique(days_drawn(result), axis=0)) == 12


def test_demand_net_of_rooftop_meets_the_forecasts():
    result = simulate(**GROWN, demand_sets=11, outage_sets=1)
    load, months = result.arrays["load_0"], pd.DatetimeIndex(result.arrays["starts"]).month
    assert load.sum(dtype=float) / 11 / 2 == pytest.approx(50e6, rel=1e-5)
    for row, within in [(SUMMER, [11, 12, 1, 2, 3]), (WINTER, [6, 7, 8])]:
        peaks = np.percentile(load[:, months.isin(within)].max(axis=1), [10, 50, 90])
        assert peaks == pytest.approx([float(row[p]) for p in ("p90", "p50", "p10")], rel=1e-5)
    assert float(figures(result)["peak/summer/p10"]) == pytest.approx(9200)


def test_more_rooftop_solar_lowers_middays_and_leaves_nights():
    less, more = (simulate(**WITH_ROOFTOP, rooftop_mw=mw).arrays["load_0"] for mw in (2000, 3000))
    assert np.median((less - more).max(axis=1)) == pytest.approx(1000, rel=1e-4)
    assert np.array_equal(less[:, ::48], more[:, ::48])


def test_rooftop_solar_defaults_to_its_latest_size():
    assert float(figures(simulate(**WITH_ROOFTOP))["rooftop_mw"]) == history()["rooftop"].max()


def test_growth_in_rooftop_solar_is_told_from_the_seasons():
    days = np.arange("2017-01-01", "2021-01-01", dtype="datetime64[D]")
    years = np.arange(len(days)) / 365.25
    season, size = 1 + 0.2 * np.cos(2 * np.pi * years), 1000 + 400 * years
    level = solar.at_one_size(days, (season * size)[:, None])[:, 0] / season
    assert level == pytest.approx(size[-1], rel=0.03)


@pytest.mark.parametrize(
    ("supply", "size", "times"),
    [(WITH_ROOFTOP, "large_solar_mw", NOON), (WITH_WIND, "wind_mw", slice(46, None, 48))],
)
def test_solar_and_wind_farms_lower_prices_and_not_demand(supply, size, times):
    none, some = (simulate(**supply, **{size: mw}, noise_mw=300).arrays for mw in (0, 2000))
    assert some["price"][:, times].mean() < none["price"][:, times].mean() - 5
    assert np.array_equal(none["load_0"], some["load_0"])


def test_a_profile_moves_by_its_response_and_may_go_negative():
    past = history()
    given = with_conditions(past.assign(load=0.1 * past["demand"] - 0.4 * past["rooftop"]))
    small, large = (simulate(given, **WITH_ROOFTOP, rooftop_mw=mw).arrays for mw in (2000, 3000))
    solar_added = small["load_0"] - large["load_0"]
    assert small["load_1"] - large["load_1"] == pytest.approx(0.5 * solar_added, abs=0.05)
    assert large["load_1"].min() < 0


def test_a_controlled_load_stays_off_in_the_hours_when_it_is_off():
    profiles = [{"profile": "Hot water", "load": {"files": [CONTROLLED]}}]
    load = simulate(**GROWN, profiles=profiles).arrays["load_1"]
    assert not load[:, NOON].any() and not load[:, EVENING].any()
    assert load.max() > 300


def test_nothing_dated_after_history_changes_anything():
    later = invented_history("2021-01-01", "2021-09-01", seed=5)
    later[["demand", "price", "load", "controlled", "rooftop", "warmth"]] *= 1.5
    longer = with_conditions(pd.concat([history(), later], ignore_index=True))
    inputs = GROWN | WITH_WEATHER | WITH_WIND | {"large_solar_mw": 500, "wind_mw": 500}
    del inputs["rooftop_mw"]
    first, second = (simulate(f, **inputs, history_to="2020-12-31") for f in (files(), longer))
    assert all(np.array_equal(first.arrays[name], second.arrays[name]) for name in first.arrays)
    for part in ("nodes", "charts", "notes", "warnings"):
        assert getattr(first.record, part) == getattr(second.record, part)
    assert figures(simulate(longer, **inputs)) != figures(first)


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"peaks": [SUMMER | {"p90": "9500"}]}, "peaks/0/p90", "swap them"),
        ({"peaks": [SUMMER | {"p50": "9500"}]}, "peaks/0/p50", "must lie between"),
        ({"peaks": [SUMMER, WINTER | {"p90": "5000"}]}, "peaks/1/p90", "not above mean demand"),
        ({"peaks": [SUMMER], "energy_gwh": "5e7"}, "peaks/0/p90", "check their units"),
        ({"peaks": [SUMMER | {"p10": "92000"}]}, "peaks/0/p10", "summer peak is far from history"),
        ({"energy_gwh": "53"}, "energy_gwh", "in GWh"),
        ({"large_solar_mw": "500"}, "large_solar_mw", "from rooftop files"),
        ({"wind_mw": "500"}, "wind_mw", "from wind files"),
        ({"rooftop": {"files": [HISTORY]}}, "rooftop", "rooftop solar"),
        (WITH_ROOFTOP | {"rooftop_mw": "90000"}, "rooftop_mw", "no energy"),
    ],
)
def test_faulty_forecasts_are_refused_at_their_field(inputs, path, words):
    assert words in refusals("market-simulation", MARKET | inputs, files())[path]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"energy_gwh": "40000", "peaks": []}, "energy is far from"),
        ({"peaks": [SUMMER, WINTER | {"p10": "9900"}]}, "winter peak is far from"),
        ({"rooftop_mw": "2.7"}, "not installed capacity"),
        ({"large_solar_mw": "150000"}, "Large solar is above"),
        ({"holidays": ["2020-12-25", "2021-12-27"]}, "1 of 2, the first being 25 Dec 2020"),
    ],
)
def test_a_likely_slip_is_warned_of(inputs, words):
    assert words in " ".join(simulate(**SOUND | inputs).record.warnings)


def test_sound_forecasts_are_not_doubted():
    warnings = " ".join(simulate(**SOUND).record.warnings)
    assert not any(words in warnings for words in ("far from", "is above", "Holidays"))


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ("date < '2019-01-01'", "does not overlap history, which runs from 1 Jan 2020"),
        ("date < '2020-06-01'", "A full year is needed"),
        ("date >= '2020-01-01'", "no whole year that starts in July"),
    ],
)
def test_weather_that_is_too_short_is_refused(dates, words):
    given = with_weather(weather().query(dates))
    assert words in refusals("market-simulation", MARKET | WITH_WEATHER, given)["weather"]


def test_a_profile_that_takes_no_energy_is_refused():
    given = files() | {LOAD: with_conditions(history().assign(load=-5))[LOAD]}
    assert "no energy" in refusals("market-simulation", MARKET, given)["profiles/0/load"]
