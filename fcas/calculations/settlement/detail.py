"""Each interval's payments, for the chart and the download."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from determinations.core.inputs.links import Arrays
from fcas.calculations.settlement.intervals import Intervals
from fcas.calculations.settlement.terms import PER_HOUR, Places, Terms
from fcas.calculations.settlement.totals import Totals
from marketdata.formats.liabilities import SERVICES
from marketdata.series import show_day, show_stamp
from workings import Result, Series

ROWS_AT_ONCE = 10_000
MOST_INTERVALS_DRAWN, MOST_DAYS_DRAWN = 576, 190


def arrays_of(
    intervals: Intervals, terms: list[Terms], terms_of: Places, totals: Totals
) -> dict[str, Any]:
    listed = np.array(
        [[t.cap.value, t.variable_price.value, t.fixed_per_interval.value] for t in terms]
    )
    cap, variable_price, fixed = listed.T.astype(np.float64).take(terms_of, axis=1)
    return {
        "ends": intervals.ends,
        "liability": intervals.liability,
        "self_provision": intervals.self_provision,
        "price": intervals.price,
        "hedged": totals.hedged,
        "contract_quantity": totals.contract_quantity,
        "cap": cap,
        "variable_price": variable_price,
        "fixed": fixed,
    }


def _payments(arrays: Arrays) -> dict[str, Any]:
    price = arrays["price"] / PER_HOUR
    price[np.isnan(price)] = 0
    exposure = arrays["liability"] - arrays["self_provision"]
    np.maximum(exposure, 0, out=exposure)
    variable = arrays["contract_quantity"] * arrays["variable_price"] / PER_HOUR
    floating = arrays["hedged"] * price
    return {
        "variable": variable,
        "floating": floating,
        "net": arrays["fixed"] + variable - floating.sum(axis=0),
        "spot_cost": np.einsum("si,si->i", exposure, price),
    }


def interval_csv(arrays: Arrays) -> Iterator[str]:
    payments = _payments(arrays)

    def by_service(heading: str, rows: Any) -> dict[str, Any]:
        return {f"{s} {heading}": row for s, row in zip(SERVICES.values(), rows, strict=True)}

    frame = pd.DataFrame(
        {
            "Interval end": arrays["ends"],
            "Cap (MW)": arrays["cap"],
            **by_service("liability (MW)", arrays["liability"]),
            **by_service("self provision (MW)", arrays["self_provision"]),
            **by_service("hedged quantity (MW)", arrays["hedged"]),
            **by_service("price ($/MWh)", arrays["price"]),
            "Contract quantity (MW)": arrays["contract_quantity"],
            "Variable price ($/MWh)": arrays["variable_price"],
            "Fixed payment ($)": arrays["fixed"],
            "Variable payment ($)": payments["variable"],
            **by_service("floating payment ($)", payments["floating"]),
            "Net amount ($)": payments["net"],
            "Spot cost ($)": payments["spot_cost"],
        }
    )
    for start in range(0, len(frame), ROWS_AT_ONCE):
        yield frame.iloc[start : start + ROWS_AT_ONCE].to_csv(
            header=start == 0, index=False, float_format="%.12g", date_format="%Y-%m-%d %H:%M:%S"
        )


def cost_chart(result: Result, intervals: Intervals, totals: Totals) -> None:
    payments = _payments(result.arrays)
    across, names, firsts = _spans(intervals, totals)
    without = np.add.reduceat(payments["spot_cost"], firsts)
    with_contract = without + np.add.reduceat(payments["net"], firsts)
    style: Any = "bar" if len(names) <= 31 else "line"
    result.chart(
        "Cost with and without the contract",
        across,
        "Cost ($)",
        [
            Series("With the contract", names, with_contract, style),
            Series("Without the contract", names, without, style),
        ],
    )


def _spans(intervals: Intervals, totals: Totals) -> tuple[str, list[str], Places]:
    """The finest of intervals, days and weeks that can be read, and where each one starts."""
    ends, days = intervals.ends, intervals.days
    if len(ends) <= MOST_INTERVALS_DRAWN:
        return "Interval ending", [show_stamp(end) for end in ends], np.arange(len(ends))
    firsts = np.flatnonzero(np.r_[True, days[1:] != days[:-1]])
    if len(firsts) <= MOST_DAYS_DRAWN:
        return "Day", [show_day(day) for day in days[firsts]], firsts
    sundays = np.array([week.sunday for week in totals.weeks], "datetime64[D]")
    names = [show_day(sunday) for sunday in sundays]
    return "Billing week from Sunday", names, np.searchsorted(days, sundays)
