import numpy as np
import pytest

from marketdata.price_settings import price_settings


def intervals(first, days, minutes=30):
    return np.datetime64(first, "m") + np.arange(days * 1440 // minutes) * minutes


@pytest.mark.parametrize(
    ("day", "cap", "threshold", "administered"),
    [
        ("2017-06-30", 14_000, 210_100, 300),
        ("2021-09-30", 15_100, 226_500, 300),
        ("2021-10-01", 15_100, 1_359_100, 300),
        ("2022-11-30", 15_500, 1_398_100, 300),
        ("2022-12-01", 15_500, 1_398_100, 600),
        ("2026-07-01", 23_200, 2_225_900, 600),
    ],
)
def test_settings_go_by_each_intervals_date(day, cap, threshold, administered):
    found = price_settings(intervals(day, 1))
    assert set(zip(found.cap, found.threshold, found.administered, found.floor, strict=True)) == {
        (cap, threshold, administered, -1000)
    }
    assert not found.warning()


def test_a_date_outside_the_table_takes_the_nearest_row_with_a_warning():
    found = price_settings(np.array(["2016-01-01", "2027-07-01"], dtype="datetime64[D]"))
    assert found.cap.tolist() == [14_000, 23_200]
    assert found.warning().endswith("taken for 2015-16, 2027-28.")
    assert not price_settings(found.starts, cap=25_000, threshold=3e6).warning()


def by_the_rule(prices, starts, minutes, weekly_limit, administered):
    """One interval at a time."""
    week, holding, settled = 7 * 1440 // minutes, False, []
    for index, price in enumerate(prices):
        over = sum(prices[max(index - week, 0) : index]) > weekly_limit
        holding = over or (holding and not str(starts[index]).endswith("T04:00"))
        settled.append(min(price, administered) if holding else price)
    return settled


@pytest.mark.parametrize(
    ("first", "minutes", "weekly_limit", "administered"),
    [
        ("2019-01-10", 30, 216_900, 300),
        ("2024-08-01", 30, 1_573_700 / 6, 600),
        ("2024-08-01", 60, 1_573_700 / 12, 600),
    ],
)
def test_administered_prices_agree_with_a_plain_loop(first, minutes, weekly_limit, administered):
    starts, random = intervals(first, 30, minutes), np.random.default_rng(4)
    prices = np.where(random.random((3, len(starts))) < 0.045, 14_000, 90.0)
    settled = price_settings(starts).apply(prices)
    assert (settled != prices).any() and (settled == 14_000).any()
    for row, found in zip(prices.tolist(), settled.tolist(), strict=True):
        assert found == by_the_rule(row, starts, minutes, weekly_limit, administered)


def test_prices_are_held_within_the_floor_and_a_cap_that_is_given():
    starts = intervals("2024-08-01", 1)[:3]
    settled = price_settings(starts, cap=9_000).apply(np.array([-5_000, 50, 20_000.0]))
    assert settled.tolist() == [-1_000, 50, 9_000]
