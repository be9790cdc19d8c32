"""Days of dispatch, one after another: each day's offers, its storage and its half-hours."""

from typing import Any

from numba import uint64

from hedging.calculations.dispatch.grid import (
    HALF_HOURS,
    LEAST_MARK_UP,
    MOST_MARK_UP,
    POOLS,
    SPILL,
    STEPS,
    ZERO,
)
from hedging.calculations.dispatch.kernels.clearing import SHAPE, SLACK, arrange, clear
from hedging.calculations.dispatch.kernels.compiling import inner, kernel

# Storage looks ahead at this many of the day's half-hours, two hours apart, and trades down to the
# price of the fourth best.
SAMPLES, DEEPEST = 12, 3


@inner
def stack(curves: Any, bands: Any, available: Any, first: int, after: int) -> None:
    """MW offered at or below each step. Every band lies from `first` up to `after`."""
    for region in range(len(curves) - 2):
        curve = curves[region]
        curve[0] = 0.0
        for step in range(uint64(first), uint64(after)):
            curve[step] = 0.0
    for band in bands:
        curves[band.region, band.step] += band.share * available[band.station]
    for region in range(len(curves) - 2):
        curve = curves[region]
        total = curve[0]
        for step in range(uint64(first)):
            curve[step] = total
        for step in range(uint64(first), uint64(after), uint64(4)):
            # Four at a time, so that each sum does not wait on the last.
            part = 0.0
            for place in range(uint64(4)):
                part += curve[step + place]
                curve[step + place] = total + part
            total += part
        for step in range(uint64(after), uint64(STEPS)):
            curve[step] = total


@inner
def offer_storage(region: Any, pools: Any, stored: Any, outlook: Any) -> None:
    """The more a pool holds, the further down the day's prices it sells, and the less it bids."""
    for number in range(POOLS):
        pool = pools[number]
        # A pool may have shrunk overnight.
        held = stored[number] = min(stored[number], pool.mwh)
        if pool.mw == 0:
            region.store_mw[2 * number] = region.store_mw[2 * number + 1] = 0.0
            continue
        room, each = (pool.mwh - held) / pool.efficiency, 0.5 / pool.mw
        sells = outlook[uint64(SAMPLES - 1 - int(min(0.5 + held * each, DEEPEST)))]
        buys = min(outlook[uint64(min(1 + room * each, DEEPEST))], sells - pool.toll - 1)
        region.store_step[2 * number] = max(sells, SPILL + 1)
        region.store_mw[2 * number] = min(pool.mw, 2 * held)
        region.store_step[2 * number + 1] = max(buys, SPILL + 1)
        region.store_mw[2 * number + 1] = min(pool.mw, 2 * room)
        region.demand += region.store_mw[2 * number + 1]


@inner
def taken(region: Any, step: int) -> float:
    """The share taken of an offer at this step."""
    return min(max(region.step - step + region.share, 0.0), 1.0)


@inner
def settle_storage(region: Any, pools: Any, stored: Any, out: Any) -> None:
    for number in range(POOLS):
        sell, buy, pool = 2 * number, 2 * number + 1, pools[number]
        if pool.mw == 0:
            continue
        sold = region.store_mw[sell] * taken(region, region.store_step[sell])
        bought = region.store_mw[buy] * (1 - taken(region, region.store_step[buy]))
        held = stored[number] + (bought * pool.efficiency - sold) / 2
        stored[number] = min(max(held, 0.0), pool.mwh)
        out.discharge += sold
        out.charge += bought
        out.stored += stored[number]


@inner
def measure(region: Any, curves: Any, number: int, tallies: Any, after: int, out: Any) -> None:
    """What was generated, shed and spilt. `tallies` count how far up the offers each went."""
    for upper in range(2):
        step = uint64(region.step - 1 + upper)
        own = uint64(region.step - 1 + upper - region.mark_up)
        weight = region.share if upper else 1 - region.share
        tallies[number, min(own, uint64(after - 1))] += weight
        out.scheduled += weight * curves[number, own]
        out.renewable += weight * region.renewable * curves[SHAPE, step]
        out.unserved += weight * max(curves[SLACK, step], 0.0)
        out.spilt -= weight * min(curves[SLACK, step], 0.0)


@inner
def credit(tallies: Any, bands: Any, available: Any, energy: Any, first: int, after: int) -> None:
    """Add each station's MWh for the day, and empty the tallies."""
    for region in range(len(tallies)):
        total, tally = 0.0, tallies[region]
        for step in range(after - 1, first - 1, -1):
            total += tally[uint64(step)]
            tally[uint64(step)] = total
    for band in bands:
        times = tallies[band.region, band.step] if band.step else HALF_HOURS
        energy[band.station] += band.share * available[band.station] * times / 2
    for region in range(len(tallies)):
        for step in range(uint64(first), uint64(after)):
            tallies[region, step] = 0.0


@kernel
def run(
    demand: Any, renewable: Any, mark_up: Any, limits: Any, scale: Any, caps: Any,
    bands: Any, available: Any, first: int, after: int, pools: Any, links: Any,
    regions: Any, order: Any, known: Any, curves: Any, tallies: Any, stored: Any, outlook: Any,
    prices: Any, price: Any, flows: Any, detail: Any, energy: Any,
) -> int:  # fmt: skip
    """Fill the last four, and return how many half-hours did not settle.

    `detail` has a row for each half-hour, or one row for their sum, or none.
    """
    unsettled, count, ahead = 0, len(regions), SAMPLES if len(pools) else 0
    arrange(regions, links, order)
    for day in range(len(available)):
        stack(curves, bands, available[day], first, after)
        # With storage, the day is first cleared without it, for the prices that it can expect.
        for turn in range(-ahead, HALF_HOURS):
            stores = ahead > 0 and turn >= 0
            time = uint64(day * HALF_HOURS + (turn if turn >= 0 else 4 * (turn + SAMPLES)))
            for number in range(count):
                region = regions[number]
                region.demand, region.renewable = demand[time, number], renewable[time, number]
                marked = min(max(mark_up[number, time], LEAST_MARK_UP), MOST_MARK_UP)
                # The search for the price starts where the change in mark-up would take it.
                region.step += (marked - region.mark_up) * (region.step > ZERO)
                region.mark_up = marked
                if stores:
                    offer_storage(region, pools[day, number], stored[number], outlook[number])
            for number in range(len(links)):
                link = links[number]
                way, back = link.way, uint64(1 - link.way)
                link.limit = limits[time, way, number] * scale[day, number, way]
                link.back = limits[time, back, number] * scale[day, number, back]
            unsettled += not clear(regions, links, order, known, curves, stores)
            for number in range(count):
                region = regions[number]
                step = region.step
                if turn < 0:
                    place = turn + SAMPLES
                    while place and outlook[number, place - 1] > step:
                        outlook[number, place] = outlook[number, place - 1]
                        place -= 1
                    outlook[number, place] = step
                    continue
                price[number, time] = min(prices[uint64(step)], caps[day])
                if len(detail):
                    out = detail[min(time, uint64(len(detail) - 1)), number]
                    measure(region, curves, number, tallies, after, out)
                    if stores:
                        settle_storage(region, pools[day, number], stored[number], out)
            for number in range(len(links)):
                flows[number, time] = links[number].flow * (1 - 2 * links[number].way)
        if len(detail):
            credit(tallies, bands, available[day], energy, first, after)
    return unsettled
