"""The simulations, load, peak periods and futures prices that one hedge is costed on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Upstream, output_name
from determinations.core.inputs.outputs import FUTURES_PRICES, PRICE_SIMULATIONS
from hedging.calculations.contracts import PRODUCTS, Contract, missing_quarters, other_regions
from hedging.calculations.regional import in_region
from hedging.calculations.simulations import Floats, Simulations
from marketdata.calendar import REGIONS, in_peak, public_holidays
from marketdata.formats.simulations import SIMULATIONS
from marketdata.spelling import quoted
from marketdata.tables import heading_key
from workings import Problem, Quantity, Refusal

# Futures prices by quarter, then product. A quarter may lack peak.
Prices = dict[str, dict[str, Quantity]]


@dataclass
class Market:
    simulations: Simulations
    profile: str
    load: Floats
    peak: np.ndarray
    prices: Prices
    region: str | None
    holidays: list[date]

    def load_of(self, profile: str, path: str) -> Floats:
        return self.simulations.loads[_choose(profile, list(self.simulations.loads), path)]


def by_quarter(contracts: Sequence[Contract]) -> Prices:
    return {row.quarter: _priced(dict(row)) for row in contracts}


def _priced(row: Mapping[str, Any]) -> dict[str, Quantity]:
    return {product: row[product] for product in PRODUCTS if row.get(product) is not None}


def open_market(
    source: Upstream | Data,
    profile: str | None,
    region: str | None,
    holidays: list[date] | None,
    contracts: Sequence[Contract],
) -> Market:
    prices = by_quarter(contracts)
    if isinstance(source, Upstream):
        arrays = in_region(source.arrays, region)
        simulations, region = Simulations.from_arrays(arrays), str(arrays["region"])
        holidays = arrays["holidays"].tolist() if holidays is None else holidays
        if not prices and output_name(source.kind, FUTURES_PRICES):
            offered = source.rows(source.output(FUTURES_PRICES))
            prices = {
                r["quarter"]: _priced(r) for r in offered if r.get("region", region) == region
            }
    else:
        parsed = source.read(SIMULATIONS)
        simulations = Simulations.from_frame(parsed.frame)
        for named in parsed.summary.regions:
            if region not in (None, named):
                raise Refusal(f"The simulations are of {REGIONS[named]}.", "region")
            region = named
    if holidays is None:
        if region is None:
            raise Refusal("Imported simulations need a region, or a list of holidays.", "region")
        first, last = simulations.starts[[0, -1]].astype("datetime64[D]")
        holidays = public_holidays(region, first.item(), (last + 1).item())
    missing = missing_quarters(prices, list(simulations.quarters))
    if problems := [*missing, *other_regions(contracts, region)]:
        raise Refusal(problems)
    names = list(simulations.loads)
    # Files that were exported from a market simulation have "region" and no "load".
    imported = isinstance(source, Data) and ("region" not in names or _alike("load", names))
    name = _choose(profile or ("load" if imported else "region"), names)
    peak = in_peak(simulations.starts, holidays)
    return Market(simulations, name, simulations.loads[name], peak, prices, region, holidays)


def profile_problems(
    source: Upstream, profile: str | None, path: str = "profile"
) -> Iterator[Problem]:
    """An unknown profile, found before the simulation has run."""
    names = source.preview(PRICE_SIMULATIONS).get("profiles")
    if profile and names:
        try:
            _choose(profile, names, path)
        except Refusal as refusal:
            yield from refusal.problems


def _alike(profile: str, names: list[str]) -> list[str]:
    """A heading may add its unit."""
    return [
        name for name in names if heading_key(name) in map(heading_key, [profile, f"{profile} MW"])
    ]


def _choose(profile: str, names: list[str], path: str = "profile") -> str:
    alike = _alike(profile, names)
    if profile in names or len(alike) == 1:
        return profile if profile in names else alike[0]
    raise Refusal(
        f"The simulations have no profile {quoted(profile)}, only: {', '.join(names)}.", path
    )
