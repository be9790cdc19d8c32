"""Each quarter's price curve, fitted to its futures and reported."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations import five_minute
from hedging.calculations.contracts import STRIKE
from hedging.calculations.corrections import MORE_CAUTIONS, applies
from hedging.calculations.market import curve, limits
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats, cap_payouts, quarter_slices
from marketdata.calendar import Times
from marketdata.price_settings import PriceSettings
from workings import Refusal, Result
from workings.units import FACTOR, PER_MWH, PERCENT

# Refitting stops when each quarter is within this many $/MWh of its futures.
NEAR_ENOUGH = 0.02
MOST_FITS = 12
FEWEST_FIVE_MINUTE_DAYS = 90


@dataclass
class Target:
    """A quarter's prices in history, and the mean price and cap payout that it must have."""

    body: Floats
    tail: Floats
    base: float
    cap: float
    path: str
    excess: Floats | None

    def solve(self, more_base: float = 0, more_cap: float = 0) -> curve.Curve:
        """A five-minute excess is part of the cap price, so half-hourly spikes pay the rest."""
        base, cap = self.base + more_base, max(self.cap + more_cap, 0)
        if self.excess is None:
            return curve.solve(self.body, self.tail, base, cap, self.path)
        spikes = cap
        for _ in range(MOST_FITS):
            fitted = curve.solve(self.body, self.tail, base, spikes, self.path)
            paid = float((fitted.shares * self.excess[five_minute.band_of(fitted.prices)]).sum())
            spikes, before = max(cap - paid, 0), spikes
            if abs(spikes - before) < NEAR_ENOUGH / 10:
                break
        return fitted


class Pricing:
    """Turns tightness into prices."""

    def __init__(self, result: Result, inputs: MarketInputs, starts: Times) -> None:
        self.quarters, self.held = quarter_slices(starts), np.zeros(len(starts))
        self.settings = (
            limits.settings_for(result, inputs, starts) if inputs.price_settings else None
        )
        self.excess = _excess(result, inputs) if inputs.five_minute_caps else None
        tails = _tails(result, inputs, self.settings, self.quarters)
        expected = 1 - float(inputs.risk_premium)
        positions = {row.quarter: index for index, row in enumerate(inputs.contracts)}
        self.targets = {}
        for quarter, steps in self.quarters.items():
            row, body = inputs.contracts[positions[quarter]], curve.body(inputs.past, quarter)
            if self.settings:
                body = np.maximum(body, self.settings.floor[steps.start])
            base, cap = float(row.base) * expected, float(row.cap) * expected
            path = f"contracts/{positions[quarter]}"
            self.targets[quarter] = Target(body, tails[quarter], base, cap, path, self.excess)
        self.curves = {quarter: target.solve() for quarter, target in self.targets.items()}

    def price_in_place(self, tight: Floats) -> None:
        """Futures settle on administered prices, so curves are fitted again for what those lose."""
        if self.settings is None:
            for quarter, steps in self.quarters.items():
                curve.price_in_place(tight[:, steps], self.curves[quarter])
            return
        ranks = {quarter: curve.Ranks(tight[:, steps]) for quarter, steps in self.quarters.items()}
        lost = {quarter: np.zeros(2) for quarter in self.quarters}
        for attempt in range(1, MOST_FITS + 1):
            for quarter, steps in self.quarters.items():
                ranks[quarter].price(tight[:, steps], self.curves[quarter])
            self.held = limits.administer(tight, self.settings) / len(tight)
            short = {
                quarter: miss
                for quarter, steps in self.quarters.items()
                if (self.held[steps].any() or lost[quarter].any())
                and np.abs(miss := self._miss(quarter, tight[:, steps])).max() > NEAR_ENOUGH
            }
            if not short or attempt == MOST_FITS:
                return
            for quarter, miss in short.items():
                lost[quarter] += miss
                self.curves[quarter] = self.targets[quarter].solve(*lost[quarter])

    def _miss(self, quarter: str, price: Floats) -> Floats:
        target, paid = self.targets[quarter], cap_payouts(price, STRIKE, self.excess)
        mean = price.mean(dtype=np.float64)
        return np.array([target.base - mean, target.cap - paid.sum() / price.size])

    def report(self, result: Result) -> None:
        report_curves(result, self.curves)
        if self.settings:
            limits.report_settings(result, self.settings, self.held)


def fit_curves(result: Result, inputs: MarketInputs) -> dict[str, curve.Curve]:
    return Pricing(result, inputs, inputs.starts()).curves


def report_curves(result: Result, curves: dict[str, curve.Curve]) -> None:
    rows = []
    for quarter, fitted in curves.items():
        factor = result.found(
            f"Factor on past prices, {quarter}",
            fitted.factor,
            FACTOR,
            how="Solved so that the mean price is the base price, less the risk premium.",
        )
        share = result.found(
            f"Share of time above ${STRIKE}, {quarter}",
            fitted.tail_share,
            PERCENT._replace(places=3),
            how="Solved so that the mean cap payout is the cap price, less the risk premium.",
        )
        rows.append([quarter, factor, share])
    headings = ["Quarter", "Factor on past prices", f"Time above ${STRIKE}"]
    result.table("Price curves", headings, rows)


def _excess(result: Result, inputs: MarketInputs) -> Floats:
    price, payout = inputs.five_minute_history()
    if len(price) < FEWEST_FIVE_MINUTE_DAYS:
        raise Refusal(
            f"History has {len(price)} days of five-minute prices, and this needs "
            f"{FEWEST_FIVE_MINUTE_DAYS}. Add AEMO's files from October 2021 on.",
            "five_minute_caps",
        )
    averaged, how = np.maximum(price - STRIKE, 0), "The mean over history's five-minute days."
    rows = [
        [
            label,
            result.found(
                f"Past cap payout, {label.lower()}",
                paid.mean(),
                PER_MWH,
                how=how,
                name=f"past_cap_payout/{name}",
            ),
        ]
        for name, label, paid in [
            ("five_minute", "On five-minute prices", payout),
            ("half_hourly", "On half-hourly means", averaged),
        ]
    ]
    result.table("What caps paid in history", ["Settled", "Mean payout"], rows)
    result.reading("Caps pay on five-minute prices, as history's half-hours of like price did.")
    return five_minute.by_band(price, payout - averaged)


def _tails(
    result: Result, inputs: MarketInputs, settings: PriceSettings | None, quarters: dict[str, slice]
) -> dict[str, Floats]:
    prices = inputs.past.price
    spikes = np.sort(prices[prices > STRIKE])
    enough = len(spikes) >= curve.FEWEST_SPIKES
    if settings:
        caps = {quarter: float(settings.cap[steps.start]) for quarter, steps in quarters.items()}
    else:
        caps = dict.fromkeys(quarters, _price_cap(result, inputs, spikes if enough else None))
    if not enough:
        result.warn(
            f"History has only {len(spikes)} half-hours above ${STRIKE}, so a default tail is "
            "used: the chance that a spike passes a price falls in inverse proportion to it, up to "
            "the price cap."
        )
        return {quarter: curve.default_tail(cap) for quarter, cap in caps.items()}
    if settings:
        shares = limits.scaled_spikes(result, inputs)
        return {quarter: np.maximum(shares * cap, STRIKE) for quarter, cap in caps.items()}
    return {quarter: np.minimum(spikes, cap) for quarter, cap in caps.items()}


def _price_cap(result: Result, inputs: MarketInputs, spikes: Floats | None) -> float:
    if inputs.price_cap is None:
        price_cap = curve.DEFAULT_PRICE_CAP if spikes is None else float(spikes[-1])
        basis = "that of the default tail" if spikes is None else "history's highest price"
        result.note(f"The price cap defaults to ${price_cap:,.2f}/MWh, {basis}.")
        return price_cap
    idle = spikes is not None and float(inputs.price_cap) >= spikes[-1]
    if idle and applies(MORE_CAUTIONS, inputs):
        result.warn(
            f"The price cap of {inputs.price_cap} changes nothing, since history has no higher "
            "half-hour. Turn on the market's price settings to scale past spikes to it."
        )
    return float(inputs.price_cap)
