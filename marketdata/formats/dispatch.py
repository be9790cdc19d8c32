"""AEMO's dispatch and trading reports.

The frame of `DISPATCH_PRICES` has `region`, `interval_end`, `minutes` and the raise prices
`price_6s`, `price_60s` and `price_5min` ($/MWh, NaN where blank), from the pricing run.
`MARKET_REPORTS` reads whatever such reports hold, to describe an upload.
"""

from collections.abc import Sequence

from marketdata.errors import ReadError
from marketdata.formats import reports
from marketdata.parsed import Format, ParsedData, Summary
from marketdata.series import settle_regions
from marketdata.tables import Options, Table

RAISE = {"price_6s": "RAISE6SECRRP", "price_60s": "RAISE60SECRRP", "price_5min": "RAISE5MINRRP"}
RAISE_UNITS = {
    "price_6s": "6 second raise price ($/MWh)",
    "price_60s": "60 second raise price ($/MWh)",
    "price_5min": "5 minute raise price ($/MWh)",
}


def _has_raise_prices(table: Table) -> bool:
    return reports.is_report(table) or (
        not table.report and table.find(*RAISE.values()) is not None
    )


def _read_raise_prices(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0, units=RAISE_UNITS)
    priced = [t for t in tables if not t.report.endswith("REGIONSUM")]
    if not priced:
        raise ReadError(f"{tables[0].name} has no prices. They are in the DISPATCHPRICE archive.")
    rows = reports.pricing_run(priced, RAISE, summary, five_minute=True)
    averaged = rows["minutes"] != 5
    if averaged.all():
        raise ReadError(
            f"{priced[0].name} has half-hourly trading prices. FCAS is settled on five-minute "
            "prices: use the dispatch reports."
        )
    summary.leave_out(int(averaged.sum()), "of half-hourly trading prices")
    return ParsedData(
        settle_regions(rows[~averaged], list(RAISE), summary, keep_blanks=True), summary
    )


def _read_reports(tables: Sequence[Table], options: Options) -> ParsedData:
    summary = Summary(rows=0)
    prices, demands = reports.holding(tables, "RRP"), reports.holding(tables, "TOTALDEMAND")
    sides = []
    if demands:
        summary.units["demand"] = "Demand (MW)"
        sides.append(reports.pricing_run(demands, {"demand": "TOTALDEMAND"}, summary))
    if prices or not demands:
        held = {n: h for n, h in RAISE.items() if len(reports.holding(prices, h)) == len(prices)}
        summary.units |= {"price": "Price ($/MWh)"} | {name: RAISE_UNITS[name] for name in held}
        sides.append(reports.pricing_run(prices or tables, {"price": "RRP"} | held, summary))
    if len(sides) == 1:
        lack = "prices and no demand" if prices else "demand and no prices"
        summary.notes.append(f"These files have {lack}, so alone they cannot serve as history.")
    rows = sides[0] if len(sides) == 1 else reports.join(sides[0], sides[1], summary)
    return ParsedData(settle_regions(rows, list(summary.units), summary, keep_blanks=True), summary)


DISPATCH_PRICES = Format(
    "dispatch-prices", "AEMO dispatch prices", _has_raise_prices, _read_raise_prices, rank=30
)
MARKET_REPORTS = Format(
    "market-reports", "AEMO dispatch or trading reports", reports.is_report, _read_reports, rank=20
)
