import csv
import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from determinations.core.calculating.kinds import KINDS
from tests.fcas.samples import (
    SERVICES,
    as_csv,
    assert_settles_as,
    cents,
    intervals,
    loop,
    settlement,
    table,
    without,
)
from tests.support import figures, run, shared

KIND = "safety-net-settlement"
BASES = ["six-second", "average", "maximum"]
FILE = {"files": ["liabilities.csv"]}
TINY = Decimal("1e-15")
PERIODS = [
    {
        "first_day": "2019-07-01",
        "last_day": "2019-12-31",
        "variable_price": "21",
        "fixed_annual": "1300000",
    },
    {
        "first_day": "2019-01-01",
        "last_day": "2019-06-30",
        "variable_price": "16",
        "fixed_annual": "1040000",
    },
]
CHANGING = {
    "variable_price": None,
    "contract_fixed": None,
    "pricing_periods": PERIODS,
    "system_requirement_mw": "130",
    "caps": [{"quarter": "2019-Q3", "cap_mw": "10", "peak_cap_mw": "40"}],
}


def from_file(rows, **changes):
    return run(KIND, settlement(FILE, **changes), {"liabilities.csv": as_csv(rows)})


def tasmanian_prices(path):
    """Each interval's raise prices, read with the standard library alone."""
    prices = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            rows = csv.reader(archive.read(name).decode().splitlines())
            header, *data = (row for row in rows if row[1:3] == ["DISPATCH", "PRICE"])
            for row in (dict(zip(header, cells, strict=True)) for cells in data):
                if (row["REGIONID"], row["INTERVENTION"]) == ("TAS1", "0"):
                    prices[row["SETTLEMENTDATE"].replace("/", "-")] = {
                        "price_6s": row["RAISE6SECRRP"],
                        "price_60s": row["RAISE60SECRRP"],
                        "price_5min": row["RAISE5MINRRP"],
                    }
    return prices


@pytest.mark.parametrize(
    "sources",
    [
        {"dispatch_prices": {"files": ["dispatch.zip"]}},
        {"intervals": {"files": ["liabilities.csv", "dispatch.zip"]}},
    ],
)
def test_16_may_2019_on_tasmanias_real_prices(sources):
    path = shared("data/mms/DISPATCHIS_20190516_288_files.zip")
    prices, rows = tasmanian_prices(path), without(intervals("2019-05-15 23:55", 288), "price")
    files = {"liabilities.csv": as_csv(rows), "dispatch.zip": path.read_bytes()}
    result = run(KIND, settlement(FILE) | sources, files)
    expected = loop([row | prices[row["interval_end"]] for row in rows])
    assert len(prices) == 288 and expected["floating"] > 1000
    assert_settles_as(result.record, expected)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(
    ("places", "most_price", "cap", "ratios"),
    [
        (3, 300, "25", ("1.75", "2")),
        (5, 17_500, "25", ("1.75", "2")),  # Each product fits in 64 bits, and their sum does not.
        (9, 17_500, "25", ("1.75", "2")),  # Nor does a product.
        (2, 300, "33.33333333333333333333333333", ("1.7320508075688772935", "2.1")),
    ],
)
def test_a_file_settles_exactly_as_a_decimal_loop_does(basis, places, most_price, cap, ratios):
    rows = intervals("2019-05-17", 700, places=places, most_price=most_price)
    result = from_file(
        rows, quantity_basis=basis, cap_mw=cap, ratio_60s=ratios[0], ratio_5min=ratios[1]
    )
    assert_settles_as(result.record, loop(rows, lambda _: (cap, "15.95", "233204"), basis, ratios))


def test_one_finer_value_among_many_is_not_rounded_away():
    rows = intervals("2019-05-17", 900, places=1)
    rows[301] |= {"liability_6s": "20.00007", "price_6s": "14000.00003"}
    assert_settles_as(from_file(rows).record, loop(rows))


def test_half_a_cent_rounds_up_as_a_float_would_not():
    row = {"interval_end": "2019-05-17 00:05"} | {f"liability_{s}": "0" for s in SERVICES}
    row |= {"liability_6s": "12", "price_6s": "1.005"}
    result = run(KIND, settlement([row], variable_price="0", contract_fixed="0"))
    assert figures(result)["payable"] == Decimal("-1.01")


def test_typed_rows_in_any_order_settle_as_their_file_does():
    rows = intervals("2019-05-18 23:00", 30)
    assert figures(run(KIND, settlement(rows[::-1]))) == figures(from_file(rows))


@given(st.integers(0, 10**6), st.integers(0, 10**6), st.sampled_from(BASES))
def test_within_its_cap_a_buyers_cost_does_not_depend_on_spot_prices(seed, other, basis):
    rows = without(intervals("2019-05-18 23:30", 12, seed, most_mw=25), "self")
    others = without(
        without(intervals("2019-05-18 23:30", 12, other, most_price=15_000), "self"), "liab"
    )
    costs = []
    for priced in (rows, [row | prices for row, prices in zip(rows, others, strict=True)]):
        found = figures(run(KIND, settlement(priced, quantity_basis=basis)))
        spot = sum(
            Decimal(r[f"liability_{s}"]) * Decimal(r[f"price_{s}"])
            for r in priced
            for s in SERVICES
        )
        costs += [spot / 12 + found["net"], found["hedged_cost"]]
    assert max(costs) - min(costs) < TINY


@given(st.integers(0, 10**6), st.integers(1, 99), st.sampled_from(BASES))
def test_two_adjoining_periods_settle_as_their_union(seed, split, basis):
    rows = intervals("2019-06-30 23:00", 100, seed)
    first, second, union = (
        figures(from_file(part, quantity_basis=basis, **CHANGING))
        for part in (rows[:split], rows[split:], rows)
    )
    for name in ("fixed", "variable", "floating", "net"):
        assert abs(first[name] + second[name] - union[name]) < TINY


def test_each_interval_takes_the_price_and_cap_of_its_start_until_the_contract_ends():
    def terms(start):
        if not datetime(2019, 6, 29) <= start < datetime(2019, 7, 7):
            return None
        if start < datetime(2019, 7, 1):
            return 25, 16, 8000 * 25
        working = start.weekday() < 5 and start.date() != date(2019, 7, 3)
        cap = 40 if working and 7 <= start.hour < 22 else 10
        return cap, 21, 10_000 * cap

    rows = intervals("2019-06-28", 288 * 10)
    term = {
        "contract_starts": "2019-06-29",
        "contract_ends": "2019-07-06",
        "holidays": ["2019-07-03"],
    }
    result = from_file(rows, **CHANGING, **term)
    assert_settles_as(result.record, loop(rows, terms))
    assert [row[4] for row in table(result.record, "Terms applied")] == [576, 1008, 720, 2304]
    assert "576 left out" in result.record.warnings[0]


def test_a_public_holiday_is_off_peak_and_the_fixed_cost_follows_the_cap():
    def terms(start):
        peak = start.day == 24 and 7 <= start.hour < 22  # The 25th is Anzac Day.
        return (50, "15.95", 466_408) if peak else (25, "15.95", 233_204)

    rows = intervals("2019-04-24", 576)
    assert_settles_as(from_file(rows, peak_cap_mw="50").record, loop(rows, terms))


def test_the_interval_ending_at_midnight_on_saturday_is_the_weeks_last():
    rows = intervals("2019-05-18 23:50", 3)
    lines = table(run(KIND, settlement(rows)).record, "Statement")
    assert [line[0] for line in lines] == ["12 May 2019", "19 May 2019", "Total"]
    assert lines[0][1] == cents(loop(rows[:2])["fixed"])


@given(st.integers(0, 10**6))
def test_the_lines_are_whole_cents_that_add_up_both_ways(seed):
    weeks = [intervals(f"2019-05-{day:02}", 2, seed + day) for day in (1, 8, 15, 22, 29)]
    rows = [row for week in weeks for row in week]
    *lines, totals = (line[1:] for line in table(run(KIND, settlement(rows)).record, "Statement"))
    assert [sum(column) for column in zip(*lines, strict=True)] == totals
    assert totals[-1] == cents(loop(rows)["net"])
    for line, week in zip(lines, weeks, strict=True):
        assert line == [cents(amount) for amount in line] and sum(line[:-1]) == line[-1]
        for shown, name in zip(line, ("fixed", "variable"), strict=False):
            assert abs(shown - loop(week)[name]) <= Decimal("0.01")


def test_a_negative_fixed_cost_is_settled_with_a_warning():
    result = run(KIND, settlement(intervals("2019-05-17", 2), contract_fixed="-105120"))
    assert figures(result)["fixed"] == -2
    assert "rebate" in result.record.warnings[0]


def test_gaps_are_listed_and_not_settled():
    rows = intervals("2019-05-17", 10)
    del rows[3:5]
    result = from_file(rows)
    assert_settles_as(result.record, loop(rows))
    assert "17 May 2019 00:15 to 17 May 2019 00:25" in result.record.warnings[0]


def test_the_download_has_every_interval():
    rows = intervals("2019-05-17", 10_050)
    text = "".join(KINDS[KIND].downloads["intervals"].write(from_file(rows).arrays))
    written = list(csv.DictReader(io.StringIO(text)))
    assert [row["Interval end"] for row in written] == [row["interval_end"] for row in rows]
    assert cents(sum(Decimal(row["Net amount ($)"]) for row in written)) == cents(loop(rows)["net"])
    assert Decimal(written[7]["Spot cost ($)"]) == pytest.approx(loop(rows[7:8])["spot_cost"])


@pytest.mark.parametrize(("days", "points"), [(1, 288), (3, 3), (196, 28)])
def test_the_chart_adds_up_to_the_costs_with_and_without_the_contract(days, points):
    row = intervals("2019-05-19", 1)[0]
    rows = [row | {"interval_end": end} for end in stamps("2019-05-19", days)]
    result = from_file(rows)
    for line, name in zip(
        result.record.charts[0].series, ("hedged_cost", "spot_cost"), strict=True
    ):
        assert len(line.y) == points
        assert sum(line.y) == pytest.approx(float(figures(result)[name]))


def stamps(start, days):
    return pd.date_range(start, periods=days * 288 + 1, freq="5min")[1:].astype(str)


def test_rolling_forward_keeps_the_terms_and_drops_what_is_settled():
    inputs = settlement(FILE, first_day="2019-05-01", last_day="2019-05-31")
    assert set(KINDS[KIND].roll_forward(inputs)) == {"cap_mw", "variable_price", "contract_fixed"}


@pytest.mark.parametrize("basis", BASES)
def test_traced_rows_take_the_terms_of_their_own_interval(basis):
    rows = intervals("2019-06-30 23:00", 100)
    typed = run(KIND, settlement(rows, quantity_basis=basis, **CHANGING)).record
    assert len(table(typed, "Quantities in each interval")) == 100

    def terms(start):
        cap = 25 if start.month == 6 else 40 if start.hour >= 7 else 10
        return (cap, 16, 8000 * cap) if start.month == 6 else (cap, 21, 10_000 * cap)

    assert_settles_as(typed, loop(rows, terms, basis))


def test_typed_rows_are_traced_at_the_prices_of_the_dispatch_files():
    path = shared("data/mms/DISPATCHIS_20190516_288_files.zip")
    prices, rows = tasmanian_prices(path), without(intervals("2019-05-16 17:00", 12), "price")
    inputs = settlement(rows, dispatch_prices={"files": ["dispatch.zip"]})
    record = run(KIND, inputs, {"dispatch.zip": path.read_bytes()}).record
    assert len(table(record, "Quantities in each interval")) == 12
    assert_settles_as(record, loop([row | prices[row["interval_end"]] for row in rows]))


def test_too_many_rows_or_a_blank_price_are_summed_as_values_and_say_so():
    unpriced = {"liability_60s": "0", "price_60s": None}
    for rows in (intervals("2019-05-17", 289), [intervals("2019-05-17", 1)[0] | unpriced]):
        assert "moves nothing" in run(KIND, settlement(rows)).record.readings[0]
