"""The market simulation and the strategy search against their yardsticks.

With no argument it runs on the example's generated data. Give a determination file to use that
file's first market simulation and wholesale cost.
"""

import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_seconds, report, set_up
from determinations.core import local
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.links import Links, Upstream
from hedging.calculations.contracts import PRODUCTS, STRIKE
from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale import search
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.totals import reduce
from workings import Result

STRATEGIES = 100_000


class Chain:
    """A market simulation and a wholesale cost. Their files are parsed on the first run."""

    def __init__(self, file: local.LocalFile) -> None:
        self.file, self.results = file, file.calculate()
        self.market, self.cost = (
            next(component for component in file.file.components if component.kind == kind)
            for kind in ("market-simulation", "wholesale-cost")
        )

    def calculate(self, demand_sets: int = 50) -> Result:
        self.market.inputs |= {"demand_sets": demand_sets, "outage_sets": 11}
        del self.results[self.market.key]
        self.results[self.market.key] = self.file.calculate_one(self.market, self.results, _quiet)
        return self.cost_again()

    def cost_again(self) -> Result:
        return self.file.calculate_one(self.cost, self.results, _quiet)

    def cost_inputs(self) -> WholesaleInputs:
        result = self.results[self.market.key]
        linked = Upstream(
            self.market.key, self.market.kind, self.market.inputs,
            lambda: result.record, lambda: result.arrays,
        )  # fmt: skip
        links = Links({linked.key: linked}, self.file.open_dataset)
        inputs = kind_named(self.cost.kind).parse(self.cost.inputs, links)
        assert isinstance(inputs, WholesaleInputs)
        return inputs


def _quiet(fraction: float, message: str) -> None:
    """Progress is not shown."""


def search_all(market: Market, rules: Floats) -> Floats:
    """From the simulations' intervals to every rule's WEC."""
    costs = search.Costs.of(market, reduce(market, STRIKE))
    return costs.percentiles(strategies(market, rules), 0.95)


def strategies(market: Market, rules: Floats) -> Floats:
    return search.strategies(rules, Levels(market), "quarter", np.array(-np.inf))


def pandas_loop(market: Market, volumes: Floats) -> float:
    """One strategy's WEC, an interval at a time, with the calendar laid out beforehand."""
    simulations = market.simulations
    lengths = [steps.stop - steps.start for steps in simulations.quarters.values()]
    year = pd.DataFrame({"in_peak": market.peak})
    for product, mw in zip(PRODUCTS, volumes, strict=True):
        year[product] = np.repeat(mw, lengths)
        fixed = [float(market.prices[quarter][product]) for quarter in simulations.quarters]
        year[f"{product}_price"] = np.repeat(fixed, lengths)
    costs = []
    for price, row in zip(simulations.price, simulations.load_row, strict=True):
        frame = year.assign(price=price.astype(float), load=market.load[row].astype(float))
        cost = (
            frame["price"] * frame["load"]
            + frame["base"] * (frame["base_price"] - frame["price"])
            + frame["peak"] * (frame["peak_price"] - frame["price"]) * frame["in_peak"]
            + frame["cap"] * (frame["cap_price"] - (frame["price"] - STRIKE).clip(lower=0))
        )
        costs.append(cost.sum() / frame["load"].sum())
    return float(pd.Series(costs).quantile(0.95))


def timed(what: str, work: Callable[[], object], repeats: int = 5) -> float:
    seconds = best_seconds(work, repeats)
    print(f"  {what}: {seconds:.3f} s")
    return seconds


def main() -> int:
    set_up()
    from hedging.examples import EXAMPLES

    started = time.perf_counter()
    chain = Chain(local.load(Path(sys.argv[1])) if sys.argv[1:] else EXAMPLES[0].files()[-1])
    print(f"  reading the files and a first calculation: {time.perf_counter() - started:.1f} s")
    draw = timed("normal draws", lambda: np.random.default_rng(1).standard_normal((550, 17_520)))
    whole = timed("550 simulations to the WEC", chain.calculate)
    met = [report("Parsed data to the WEC, over drawing normal numbers", whole / draw, at_most=4)]
    again = timed("the wholesale cost alone", chain.cost_again)
    met.append(report("A new hedge rule, over simulating again", again / whole, at_most=0.5))

    market, grid = chain.cost_inputs().market, search.grid(*search.STEPS["fine"])
    rules = np.random.default_rng(1).permutation(grid)[:STRATEGIES]
    volumes = strategies(market, rules[:1])[0]
    if abs(search_all(market, rules)[0] - pandas_loop(market, volumes)) > 0.001:
        sys.exit("The search and the pandas loop disagree.")
    many = timed(f"{len(rules):,} strategies", lambda: search_all(market, rules), 3)
    one = timed("one strategy in pandas", lambda: pandas_loop(market, volumes), 3)
    met.append(report(f"{len(rules):,} strategies, over one in pandas", many / one, at_most=1))

    large = timed("5,500 simulations to the WEC", lambda: chain.calculate(500), 2)
    met.append(report("5,500 simulations, over 550", large / whole, at_most=12))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    met.append(report("Peak memory of this whole run, GB", peak, at_most=2))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
