"""The price and the cap that are in force in each interval."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcas.calculations.days import DAY
from fcas.calculations.price.quote import fixed_share
from fcas.calculations.settlement.inputs import Period, SettlementInputs
from fcas.calculations.settlement.intervals import LENGTH, Intervals
from fcas.calculations.units import PER_INTERVAL
from marketdata.calendar import in_peak, public_holidays, quarter_span, show_date
from workings import Expr, Quantity, Result, constant

PER_HOUR = 12
INTERVALS_AN_HOUR = constant(PER_HOUR, "intervals an hour")
Places = NDArray[np.intp]


class Terms(NamedTuple):
    name: str
    cap: Quantity
    variable_price: Quantity
    fixed_per_interval: Quantity


def terms_in_force(
    result: Result, inputs: SettlementInputs, intervals: Intervals, *, live: bool
) -> tuple[list[Terms], Places]:
    """Each set of terms that applies, and for each interval the place of its own."""
    periods, period_of = _periods(inputs, intervals)
    caps, cap_of = _caps(inputs, intervals)
    used, terms_of = renumbered(period_of * len(caps) + cap_of)
    pairs = (divmod(int(code), len(caps)) for code in used)
    applied = (lambda cap: cap) if live else cache(partial(_held, result))
    return [_terms(result, inputs, periods[p], *caps[c], applied) for p, c in pairs], terms_of


def _held(result: Result, cap: Quantity) -> Quantity:
    """Where the sums are values, a cap edited in the workbook must not move the fixed payment
    alone, to a net amount that is right for no cap.
    """
    how = "The cap at which the intervals were summed."
    return result.found(f"{cap.label}, as settled", cap.value, cap.unit, how=how, rests_on=[cap])


def renumbered(codes: Places) -> tuple[Places, Places]:
    """The distinct codes and each one's place among them, as `np.unique` gives but with no sort."""
    lowest = codes.min()
    above = codes - lowest
    present = np.bincount(above) > 0
    return np.flatnonzero(present) + lowest, (np.cumsum(present) - 1)[above]


def _periods(inputs: SettlementInputs, intervals: Intervals) -> tuple[list[Period | None], Places]:
    periods = sorted(inputs.pricing_periods, key=lambda period: period.first_day)
    changes = np.array([period.first_day for period in periods[1:]], "datetime64[D]")
    return [*periods] or [None], np.searchsorted(changes, intervals.days, "right")


def _caps(
    inputs: SettlementInputs, intervals: Intervals
) -> tuple[list[tuple[str, Quantity]], Places]:
    caps: list[tuple[str, Quantity]] = []
    cap_of = np.zeros(len(intervals.ends), np.intp)
    peaked = any(
        cap is not None for cap in (inputs.peak_cap_mw, *(q.peak_cap_mw for q in inputs.caps))
    )
    peak = _peak(inputs, intervals) if peaked else None

    def apply(span: slice, name: str, cap: Quantity, peak_cap: Quantity | None) -> None:
        cap_of[span] = len(caps)
        if peak is None or peak_cap is None:
            caps.append((f"{name} cap", cap))
        else:
            cap_of[span] += peak[span]
            caps.extend([(f"{name} off-peak cap", cap), (f"{name} peak cap", peak_cap)])

    apply(slice(None), "standing", inputs.cap_mw, inputs.peak_cap_mw)
    for row in sorted(inputs.caps, key=lambda row: row.quarter):
        edges = np.array(quarter_span(row.quarter), "datetime64[D]")
        apply(
            slice(*np.searchsorted(intervals.days, edges)), row.quarter, row.cap_mw, row.peak_cap_mw
        )
    return caps, cap_of


def _peak(inputs: SettlementInputs, intervals: Intervals) -> NDArray[np.bool_]:
    first: date = intervals.days[0].item()
    after: date = intervals.days[-1].item() + DAY
    given = inputs.holidays
    days_off = public_holidays(inputs.region, first, after) if given is None else given
    # Peak periods change on the hour, so the calendar is asked once for each.
    hours = (intervals.ends - LENGTH).astype("datetime64[h]")
    every_hour = np.arange(hours[0], hours[-1] + 1)
    return in_peak(every_hour, days_off)[(hours - hours[0]).astype(np.intp)]


def _terms(
    result: Result,
    inputs: SettlementInputs,
    period: Period | None,
    cap_name: str,
    given: Quantity,
    applied: Callable[[Quantity], Quantity],
) -> Terms:
    annual: Expr
    cap = applied(given)
    if period is None:
        assert inputs.variable_price is not None and inputs.contract_fixed is not None
        name, price, hours = cap_name, inputs.variable_price, inputs.hours
        annual = inputs.contract_fixed
        if given is not inputs.cap_mw:
            annual = annual * cap / applied(inputs.cap_mw)
    else:
        assert inputs.system_requirement_mw is not None
        name, price = f"price from {show_date(period.first_day)}, {cap_name}", period.variable_price
        hours = inputs.hours if period.hours is None else period.hours
        annual = fixed_share(period.fixed_annual, cap, inputs.system_requirement_mw)
    fixed = result.step(
        f"Fixed payment for an interval, {name}",
        annual / (hours * INTERVALS_AN_HOUR),
        PER_INTERVAL,
    )
    return Terms(name, cap, price, fixed)
