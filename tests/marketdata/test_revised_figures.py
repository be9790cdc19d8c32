"""Where AEMO gives an interval twice, the settled or the later figure stands."""

import pandas as pd
import pytest

from marketdata import formats
from marketdata.errors import ReadError
from marketdata.files import File
from marketdata.formats.dispatch import MARKET_REPORTS
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND, TRADING_ALONE


def report(table, column, first, values, minutes=5):
    ends = pd.date_range(first, periods=len(values) + 1, freq=f"{minutes}min")[1:]
    rows = [f"D,{table},1,{t:%Y/%m/%d %T},QLD1,0,{v}" for t, v in zip(ends, values, strict=True)]
    heading = f"I,{table},1,SETTLEMENTDATE,REGIONID,INTERVENTION,{column}"
    return File(
        f"{table}.csv", "\n".join(["C,TEST", heading, *rows, "C,END OF REPORT,9\n"]).encode()
    )


def dispatch(first):
    prices = report("DISPATCH,PRICE", "RRP", first, [80.12345] * 12)
    return [prices, report("DISPATCH,REGIONSUM", "TOTALDEMAND", first, range(5400, 5412))]


@pytest.mark.parametrize("format", [PRICE_AND_DEMAND, MARKET_REPORTS])
def test_trading_and_dispatch_reports_together(format):
    september = [
        report("TRADING,PRICE", "RRP", "2021-09-30 22:00", [50] * 4, 30),
        report("TRADING,REGIONSUM", "TOTALDEMAND", "2021-09-30 22:00", [5500] * 4, 30),
    ]
    across = [*september, *dispatch("2021-10-01")]
    assert formats.read(format, across).frame["minutes"].tolist() == [30] * 4 + [5] * 12
    assert len(formats.read(PRICE_AND_DEMAND, across, {TRADING_ALONE: "yes"}).frame) == 4
    settled = report("TRADING,PRICE", "RRP", "2021-10-01", [80.12] * 12)
    assert (
        formats.read(format, [settled, *dispatch("2021-10-01")]).frame["price"].tolist()
        == [80.12] * 12
    )
    halves = formats.read(format, [september[0], *dispatch("2021-09-30 23:00")]).frame
    assert halves[["demand", "price"]].tail(2).to_numpy().tolist() == [[5402.5, 50], [5408.5, 50]]


def test_a_revised_day_of_a_profile_replaces_the_first():
    def day(created, kwh):
        heading = "CreationDT,SettlementDate," + ",".join(f"Period{n:02}" for n in range(1, 49))
        return File(
            f"{kwh}.csv", f"{heading}\n{created} 03:00:00,2020/07/14{f',{kwh}' * 48}\n".encode()
        )

    parsed = formats.read(LOAD, [day("2020/08/10", 512_000), day("2020/07/20", 510_000)])
    assert parsed.frame["mw"].tolist() == [1024] * 48
    assert parsed.summary.left_out == ["1 row for a day that has a row with a later CreationDT"]
    with pytest.raises(ReadError, match="two different values"):
        formats.read(LOAD, [day("2020/08/10", 512_000), day("2020/08/10", 510_000)])
