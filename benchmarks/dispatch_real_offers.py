"""The real offers of 16 May 2019, cleared by our kernel and set beside AEMO's prices.

`python -m benchmarks.dispatch_real_offers [DATA]`, where DATA is the folder of public data. Each
five minutes takes the offers then in force, AEMO's demand and its interconnector limits. Wind,
solar and scheduled loads are fixed at what AEMO dispatched. Ramp rates, fixed loading, FCAS,
constraints within regions and loss factors are left out, as are batteries, which the list of units
lacks.
"""

import csv
import sys
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.market import Market, Network, bands_at, clear
from marketdata.calendar import REGIONS

DATA = Path(__file__).parents[2] / "shared" / "data"
NAMES = list(REGIONS)
# Each pair of regions, its round share of losses, and AEMO's interconnectors between them.
LINKS: list[Any] = [
    ("NSW1", "QLD1", 0.06, ["NSW1-QLD1", "N-Q-MNSP1"]),
    ("VIC1", "NSW1", 0.06, ["VIC1-NSW1"]),
    ("VIC1", "SA1", 0.08, ["V-SA", "V-S-MNSP1"]),
    ("TAS1", "VIC1", 0.05, ["T-V-MNSP1"]),
]
PRICES, BANDS = ([f"{name}{band}" for band in range(1, 11)] for name in ("PRICEBAND", "BANDAVAIL"))


def tables(path: Path, *names: str, holding: str = "") -> list[pd.DataFrame]:
    """The rows of MMS tables, or only those whose text has `holding` in it."""
    with zipfile.ZipFile(path) as archive:
        lines = b"\n".join(map(archive.read, archive.namelist())).decode().splitlines()
    rows = defaultdict(list)
    wanted = (x for x in lines if x[:1] == "I" or holding in x)
    for row in csv.reader(x for x in wanted if x[:1] in ("I", "D") and x.split(",", 3)[2] in names):
        rows[row[0], row[2]].append(row)
    return [pd.DataFrame(rows["D", name], columns=rows["I", name][0]) for name in names]


def offers_in_force(data: Path) -> pd.DataFrame:
    """Every version of each scheduled generator's offer for each half-hour, oldest first."""
    (path,) = (data / "nem" / "offers").glob("*.zip")
    days, periods = tables(path, "BIDDAYOFFER", "BIDPEROFFER", holding=",ENERGY,")
    units = pd.read_csv(data / "fleet" / "generators.csv").query("SCHEDULE_TYPE == 'SCHEDULED'")
    keys = ["DUID", "BIDOFFERDATE"]
    offers = periods.merge(days[[*keys, *PRICES]].drop_duplicates(keys), on=keys)
    offers = offers.merge(units[["DUID", "NEM_REGION"]], on="DUID")
    numbers = ["MAXAVAIL", *PRICES, *BANDS]
    offers[numbers] = offers[numbers].astype(float)
    return offers.sort_values("BIDOFFERDATE")


def clear_interval(offers: pd.DataFrame, regions: pd.DataFrame, links: pd.DataFrame) -> np.ndarray:
    stacked = np.minimum(offers[BANDS].to_numpy().cumsum(axis=1), offers[["MAXAVAIL"]].to_numpy())
    mw = np.diff(stacked, prepend=0).ravel()
    region = np.repeat([NAMES.index(name) for name in offers["NEM_REGION"]], 10)
    demand = regions.eval("TOTALDEMAND + DISPATCHABLELOAD - SEMISCHEDULE_CLEAREDMW")[
        NAMES
    ].to_numpy()
    limits = []
    for first, second, _, names in LINKS:
        most, least = links.loc[names, "EXPORTLIMIT"].sum(), links.loc[names, "IMPORTLIMIT"].sum()
        # A limit may force a flow, which is then a fixed trade.
        forced = np.clip(0, min(least, most), most)
        demand = demand + forced * (np.equal(NAMES, first) * 1.0 - np.equal(NAMES, second))
        limits.append([most - forced, max(forced - least, 0)])
    senders, receivers = (np.array([NAMES.index(link[end]) for link in LINKS]) for end in (0, 1))
    nothing = np.zeros((5, 48))
    market = Market(
        demand[:, None] + nothing, nothing, nothing.astype(np.int16),
        Network(senders, receivers, np.array([link[2] for link in LINKS])),
        np.repeat(np.array(limits)[:, :, None], 48, axis=2), np.array([14_500.0]),
        bands_at(np.zeros(len(mw)), region, mw, offers[PRICES].to_numpy().ravel()),
        np.ones((1, 1)), np.ones(grid.STEPS),
    )  # fmt: skip
    return np.asarray(clear(market).price[:, 0])


def compare(data: Path = DATA, every: int = 1) -> pd.DataFrame:
    """A row for each region, from every so many of the intervals that both files cover."""
    reports = data / "mms" / "DISPATCHIS_20190516_288_files.zip"
    prices, regions, links = tables(reports, "PRICE", "REGIONSUM", "INTERCONNECTORRES")
    aemo = prices.pivot(index="SETTLEMENTDATE", columns="REGIONID", values="RRP").astype(float)
    columns = ["TOTALDEMAND", "DISPATCHABLELOAD", "SEMISCHEDULE_CLEAREDMW"]
    regions = regions.set_index(["SETTLEMENTDATE", "REGIONID"])[columns].astype(float)
    links = links.set_index(["SETTLEMENTDATE", "INTERCONNECTORID"])[
        ["EXPORTLIMIT", "IMPORTLIMIT"]
    ].astype(float)
    periods, ours = dict(list(offers_in_force(data).groupby("TRADINGPERIOD"))), {}
    for end in aemo.index[::every]:
        moment, written = pd.Timestamp(end), "%Y/%m/%d %H:%M:%S"
        if (offers := periods.get(moment.ceil("30min").strftime(written))) is not None:
            start = (moment - pd.Timedelta(minutes=5)).strftime(written)
            latest = offers[offers["BIDOFFERDATE"] < start].drop_duplicates("DUID", keep="last")
            ours[end] = clear_interval(latest, regions.loc[end], links.loc[end])
    model = pd.DataFrame(ours, index=NAMES).T
    real = aemo.loc[model.index, NAMES]
    return pd.DataFrame(
        {
            "Intervals": len(model),
            "AEMO's mean": real.mean(),
            "Our mean": model.mean(),
            "Median gap": (model - real).abs().median(),
            "Mean gap": (model - real).abs().mean(),
            "Gaps over $300": ((model - real).abs() > 300).sum(),
            "Rank correlation": model.corrwith(real, method="spearman"),
        }
    )


if __name__ == "__main__":
    print(compare(Path(sys.argv[1]) if sys.argv[1:] else DATA).round(2).to_string())
