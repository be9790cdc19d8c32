"""Every interval's quantities, summed exactly for each billing week and set of terms."""

import math
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcas.calculations.settlement.cover import Cover
from fcas.calculations.settlement.exact import Scaled, Whole, scaled, sums, times, whole
from fcas.calculations.settlement.intervals import Intervals
from fcas.calculations.settlement.terms import PER_HOUR, Places, Terms, renumbered

A_SUNDAY = np.datetime64("1899-12-31")


class Stretch(NamedTuple):
    """The intervals of one week that share their terms."""

    terms: Terms
    intervals: int
    contract_mwh: Decimal


class Week(NamedTuple):
    sunday: date
    stretches: list[Stretch]
    # Dollars for each service: on the hedged quantity, and on the whole of the exposure.
    floating: list[Decimal]
    spot_cost: list[Decimal]


@dataclass
class Totals:
    weeks: list[Week]
    # MW in each interval, for charts and the download. No payment is summed from these.
    hedged: NDArray[np.float64]
    contract_quantity: NDArray[np.float64]


def add_up(cover: Cover, intervals: Intervals, terms: list[Terms], terms_of: Places) -> Totals:
    ratios = [Fraction(1), Fraction(cover.ratio_60s.value), Fraction(cover.ratio_5min.value)]
    exposure, hedged = _quantities(intervals, ratios, terms, terms_of)
    quantity = _contract_quantity(hedged, ratios, cover.quantity_basis)
    # A price is missing only where the quantity that it would multiply is nothing.
    price = scaled(np.where(np.isnan(intervals.price), 0, intervals.price))

    numbers, week_of = renumbered((intervals.days - A_SUNDAY).astype(np.intp) // 7)
    floating, spot = (_dollars(mw, price, week_of, len(numbers)) for mw in (hedged, exposure))
    weeks = [
        Week((A_SUNDAY + 7 * number).item(), [], floating[place], spot[place])
        for place, number in enumerate(numbers)
    ]
    codes, stretch_of = renumbered(week_of * len(terms) + terms_of)
    energy = _hourly(quantity, stretch_of, len(codes))
    for code, count, mwh in zip(
        codes.tolist(), np.bincount(stretch_of).tolist(), energy, strict=True
    ):
        week, place = divmod(code, len(terms))
        weeks[week].stretches.append(Stretch(terms[place], count, mwh))
    return Totals(weeks, _floats(hedged), _floats(quantity))


def _quantities(
    intervals: Intervals, ratios: list[Fraction], terms: list[Terms], terms_of: Places
) -> tuple[Scaled, Scaled]:
    """Liability less self provision, and the part of that within the cap."""
    (liability, provided), places = scaled(
        np.stack([intervals.liability, intervals.self_provision])
    )
    caps = [[ratio * Fraction(each.cap.value) for each in terms] for ratio in ratios]
    denominator = math.lcm(places, *(cap.denominator for row in caps for cap in row))
    exposure = times(np.maximum(liability - provided, 0), whole([denominator // places]))
    limits = whole([[int(cap * denominator) for cap in row] for row in caps])
    hedged = np.minimum(exposure, limits.take(terms_of, axis=1))
    return Scaled(exposure, denominator), Scaled(hedged, denominator)


def _contract_quantity(hedged: Scaled, ratios: list[Fraction], basis: str) -> Scaled:
    if basis == "six-second":
        return Scaled(hedged.numerators[0], hedged.denominator)
    common = math.lcm(*(ratio.numerator for ratio in ratios))
    # Three times what is needed, so that the services' sum is a product too, and known to fit.
    weights = whole([[int(len(ratios) * common / ratio)] for ratio in ratios])
    shares: Whole = times(hedged.numerators, weights) // len(ratios)
    denominator = hedged.denominator * common
    if basis == "maximum":
        return Scaled(shares.max(axis=0), denominator)
    return Scaled(shares.sum(axis=0), denominator * len(ratios))


def _hourly(rates: Scaled, groups: Places, count: int) -> list[Decimal]:
    """Each group's total, where every rate holds for five minutes of an hour."""
    denominator = rates.denominator * PER_HOUR
    return [Decimal(added) / denominator for added in sums(rates.numerators, groups, count)]


def _dollars(mw: Scaled, price: Scaled, week_of: Places, count: int) -> list[list[Decimal]]:
    denominator = mw.denominator * price.denominator
    services = [
        _hourly(Scaled(times(quantities, prices), denominator), week_of, count)
        for quantities, prices in zip(mw.numerators, price.numerators, strict=True)
    ]
    return [list(week) for week in zip(*services, strict=True)]


def _floats(column: Scaled) -> NDArray[np.float64]:
    return np.asarray(column.numerators.astype(np.float64) / float(column.denominator))
