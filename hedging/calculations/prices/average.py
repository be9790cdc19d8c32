"""The price of each instrument. Typed trades are traced one by one; files are summed in bulk."""

from decimal import Decimal

import pandas as pd

from determinations.core.inputs.datasets import Data
from hedging.calculations.prices import trades
from hedging.calculations.prices.inputs import LOTS, PricesInputs, Trade
from hedging.calculations.prices.products import NAMES, Instrument, Prices
from hedging.calculations.prices.report import report
from marketdata import portable
from marketdata.calendar import REGIONS, quarters_between, year_span
from workings import Expr, Problem, Quantity, Refusal, Result, Unit, constant, total
from workings.scope import NATIONAL, NOMINAL, Scope
from workings.units import FACTOR

WEIGHTED = Unit("", 2)


def calculate(inputs: PricesInputs) -> Result:
    result = Result()
    if isinstance(inputs.trades, Data):
        frame = trades.from_files(result, inputs.trades)
    else:
        frame = trades.from_rows(inputs.trades)
    region = _region(inputs, frame)
    frame = _in_scope(result, inputs, frame)
    counted = frame[frame["date"] <= pd.Timestamp(inputs.cut_off)]
    if late := len(frame) - len(counted):
        result.note(f"Rows dated after the cut-off are left out: {late:,}.")
    result.applies_to(dollars=NOMINAL, year=inputs.year, region=region)
    prices: Prices = {}
    for names, rows in counted.groupby(["product", "period"]):
        if inputs.half_life_days is not None or rows["volume"].any():
            instrument = Instrument(*map(str, names))
            prices[instrument] = _price(result, inputs, instrument, rows)
    prices |= _untraded_caps(result, inputs, prices)
    _check_all_priced(inputs, frame, prices)
    order = sorted(prices, key=lambda item: (list(NAMES).index(item.product), item.period))
    for name, node in result.record.figures.items():
        if name.partition("/")[2].startswith("lgc/"):
            result.record.nodes[node].scope = Scope(region=NATIONAL)
    report(
        result, inputs, {instrument: prices[instrument] for instrument in order}, counted, region
    )
    return result


def _region(inputs: PricesInputs, frame: pd.DataFrame) -> str | None:
    """The one chosen, or else the one that the trades name, if they do."""
    regions = sorted(set(frame["region"].unique()) - {""})
    if inputs.region is None and len(regions) > 1:
        listed = " and ".join(REGIONS[region] for region in regions)
        raise Refusal(f"The trades are for {listed}. Choose one region.", "region")
    region = inputs.region or next(iter(regions), None)
    for index, row in enumerate(inputs.previous):
        if region and (coded := row.identity()[1]) not in ("", region):
            message = f"{row.product} is for {REGIONS[coded]}, not {REGIONS[region]}."
            raise Refusal(message, f"previous/{index}/product")
    return region


def _in_scope(result: Result, inputs: PricesInputs, frame: pd.DataFrame) -> pd.DataFrame:
    kept = frame[frame["region"].isin(["", inputs.region])] if inputs.region else frame
    if inputs.year:
        quarters = quarters_between(*year_span(inputs.year))
        kept = kept[kept["period"].isin([*quarters, *(quarter[:4] for quarter in quarters)])]
    if kept.empty:
        raise Refusal("There are no trades for the year and region chosen.", "trades")
    if others := len(frame) - len(kept):
        result.note(f"Rows for other years or regions are left out: {others:,}.")
    return kept


def _price(
    result: Result, inputs: PricesInputs, instrument: Instrument, rows: pd.DataFrame
) -> Quantity:
    by_volume = inputs.half_life_days is None
    labels = f"Sum of price × weight, {instrument}", f"Sum of weights, {instrument}"
    unit = LOTS if by_volume else FACTOR
    if isinstance(inputs.trades, Data):
        weights = rows["volume"]
        if inputs.half_life_days is not None:
            days = (pd.Timestamp(inputs.cut_off) - rows["date"]).dt.days
            weights = portable.exp(days * portable.log(0.5) / float(inputs.half_life_days))
        how = "Summed over the files' rows up to the cut-off."
        value = result.found(labels[0], (weights * rows["price"]).sum(), WEIGHTED, how=how)
        weight = result.found(labels[1], weights.sum(), unit, how=how)
    else:
        typed = [inputs.trades[index] for index in rows.index]
        terms = [(row.price, _weight(inputs, row)) for row in typed]
        value = result.step(labels[0], total(price * each for price, each in terms), WEIGHTED)
        weight = result.step(labels[1], total(each for _, each in terms), unit)
    return result.figure(
        f"price/{instrument.path}", f"{instrument} price", value / weight, instrument.unit
    )


def _weight(inputs: PricesInputs, row: Trade) -> Expr:
    if inputs.half_life_days is None:
        return row.volume
    age = constant((inputs.cut_off - row.date).days, "days before the cut-off")
    return Decimal("0.5") ** (age / inputs.half_life_days)


def _untraded_caps(result: Result, inputs: PricesInputs, traded: Prices) -> Prices:
    previous = {row.instrument: row.price for row in inputs.previous}
    prices = {}
    for index, row in enumerate(inputs.untraded_caps):
        cap, guide = Instrument("cap", row.period), Instrument("cap", row.follows)
        if cap in traded:
            message = f"{cap} has traded. Remove this row, or remove its trades."
            raise Refusal(message, f"untraded_caps/{index}/period")
        if guide not in traded:
            message = f"{guide} has no trades up to the cut-off. Follow a quarter that has."
            raise Refusal(message, f"untraded_caps/{index}/follows")
        scaled = previous[cap.year_before()] * traded[guide] / previous[guide.year_before()]
        prices[cap] = result.figure(f"price/{cap.path}", f"{cap} price", scaled, cap.unit)
        result.reading(f"{cap} has not traded: it is last year's, moved as {guide} has moved.")
    return prices


def _check_all_priced(inputs: PricesInputs, frame: pd.DataFrame, prices: Prices) -> None:
    listed = frame[["product", "period"]].drop_duplicates().itertuples(index=False)
    wanted = {Instrument(*names) for names in listed}
    if inputs.year:
        products = {instrument.product for instrument in wanted} - {"lgc"}
        quarters = quarters_between(*year_span(inputs.year))
        wanted |= {Instrument(product, quarter) for product in products for quarter in quarters}
    if unpriced := sorted(wanted - set(prices)):
        raise Refusal(
            Problem(
                "trades",
                f"{instrument} has no trades up to the cut-off, so it has no price. "
                + (
                    "List it as a cap that has not traded, add"
                    if instrument.product == "cap"
                    else "Add"
                )
                + " its trades, or check the cut-off and the year.",
            )
            for instrument in unpriced
        )
