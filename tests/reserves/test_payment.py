import csv
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS
from tests.reserves.fleets import KIND as STUDY
from tests.reserves.fleets import small_system, solved
from tests.support import figures, refusals, run

KIND = "margin-payment"
TERMS = {
    "margin_peak": "0.26",
    "margin_off_peak": "0.2",
    "capacity_peak_mw": "208.84",
    "capacity_off_peak_mw": "178.44",
    "following_mw": 42,
    "contracted_mw": 26,
    "interruptible_mw": 55,
}
SUMMARY = (
    "Trading Date,Interval Number,Trading Interval,Load Forecast (MW),Forecast As At,"
    "Scheduled Generation (MW),Non-Scheduled Generation (MW),Total Generation (MW),"
    "Final Price ($/MWh),Extracted At\n"
)


def half_hours(first, count):
    return [datetime.fromisoformat(first) + timedelta(minutes=30 * n) for n in range(count)]


def rows(first, prices):
    starts = half_hours(first, len(prices))
    return [{"interval_start": str(s), "price": p} for s, p in zip(starts, prices, strict=True)]


def test_a_month_of_the_markets_balancing_summary_agrees_with_a_plain_loop():
    starts = half_hours("2016-06-01 08:00", 30 * 48)
    prices = [
        Decimal(int(cents)) / 100
        for cents in np.random.default_rng(1).integers(-2000, 20000, len(starts))
    ]
    text, due = SUMMARY, Decimal(0)
    for n, (start, price) in enumerate(zip(starts, prices, strict=True)):
        day = (start - timedelta(hours=8)).date()
        text += f'"{day}",{n % 48 + 1},{start},2000,{start},1800,200,2000,{price},\n'
        margin, mw = ("0.26", "85.84") if n % 48 < 28 else ("0.2", "55.44")
        due += Decimal(margin) * price * Decimal(mw) / 2
    result = run(KIND, TERMS | {"intervals": {"files": ["a.csv"]}}, {"a.csv": text})
    assert figures(result)["payment"] == due
    assert result.record.scope.year == "2015-16"
    lines = "".join(KINDS[KIND].downloads["intervals"].write(result.arrays)).splitlines()
    assert sum(Decimal(row["payment"]) for row in csv.DictReader(lines)) == due


def test_a_studys_margins_pay_its_availability_cost_at_its_own_prices():
    raw = small_system(1, largest_unit_share=0.9)
    raw["units"][3] |= {"spinning_mw": 30}
    found, both = figures(run(STUDY, raw)), solved(raw).both
    intervals = rows("2015-07-01", both.price.round(9).tolist())
    for row, held in zip(intervals, both.spinning[3], strict=True):
        row["contracted_mw"] = round(abs(held), 9)
    terms = TERMS | {"following_mw": 0, "interruptible_mw": 40, "intervals": intervals}
    for period in ("peak", "off-peak"):
        name = period.replace("-", "_")
        terms |= {
            f"margin_{name}": found[f"margin/{period}"],
            f"capacity_{name}_mw": found[f"capacity/{period}"],
        }
    paid = figures(run(KIND, terms))
    assert found["availability_cost"] > 100
    for period in ("peak", "off-peak"):
        assert float(paid[f"payment/{period}"]) == approx(
            float(found[f"availability_cost/{period}"])
        )


def test_deductions_above_the_capacity_are_paid_back_unless_there_is_a_floor():
    intervals = [rows("2015-07-01 22:00", [100])[0] | {"following_mw": "107.44"}]
    result = run(KIND, TERMS | {"intervals": intervals})
    assert figures(result)["payment"] == -100
    assert "deductions exceed" in result.record.warnings[0]
    assert figures(run(KIND, TERMS | {"intervals": intervals, "floor": True}))["payment"] == 0


@pytest.mark.parametrize(
    ("intervals", "path", "words"),
    [
        (rows("2015-07-01 08:00", [1, 2, 3])[::2], "intervals", "no price for 1 Jul 2015 08:30"),
        (rows("2015-07-01 08:05", [1]), "intervals/0/interval_start", "half-hour"),
        (rows("2015-06-30 23:30", [1] * 18), "intervals", "another year"),
    ],
)
def test_prices_that_cannot_be_paid_on_are_refused(intervals, path, words):
    assert words in refusals(KIND, TERMS | {"intervals": intervals})[path]


def test_rolling_forward_keeps_only_links_and_the_usual_deductions():
    link = {"margin_peak": {"from": "margins", "figure": "margin/peak"}}
    rolled = KINDS[KIND].roll_forward(TERMS | link | {"intervals": {"dataset": "a"}})
    assert rolled == link | {"following_mw": 42, "contracted_mw": 26, "interruptible_mw": 55}


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(
    ("stamp", "period"),
    [
        ("2015-07-01T23:30Z", "off-peak"),
        ("2015-07-02 13:30 UTC", "peak"),
        ("2015-07-02T09:30+10:00", "off-peak"),
        ("2015-07-02T21:30+08:00", "peak"),
    ],
)
def test_a_time_with_a_zone_is_paid_by_the_clock_in_western_australia(stamp, period, from_file):
    intervals = {"files": ["a.csv"]} if from_file else [{"interval_start": stamp, "price": 100}]
    files = {"a.csv": f"interval_start,price\n{stamp},100\n"}
    found = figures(run(KIND, TERMS | {"intervals": intervals}, files))
    due = {"peak": Decimal("1115.92"), "off-peak": Decimal("554.4")}[period]
    assert found[f"payment/{period}"] == found["payment"] == due
