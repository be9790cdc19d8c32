"""The price of each instrument. Typed trades are traced one by one; files are summed in bulk."""

from decimal import Decimal

import pandas as pd

from determinations.core.inputs.datasets import Data
from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.corrections import STALE_TRADES, STRIP_LEGS, applies
from hedging.calculations.prices import strips, trades, year_ahead
from hedging.calculations.prices.broker import against_broker
from hedging.calculations.prices.inputs import LOTS, PricesInputs, Trade
from hedging.calculations.prices.products import CERTIFICATES, NAMES, UNKNOWN, Instrument, Prices
from hedging.calculations.prices.report import report
from marketdata import portable
from marketdata.calendar import REGIONS, quarters_between, show_date, year_span
from workings import Expr, Problem, Quantity, Refusal, Result, Unit, constant, total
from workings.scope import NATIONAL, NOMINAL, Scope
from workings.units import FACTOR, PER_MWH

WEIGHTED = Unit("", 2)
# Trades that stop longer than this before the cut-off draw a warning.
STALE_DAYS = 31
Allocations = dict[int, strips.Allocation]


def calculate(inputs: PricesInputs) -> Result:
    result = Result()
    if isinstance(inputs.trades, Data):
        logged = trades.from_files(result, inputs.trades)
    else:
        logged = trades.from_rows(inputs.trades)
    logged = _futures_and_certificates(result, logged)
    region = _region(inputs, logged)
    if inputs.weighting == "year-ahead":
        outright = _in_scope(result, inputs, logged[~strips.is_strip(logged)])
        return year_ahead.calculate(result, inputs, outright, region)
    logged, allocations = _allocated(result, inputs, logged, region)
    logged = _in_scope(result, inputs, logged[~strips.is_strip(logged)])
    in_time = logged[logged["date"] <= pd.Timestamp(inputs.cut_off)]
    if late := len(logged) - len(in_time):
        result.note(f"Rows dated after the cut-off are left out: {late:,}.")
    if applies(STALE_TRADES, inputs):
        _warn_if_stale(result, inputs, in_time)
    frame, counted = logged, in_time
    if applies(STRIP_LEGS, inputs):
        frame, counted = (rows[rows["price"] > 0] for rows in (logged, in_time))
    result.applies_to(dollars=NOMINAL, year=inputs.year, region=region)
    prices: Prices = {}
    for names, rows in in_time.groupby(["product", "period"]):
        used = rows.index.isin(counted.index)
        if rows["volume"][used].any() or (inputs.half_life_days is not None and used.any()):
            instrument = Instrument(*map(str, names))
            prices[instrument] = _price(
                result, inputs, instrument, rows[used], rows.index[~used], allocations
            )
    prices |= _untraded_caps(result, inputs, prices)
    _check_all_priced(result, inputs, logged if inputs.year or not prices else frame, prices)
    order = sorted(prices, key=lambda item: (list(NAMES).index(item.product), item.period))
    report(
        result, inputs, {instrument: prices[instrument] for instrument in order}, counted, region
    )
    if applies(STRIP_LEGS, inputs):
        strips.report(result, in_time, pd.Index(allocations), inputs.strips == "allocate")
    against_broker(result, inputs, prices)
    for name, node in result.record.figures.items():
        if name.startswith(tuple(f"price/{product}/" for product in CERTIFICATES)):
            result.record.nodes[node].scope = Scope(region=NATIONAL)
    return result


def _futures_and_certificates(result: Result, frame: pd.DataFrame) -> pd.DataFrame:
    wanted = frame["product"].isin(list(NAMES))
    for sort, count in frame["product"][~wanted].value_counts().sort_index().items():
        tell = result.warn if sort == UNKNOWN else result.note
        tell(f"Rows of {sort} are left out: {count:,}.")
    return frame[wanted]


def _allocated(
    result: Result, inputs: PricesInputs, frame: pd.DataFrame, region: str | None
) -> tuple[pd.DataFrame, Allocations]:
    """A leg's guides may lie in another year than the one being priced, so this comes first."""
    own = frame[frame["region"].isin(["", region])]
    if count := int(strips.is_strip(own).sum()):
        result.note(f"Rows of strips count only through their quarterly legs: {count:,}.")
    if inputs.strips != "allocate":
        return frame, {}
    result.reading(
        "A strip's legs are priced in the proportions of each quarter's latest trade, so that "
        "their mean by hours is the strip's price."
    )
    priced, allocations = strips.allocate(own.assign(region=region or ""))
    return frame.assign(
        price=priced["price"].reindex(frame.index).fillna(frame["price"])
    ), allocations


def _region(inputs: PricesInputs, frame: pd.DataFrame) -> str | None:
    """The one chosen, or else the one that the trades name, if they do."""
    regions = sorted(set(frame["region"].unique()) - {""})
    if inputs.region is None and len(regions) > 1:
        listed = " and ".join(REGIONS[region] for region in regions)
        raise Refusal(f"The trades are for {listed}. Choose one region.", "region")
    region = inputs.region or next(iter(regions), None)
    for table in ("previous", "broker"):
        for index, row in enumerate(getattr(inputs, table)):
            if region and (coded := row.identity()[1]) not in ("", region):
                message = f"{row.product} is for {REGIONS[coded]}, not {REGIONS[region]}."
                raise Refusal(message, f"{table}/{index}/product")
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


def _warn_if_stale(result: Result, inputs: PricesInputs, rows: pd.DataFrame) -> None:
    """Rolling forward keeps the trades, and last year's logs do price next year's quarters."""
    if len(rows) and (inputs.cut_off - (last := rows["date"].max().date())).days > STALE_DAYS:
        result.warn(
            f"The trades stop on {show_date(last)}, and the cut-off is "
            f"{show_date(inputs.cut_off)}. Add any that were made in between."
        )


def _price(
    result: Result,
    inputs: PricesInputs,
    instrument: Instrument,
    rows: pd.DataFrame,
    zeros: pd.Index,
    allocations: Allocations,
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
        typed = inputs.trades
        terms = [
            (_typed_price(result, typed, n, allocations), _weight(inputs, typed[n]))
            for n in rows.index
        ]
        deciding = [typed[n].price for n in (*zeros, *rows.index.intersection(list(allocations)))]
        for price in deciding:
            result.include(price)
        value = result.step(labels[0], total(price * each for price, each in terms), WEIGHTED)
        weight = result.step(labels[1], total(each for _, each in terms), unit)
        for step in (value, weight) if deciding else ():
            result.chosen_by(step, *deciding)
    return result.figure(
        f"price/{instrument.path}", f"{instrument} price", value / weight, instrument.unit
    )


def _typed_price(
    result: Result, typed: list[Trade], index: int, allocations: Allocations
) -> Quantity:
    if index not in allocations:
        return typed[index].price
    strip, own, guides = allocations[index]
    hours = {row: constant(count, "hours") for row, count in guides.items()}
    mean = total(typed[row].price * hours[row] for row in hours) / total(hours.values())
    share = typed[strip].price * typed[own].price / mean
    return result.step(f"Allocated price, row {index + 1}", share, PER_MWH)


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


def _check_all_priced(
    result: Result, inputs: PricesInputs, frame: pd.DataFrame, prices: Prices
) -> None:
    listed = frame[["product", "period"]].drop_duplicates().itertuples(index=False)
    wanted = {Instrument(*names) for names in listed}
    if inputs.year:
        products = {instrument.product for instrument in wanted} & set(PRODUCTS)
        quarters = quarters_between(*year_span(inputs.year))
        wanted |= {Instrument(product, quarter) for product in products for quarter in quarters}
    unpriced = sorted(wanted - set(prices))
    if unpriced and prices and all(item.product == "peak" for item in unpriced):
        quarters = [item.period for item in unpriced]
        result.warn(f"There is no peak price for {', '.join(quarters)}, where none has traded.")
    elif unpriced:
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
            if instrument.product != "peak" or not prices
        )
