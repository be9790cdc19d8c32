"""The example's small market, and random ones for the clearing alone."""

import json
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.market import Market, Network, bands_at
from hedging.dispatch_example import write_market
from tests import ROOT
from tests.support import figures, opened, run

KIND = "market-dispatch"
HISTORY, TRACES = "generated-regions.csv", "generated-renewables.csv"
CAP = 17_500.0
# Queensland, New South Wales, Victoria, South Australia and Tasmania are 0 to 4.
TREE = [(0, 1), (1, 2), (2, 3), (2, 4)]
LOOP = [*TREE, (1, 3)]
MESH = [*LOOP, (0, 3), (3, 4), (2, 4)]


def files_of(market=None):
    with tempfile.TemporaryDirectory() as folder:
        write_market(Path(folder), market)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


_usual_files = cache(files_of)


def dispatch_files():
    return dict(_usual_files())


def dispatch_inputs(**changes):
    """Two simulations on stock parameters, with no backcast. None removes an input."""
    example = json.loads((ROOT / "examples/market-dispatch.json").read_text())
    quick = {"demand_sets": 2, "outage_sets": 1, "calibrate": False, "match_futures": False}
    quick |= dict.fromkeys(["calibrate_from", "calibrate_to", "backcast_from", "backcast_to"])
    inputs = example["components"][0]["inputs"] | quick | changes
    return {name: value for name, value in inputs.items() if value is not None}


def edited(table, name, **changes):
    """The example's inputs, with one row of a table changed."""
    rows = dispatch_inputs()[table]
    (index,) = [n for n, row in enumerate(rows) if name in row.values()]
    rows[index] = {k: v for k, v in (rows[index] | changes).items() if v is not None}
    return {table: rows}


def dispatched(files=None, **changes):
    return run(KIND, dispatch_inputs(**changes), files or dispatch_files())


def parsed(**changes):
    source = opened(
        [{"key": "it", "kind": KIND, "inputs": dispatch_inputs(**changes)}], dispatch_files()
    )
    return KINDS[KIND].parse(source.file.components[0].inputs, Links({}, source.open_dataset))


def numbers(result):
    return {name: float(value) for name, value in figures(result).items()}


def random_market(seed, pairs, *, losses, lowest=5.0):
    """A day of 48 unrelated half-hours, some of them short of supply. Also each offer's price."""
    random, count = np.random.default_rng(seed), 60
    price = np.exp(random.uniform(np.log(5), np.log(3000), count)) + lowest - 5
    region = np.r_[np.arange(5), random.integers(0, 5, count - 5)]
    available = random.uniform(20, 600, (1, count))
    supply = np.bincount(region, available[0])
    limits = random.uniform(0, 1200, (len(pairs), 2, 48)) * (
        random.random((len(pairs), 2, 48)) > 0.1
    )
    senders, receivers = np.array(pairs).T
    network = Network(senders, receivers, random.uniform(0, 0.12, len(pairs)) * losses)
    nothing = np.zeros((5, 48))
    market = Market(
        supply[:, None] * random.uniform(0.05, 1.2, (5, 48)), nothing, nothing.astype(np.int16),
        network, limits, np.array([CAP]), bands_at(np.arange(count), region, np.ones(count), price),
        available, np.ones(grid.STEPS),
    )  # fmt: skip
    return market, price


def net_imports(market, flows):
    """MW by region and half-hour, after losses."""
    imports = np.zeros(market.demand.shape)
    for first, second, loss, flow in zip(*market.network, flows, strict=True):
        forwards, backwards = np.maximum(flow, 0), np.maximum(-flow, 0)
        imports[first] += (1 - loss) * backwards - forwards
        imports[second] += (1 - loss) * forwards - backwards
    return imports
