from dataclasses import replace

import numpy as np
import pytest

from benchmarks.dispatch_real_offers import compare
from hedging.calculations.dispatch import grid
from hedging.calculations.dispatch.market import POOL, Network, bands_at, clear
from tests.dispatch import linear_program
from tests.dispatch.samples import CAP, LOOP, MESH, TREE, net_imports, random_market
from tests.support import shared

NETWORKS = pytest.mark.parametrize("pairs", [TREE, LOOP, MESH], ids=["tree", "loop", "mesh"])


def steps_apart(ours, theirs):
    return np.abs(np.arcsinh(ours / grid.KNEE) - np.arcsinh(theirs / grid.KNEE)) * grid.DENSITY


@NETWORKS
def test_without_losses_prices_are_within_half_a_step_of_a_linear_program(pairs):
    for seed in range(8):
        market, price = random_market(seed, pairs, losses=False, lowest=-80)
        cost, shed, prices = linear_program.solve(market, price)
        cleared = clear(market)
        assert steps_apart(cleared.price, prices).max() <= 0.501
        assert cleared.energy @ price == pytest.approx(cost, rel=5e-4)
        assert cleared.totals["unserved"].sum() == pytest.approx(shed, abs=1e-3)


@NETWORKS
def test_with_losses_cost_and_prices_are_those_of_a_linear_program(pairs):
    apart = []
    for seed in range(12):
        market, price = random_market(seed, pairs, losses=True, lowest=30)
        cost, shed, prices = linear_program.solve(market, price)
        cleared = clear(market)
        apart.append(steps_apart(cleared.price, prices))
        assert cleared.energy @ price == pytest.approx(cost, rel=5e-4)
        assert cleared.totals["unserved"].sum() == pytest.approx(shed, rel=5e-3, abs=1e-3)
    assert np.mean(np.array(apart) <= 2) > 0.995


def with_everything(seed, pairs):
    """Also wind, mark-ups, minimum loads and storage, over three days."""
    market, price = random_market(seed, pairs, losses=True, lowest=-60)
    random, count = np.random.default_rng(seed), len(price)
    price[random.random(count) < 0.2] = -1000
    pools = np.zeros((3, 5, grid.POOLS), POOL)
    pools["mw"], pools["efficiency"] = random.uniform(0, 400, (5, 2)), [0.85, 0.7]
    pools["mwh"], pools["toll"] = pools["mw"] * [2, 10], grid.steps_lost([0.85, 0.7])
    return replace(
        market,
        demand=np.tile(market.demand, 3) * random.uniform(0.6, 1.3, (5, 144)),
        renewable=random.uniform(0, 900, (5, 144)),
        mark_up=random.integers(grid.LEAST_MARK_UP, grid.MOST_MARK_UP, (5, 144), dtype=np.int16),
        limits=np.tile(market.limits, 3),
        cap=np.full(3, CAP),
        bands=bands_at(np.arange(count), market.bands["region"], np.ones(count), price),
        available=market.available * random.uniform(0.5, 1, (3, count)),
        shape=np.interp(grid.prices(), [-60, 0], [0, 1]),
        pools=pools,
    )


@NETWORKS
def test_energy_balances_and_every_limit_holds(pairs):
    seen = set()
    for seed in range(40):
        market = with_everything(seed, pairs)
        cleared, close = clear(market, detailed=True), 1e-5
        out, pools = cleared.detail, market.pools[0]
        supplied = out["scheduled"] - out["spilt"] + out["renewable"] + out["unserved"]
        supplied += out["discharge"] - out["charge"] + net_imports(market, cleared.flows)
        assert np.abs(supplied - market.demand).max() < close
        assert (cleared.flows <= market.limits[:, 0] + close).all()
        assert (-cleared.flows <= market.limits[:, 1] + close).all()
        assert (out["renewable"] <= market.renewable + close).all()
        assert (cleared.energy <= 24 * market.available.sum(axis=0) + close).all()
        by_region = np.bincount(market.bands["region"], cleared.energy)
        assert by_region == pytest.approx(cleared.totals["scheduled"])
        for name, most in [("discharge", "mw"), ("charge", "mw"), ("stored", "mwh")]:
            assert (out[name] <= pools[most].sum(axis=1)[:, None] + close).all()
        assert min(out[name].min() for name in out.dtype.names) > -close
        assert (cleared.price[out["unserved"] > close] == CAP).all()
        assert (cleared.price[out["spilt"] > close] == -1000).all()
        seen |= {name for name in out.dtype.names if out[name].max() > 1}
    assert seen == set(out.dtype.names)


@NETWORKS
def test_more_supply_at_the_same_offers_never_raises_a_price(pairs):
    lowered = 0
    for seed in range(60):
        market = replace(with_everything(seed, pairs), pools=None)
        random = np.random.default_rng(seed)
        more = random.uniform(0, 300, market.available.shape) * (random.random(60) < 0.1)
        before = clear(market).price
        after = clear(replace(market, available=market.available + more)).price
        assert (after <= before).all()
        lowered += (after < before).sum()
    assert lowered > 1000


@NETWORKS
def test_round_numbers_and_ties_still_settle(pairs):
    for seed in range(60):
        market, price = random_market(seed, pairs, losses=seed % 2)
        tied = bands_at(np.arange(60), market.bands["region"], np.ones(60), price.round(-2))
        rounded = {n: getattr(market, n).round(-2) for n in ("demand", "limits", "available")}
        market = replace(market, bands=tied, **rounded)
        cleared = clear(market, detailed=True)
        supplied = (
            cleared.detail["scheduled"] + cleared.detail["unserved"] - cleared.detail["spilt"]
        )
        assert np.abs(supplied + net_imports(market, cleared.flows) - market.demand).max() < 1e-5


def test_a_battery_buys_cheap_sells_dear_loses_its_share_and_narrows_the_spread():
    market, _ = random_market(0, TREE, losses=False)
    days, hours = 10, np.tile(np.arange(48) / 2, 10)
    ladder = np.linspace(20, 220, 100)
    nothing, none = np.zeros((1, 48 * days)), np.zeros(0, np.int64)
    market = replace(
        market,
        demand=(300 + 120 * np.abs(hours - 12))[None],
        renewable=nothing, mark_up=nothing.astype(np.int16), cap=np.full(days, CAP),
        network=Network(none, none, np.zeros(0)), limits=np.zeros((0, 2, 48 * days)),
        bands=bands_at(np.zeros(100), np.zeros(100), np.full(100, 0.01), ladder),
        available=np.full((days, 1), 2000.0),
    )  # fmt: skip
    pools = np.zeros((days, 1, grid.POOLS), POOL)
    pools["efficiency"] = 1
    pools[:, 0, 0] = (100, 200, 0.8, grid.steps_lost([0.8])[0])
    without, cleared = clear(market).price, clear(replace(market, pools=pools), detailed=True)
    out, price = cleared.detail[0], cleared.price[0]
    stored = 100 + np.cumsum(0.8 * out["charge"] - out["discharge"]) / 2
    assert out["stored"] == pytest.approx(stored, abs=1e-6)
    assert price[out["charge"] > 0].max() < 0.8 * price[out["discharge"] > 0].min()
    assert out["discharge"].sum() / 2 / days > 0.5 * 200
    assert price.std() < without.std() - 1


def test_the_real_offers_of_a_day_clear_near_aemos_prices():
    gaps = compare(shared("data"), every=12)
    assert gaps["Intervals"].min() == 19
    assert gaps["Median gap"].drop("TAS1").max() < 10
