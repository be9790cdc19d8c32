"""Every interval's quantities, summed exactly for each billing week and set of terms."""

import math
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcas.calculations.settlement.cover import Cover
from fcas.calculations.settlement.exact import Scaled, Whole, scaled, sums, times, whole
from fcas.calculations.settlement.intervals import Intervals
from fcas.calculations.settlement.terms import PER_HOUR, Places, Terms, renumbered

A_SUNDAY = np.datetime64("1899-12-31")
# So many weeks' arrays stay in the processor's cache, however long the statement is.
WEEKS_AT_ONCE = 10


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
    count = len(intervals.ends)
    totals = Totals([], np.empty(intervals.liability.shape), np.empty(count))
    ratios = [Fraction(1), Fraction(cover.ratio_60s.value), Fraction(cover.ratio_5min.value)]
    week_numbers = (intervals.days - A_SUNDAY).astype(np.intp) // 7
    batches = np.flatnonzero(np.diff(week_numbers // WEEKS_AT_ONCE)) + 1
    for span in (slice(*ends) for ends in pairwise([0, *batches, count])):
        used, used_of = renumbered(terms_of[span])
        applied = [terms[place] for place in used]
        exposure, hedged = _quantities(intervals, span, ratios, applied, used_of)
        quantity = _contract_quantity(hedged, ratios, cover.quantity_basis)
        totals.hedged[:, span], totals.contract_quantity[span] = _floats(hedged), _floats(quantity)

        numbers, week_of = renumbered(week_numbers[span])
        # A price is missing only where the quantity that it would multiply is nothing.
        given = intervals.price[:, span]
        price = scaled(np.where(np.isnan(given), 0, given))
        totals.weeks += map(
            Week,
            (A_SUNDAY + 7 * numbers).tolist(),
            _stretches(quantity, week_of, applied, used_of),
            _dollars(hedged, price, week_of),
            _dollars(exposure, price, week_of),
        )
    return totals


def _quantities(
    intervals: Intervals, span: slice, ratios: list[Fraction], terms: list[Terms], terms_of: Places
) -> tuple[Scaled, Scaled]:
    """Liability less self provision, and the part of that within the cap."""
    liability = scaled(intervals.liability[:, span])
    provided = scaled(intervals.self_provision[:, span])
    caps = [[ratio * Fraction(each.cap.value) for each in terms] for ratio in ratios]
    finest = (cap.denominator for row in caps for cap in row)
    denominator = math.lcm(liability.denominator, provided.denominator, *finest)
    exposure = np.maximum(liability.over(denominator) - provided.over(denominator), 0)
    limits = whole([[int(cap * denominator) for cap in row] for row in caps])
    hedged = np.minimum(exposure, limits.take(terms_of, axis=1))
    return Scaled(exposure, denominator), Scaled(hedged, denominator)


def _contract_quantity(hedged: Scaled, ratios: list[Fraction], basis: str) -> Scaled:
    if basis == "six-second":
        return Scaled(hedged.numerators[0], hedged.denominator)
    common = math.lcm(*(ratio.numerator for ratio in ratios))
    shares = times(hedged.numerators, whole([[int(common / ratio)] for ratio in ratios]))
    denominator = hedged.denominator * common
    if basis == "maximum":
        return Scaled(shares.max(axis=0), denominator)
    return Scaled(shares.sum(axis=0), denominator * len(ratios))


def _stretches(
    quantity: Scaled, week_of: Places, terms: list[Terms], terms_of: Places
) -> list[list[Stretch]]:
    codes, stretch_of = renumbered(week_of * len(terms) + terms_of)
    counts = np.bincount(stretch_of).tolist()
    energy = _hourly(quantity.numerators, quantity.denominator, stretch_of)
    weeks: list[list[Stretch]] = [[] for _ in range(week_of[-1] + 1)]
    for code, count, mwh in zip(codes.tolist(), counts, energy, strict=True):
        week, place = divmod(code, len(terms))
        weeks[week].append(Stretch(terms[place], count, mwh))
    return weeks


def _dollars(mw: Scaled, price: Scaled, week_of: Places) -> list[list[Decimal]]:
    rates, denominator = times(mw.numerators, price.numerators), mw.denominator * price.denominator
    services = (_hourly(service, denominator, week_of) for service in rates)
    return [list(week) for week in zip(*services, strict=True)]


def _hourly(rates: Whole, denominator: int, groups: Places) -> list[Decimal]:
    """Each group's total, where every rate holds for five minutes of an hour."""
    return [Decimal(added) / (denominator * PER_HOUR) for added in sums(rates, groups)]


def _floats(column: Scaled) -> NDArray[np.float64]:
    return np.asarray(column.numerators / float(column.denominator), np.float64)
