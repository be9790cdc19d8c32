"""Bills against a loop over every interval in Decimal, which shares no code with them."""

from calendar import monthrange
from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal as D
from zoneinfo import ZoneInfo

import holidays
import numpy as np
import pytest

from marketdata.billing import (
    Charge,
    Tariff,
    bill_meter,
    bill_meters,
    bill_use,
    read_meter,
    share_out,
    tariffs_from,
)
from marketdata.billing.windows import divide, grid_of, read_times
from marketdata.errors import ReadError
from tests.marketdata.meters import channel, days, nem12

FIRST, DAYS = date(2025, 9, 20), 205
CHARGES = (
    Charge("Supply", "c/day", D("101.2345")),
    Charge("Metering", "$/month", D("3.5")),
    Charge("Peak", "c/kWh", D("41.07"), times="working days 3pm-9pm Nov-Mar; weekends 17:30-20:00"),
    Charge("Night", "$/MWh", D("93.1"), times="22:00-02:30"),
    Charge("Other", "c/kWh", D("22.5"), times="other times"),
    Charge("Other, high use", "c/kWh", D("27.25"), block_of="Other", above_kwh=D("15.2")),
    Charge("Demand", "$/kW/month", D("9.75"), times="weekdays 00:00-03:00"),
    Charge("Hot water", "c/kWh", D("14"), circuit="controlled"),
    Charge("Solar", "c/kWh", D("4.4"), circuit="feed-in"),
)
WH = np.random.default_rng(1).integers(0, 500, (3, DAYS, 96))
FILE = nem12(
    *(
        channel(days(values, FIRST), suffix=suffix, unit="Wh", minutes=15)
        for suffix, values in zip(["E1", "E2", "B1"], WH.tolist(), strict=True)
    )
)


def by_loop(zone, state):
    days_off = holidays.country_holidays("AU", subdiv=state)
    charged = credit = D(0)
    other, allowed, peaks, billed = (defaultdict(D) for _ in range(4))
    for number in range(DAYS):
        day = FIRST + timedelta(number)
        month, quarter = (day.year, day.month), (day.year, (day.month - 1) // 3)
        billed[month] += D(1) / monthrange(*month)[1]
        allowed[quarter] += D("15.2")
        charged += D("1.012345")
        for half in range(48):
            used, hot, solar = (D(int(sum(c[number][2 * half : 2 * half + 2]))) / 1000 for c in WH)
            start = datetime(*month, day.day, tzinfo=timezone(timedelta(hours=10)))
            local = (start + timedelta(minutes=30 * half)).astimezone(ZoneInfo(zone))
            hour, weekday = local.hour + local.minute / 60, local.weekday() < 5
            summer_work = weekday and local.date() not in days_off and not 3 < local.month < 11
            if (summer_work and 15 <= hour < 21) or (not weekday and 17.5 <= hour < 20):
                charged += used * D("0.4107")
            elif hour >= 22 or hour < 2.5:
                charged += used * D("0.0931")
            else:
                other[quarter] += used
            if weekday and hour < 3:
                peaks[local.year, local.month] = max(peaks[local.year, local.month], 2 * used)
            charged += hot * D("0.14")
            credit += solar * D("0.044")
    for quarter, used in other.items():
        charged += used * D("0.225") + max(used - allowed[quarter], 0) * D("0.0475")
    charged += sum((D("3.5") + D("9.75") * peaks[m]) * share for m, share in billed.items())
    return charged * D("1.1") - credit


@pytest.mark.parametrize(
    ("region", "clock", "zone"),
    [
        ("NSW1", "local", "Australia/Sydney"),
        ("SA1", "local", "Australia/Adelaide"),
        ("VIC1", "market", "Etc/GMT-10"),
    ],
)
def test_a_bill_across_both_changes_of_the_clocks(region, clock, zone):
    tariff = Tariff("All sorts", CHARGES, region=region, clock=clock)
    readings = read_meter([FILE], controlled=["e2"])
    bill, expected = bill_meter(tariff, readings), by_loop(zone, region[:-1])
    assert abs(bill.total - expected) < D("1e-18")
    assert all(line.quantity > 0 for line in bill.lines)
    assert bill_meters([tariff], readings)[0, 0] == pytest.approx(float(expected), abs=1e-9)


def test_typed_use():
    use = {"Peak": 500, "Night": 1000, "Other": 6000, "Demand": 4, "Hot water": 0, "Solar": 100}
    bill = bill_use(Tariff("All sorts", CHARGES), {name: D(n) for name, n in use.items()})
    # The threshold of 15.2 kWh a day is 5,548 kWh a year.
    assert [line.quantity for line in bill.lines] == [365, 12, 500, 1000, 5548, 452, 48, 0, 100]
    assert bill.total == D("2549.425925") * D("1.1") - D("4.4")
    with pytest.raises(ReadError, match="Give the use for Night"):
        bill_use(bill.tariff, {"Peak": D(1)})


def test_offered_rows_make_tariffs_for_both_years():
    rows = [
        {"charge": "Day", "price": "30", "previous_price": "20", "typical_kwh": "300"},
        {"charge": "Night", "price": "10", "previous_price": "10", "typical_kwh": "100"},
    ]
    tariff = tariffs_from({"tariff": "Two", "unit": "c/kWh", "gst": "0"} | r for r in rows)["Two"]
    use = share_out(tariff, D(1000))
    assert (bill_use(tariff.last_year(), use).total, bill_use(tariff, use).total) == (175, 250)
    with pytest.raises(ReadError, match="Two: Day has no times"):
        bill_meter(tariff, read_meter([FILE]))


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["07:00-22:00", "21:30-07:00"], "A and B overlap from 21:30 to 22:00 every day"),
        (["7am to 10pm", "23:00-07:00"], "No period covers the time from 22:00 to 23:00 every day"),
        (["working days", "weekends"], "from 00:00 to 24:00 on holidays"),
        (["Dec-Feb", "April to November"], "every day in March"),
        (["other times", "all other times"], "Only one can"),
        (["anytime", "other times"], "leave no time for B"),
        (["15:15-16:00"], "on the hour or the half-hour"),
        (["3-9pm"], "“3-9pm” is not days, hours or months"),
        (["weekdays except holidays"], "“except” is not"),
        (["07:00-07:00"], "no time at all"),
    ],
)
def test_bad_windows_are_named(times, message):
    with pytest.raises(ReadError, match=message):
        divide(dict(zip("AB", map(read_times, times), strict=False)))


def test_spellings_of_one_window_agree():
    plain = grid_of("weekdays 07:00-09:00 Jun-Aug; weekdays 17:00-24:00 Jun-Aug")
    assert (plain == grid_of("Mon–Fri, 7am to 9am and 5pm-midnight, June to August")).all()
    assert plain.sum() == 3 * 10 * 18


def test_use_with_no_price_is_refused():
    flat = Tariff("Flat", (Charge("Anytime", "c/kWh", D(25)),))
    readings = read_meter([FILE], controlled=["E2"])
    with pytest.raises(ReadError, match="Flat has no price for controlled load"):
        bill_meter(flat, readings)
    both = bill_meter(flat.plus(Tariff("Off peak", CHARGES[7:8])), readings)
    assert both.before_gst == D(int(25 * WH[0].sum() + 14 * WH[1].sum())) / 100_000
    with pytest.raises(ReadError, match="A region is needed"):
        bill_meter(Tariff("Where", CHARGES), readings)
    with pytest.raises(ReadError, match="cannot be billed from kWh"):
        replace(flat, charges=(Charge("Capacity", "$/kVA/month", D(1)),))


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("weekdays 7am-9am, weekends 5pm-8pm", "two windows"),
        ("Nov-Mar 2pm-8pm and Jun-Aug 5pm-9pm", "two windows"),
        ("weekdays 22:00-07:00 and weekends", "two windows"),
        ("weekends all day, Mon-Thu 22:00-07:00", "two windows"),
        ("weekends and weekdays 22:00-07:00", "two windows"),
        ("3:00-9:00pm", "am or pm on both"),
        ("3pm-9:00", "am or pm on both"),
        ("working days Mon-Fri 3pm-9pm", "has holidays and leaves them out"),
    ],
)
def test_times_that_would_be_misread_are_refused(times, message):
    with pytest.raises(ReadError, match=message):
        read_times(times)


def test_times_that_only_look_like_those_are_read():
    assert (grid_of("15:00-9pm") == grid_of("3pm-9pm")).all()
    assert grid_of("all day on weekends and holidays").sum() == 12 * 9 * 48
    assert grid_of("working days and Sat 07:00-9am").sum() == 12 * 7 * 4


def test_an_add_on_keeps_its_own_blocks_times_and_gst():
    flat, readings = Tariff("Flat", (Charge("Anytime", "c/kWh", D(25)),)), read_meter([FILE])
    credits = (
        Charge("Evening", "c/kWh", D(10), times="3pm-9pm", circuit="feed-in"),
        Charge("Day", "c/kWh", D(5), times="other times", circuit="feed-in"),
        Charge("Beyond", "c/kWh", D(1), block_of="Day", above_kwh=D(18)),
    )
    solar = Tariff("Solar", credits, region="SA1", block_span="day")
    whole = replace(solar, charges=flat.charges + credits)
    assert bill_meter(flat.plus(solar), readings).total == bill_meter(whole, readings).total
    by_quarter = replace(whole, block_span="quarter")
    assert bill_meter(by_quarter, readings).total != bill_meter(whole, readings).total
    with pytest.raises(ReadError, match="differ in their region"):
        replace(flat, region="QLD1").plus(solar)
    with pytest.raises(ReadError, match="different rates of GST"):
        flat.plus(Tariff("Off peak", CHARGES[7:8], gst=D(0)))
