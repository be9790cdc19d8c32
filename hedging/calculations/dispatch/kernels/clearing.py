"""One half-hour's least-cost dispatch over a network, by an active-set method.

A link is held, empty or full, or else it is free. Regions joined by free links form a group with
one price, apart from losses. Each group is balanced on its own; a free link that would pass a limit
is held there, and a held link that prices pull away is freed. The links start as the last half-hour
left them, so one round is often enough.
"""

from typing import Any

import numpy as np
from numba import uint64

from hedging.calculations.dispatch.grid import POOLS, SHED, SPILL
from hedging.calculations.dispatch.kernels.compiling import inner, scratch, spliced

MOST_ROUNDS = 200
TOLERANCE = 1e-7
UNLIMITED = 1e6
WINDOW = 64
# `curves` has a row of MW by step for each region. After them come the MW spilt or shed, and the
# share of wind and solar that is offered.
SLACK, SHAPE = -2, -1

_window = scratch(WINDOW)

REGION = np.dtype(
    [
        # Given: demand plus all that storage could take, wind and solar, and steps of mark-up.
        ("demand", "f8"), ("renewable", "f8"), ("mark_up", "i8"),
        # Given: each pool's offer and bid, as a step and the MW that it adds to supply.
        ("store_step", "i8", 2 * POOLS), ("store_mw", "f8", 2 * POOLS),
        # Its place in its group: the link towards the group's first region, what a MW here is
        # worth there, and how many steps dearer it is here.
        ("group", "i8"), ("link", "i8"), ("gain", "f8"), ("offset", "i8"),
        # Found: the price's step, and the share taken of what is offered at that step.
        ("step", "i8"), ("share", "f8"),
        ("need", "f8"), ("spare", "f8"), ("passed", "f8"), ("stale", "i8"),
    ]
)  # fmt: skip
LINK = np.dtype(
    [
        # `way` is 0 while it runs as it was declared. The ends and limits swap when it turns.
        ("sender", "u4"), ("receiver", "u4"), ("way", "u4"), ("limit", "f8"), ("back", "f8"),
        ("kept", "f8"), ("toll", "i4"),
        ("free", "i8"), ("full", "i8"), ("flow", "f8"), ("target", "f8"),
    ]
)  # fmt: skip
# A region's place in the groups that one set of free links makes. `key` names that set.
PLACE = np.dtype(
    [
        ("key", "i8"),
        ("region", "u4"),
        ("group", "i4"),
        ("link", "i4"),
        ("offset", "i4"),
        ("gain", "f8"),
    ]
)
# Enough to remember every arrangement of five links.
REMEMBERED = 256


@inner
def excess(region: Any, curves: Any, number: Any, step: int, stores: bool) -> float:
    """A region's supply at a step, less its need."""
    mw = curves[number, uint64(step - region.mark_up)] + curves[SLACK, uint64(step)]
    mw += region.renewable * curves[SHAPE, uint64(step)] - region.need
    if stores:
        for side in range(2 * POOLS):
            mw += region.store_mw[side] if step >= region.store_step[side] else 0.0
    return mw


@spliced
def add_excess(
    region: Any, curves: Any, number: Any, first: int, window: Any, stores: bool
) -> None:
    """Add `excess` at each of a window of steps, as it counts at the group's first region."""
    gain, renewable, need, start = region.gain, region.renewable, region.need, first + region.offset
    own, at = uint64(start - region.mark_up), uint64(start)
    for place in range(uint64(WINDOW)):
        mw = curves[number, own + place] + (renewable * curves[SHAPE, at + place] - need)
        window[place] += gain * mw
    if not SPILL <= start <= SHED - WINDOW:
        for place in range(uint64(WINDOW)):
            window[place] += gain * curves[SLACK, at + place]
    if stores:
        # Written out for the two pools, since a loop within the loop would not vectorise.
        mw0, mw1, mw2, mw3 = region.store_mw
        at0, at1, at2, at3 = region.store_step
        for place in range(WINDOW):
            step = start + place
            quick = (mw0 if step >= at0 else 0.0) + (mw1 if step >= at1 else 0.0)
            slow = (mw2 if step >= at2 else 0.0) + (mw3 if step >= at3 else 0.0)
            window[place] += gain * (quick + slow)


@inner
def arrange(regions: Any, links: Any, order: Any) -> None:
    """List the regions group by group, each after the one that it hangs from."""
    for region in regions:
        region.group = -1
    count = 0
    for first in range(len(regions)):
        region = regions[first]
        if region.group >= 0:
            continue
        region.group, region.link, region.gain, region.offset = first, -1, 1.0, 0
        order[count], done = first, count
        count += 1
        while done < count:
            near = order[done]
            done += 1
            for number in range(len(links)):
                link = links[number]
                sends = link.receiver == near
                far = link.sender if sends else link.receiver
                if link.free and (sends or link.sender == near) and regions[far].group < 0:
                    region = regions[far]
                    region.group, region.link = first, number
                    region.gain = regions[near].gain * (link.kept if sends else 1 / link.kept)
                    region.offset = regions[near].offset + (-link.toll if sends else link.toll)
                    order[count] = far
                    count += 1


@inner
def rearrange(regions: Any, links: Any, order: Any, known: Any) -> None:
    """As `arrange`, but from memory if the same links have been free in the same ways before."""
    key = 0
    for link in links:
        key = 3 * key + link.free * (1 + link.way)
    places = known[uint64(key) % uint64(REMEMBERED)]
    if places[0].key != key + 1:
        arrange(regions, links, order)
        for index in range(len(order)):
            place, region = places[index], regions[order[index]]
            place.key, place.region, place.group = key + 1, order[index], region.group
            place.link, place.gain, place.offset = region.link, region.gain, region.offset
    for index in range(len(order)):
        place = places[index]
        order[index], region = place.region, regions[place.region]
        region.group, region.link = place.group, place.link
        region.gain, region.offset = place.gain, place.offset


@inner
def balance(regions: Any, group: Any, curves: Any, stores: bool) -> None:
    """Find the step at which a group's supply meets its need.

    A whole window of steps about the last is tried at once, which vector instructions make
    quicker than a search.
    """
    window = _window()
    first = min(max(regions[group[0]].step, SPILL), SHED) - WINDOW // 2
    while True:
        for place in range(WINDOW):
            window[place] = 0.0
        for number in group:
            add_excess(regions[number], curves, number, first, window, stores)
        short = 0
        for place in range(WINDOW):
            short += window[place] < 0
        if 0 < short < WINDOW or not SPILL - WINDOW <= first <= SHED:
            break
        first += WINDOW - 1 if short else 1 - WINDOW
    short = min(max(short, 1), WINDOW - 1)
    under, over = window[short - 1], window[short]
    share = under / (under - over)
    for number in group:
        region = regions[number]
        region.step, region.share, region.stale = first + short + region.offset, share, 0
    # The first region passes nothing on.
    for number in group[1:]:
        region = regions[number]
        less = excess(region, curves, number, region.step - 1, stores)
        more = excess(region, curves, number, region.step, stores)
        region.spare = less + share * (more - less)


@inner
def route(regions: Any, links: Any, order: Any, lossy: bool) -> None:
    """Aim each free link at the flow that carries away what its far side has to pass on."""
    for place in range(len(order) - 1, 0, -1):
        region = regions[order[place]]
        if region.link >= 0:
            link = links[uint64(region.link)]
            kept = link.kept if lossy else 1.0
            if link.sender == order[place]:
                link.target = region.passed
                regions[link.receiver].passed += kept * link.target
            else:
                link.target = -region.passed / kept
                regions[link.sender].passed -= link.target


@inner
def advance(links: Any) -> int:
    """Move the free links towards their targets. Returns the first to be stopped, now held."""
    part, stopped = 1.0, -1
    for number in range(len(links)):
        link = links[number]
        if link.free and not -TOLERANCE <= link.target <= link.limit + TOLERANCE:
            room = ((link.limit if link.target > 0 else 0.0) - link.flow) / (
                link.target - link.flow
            )
            if room < part:
                part, stopped = room, number
    for link in links:
        if link.free:
            link.flow = min(max(link.flow + part * (link.target - link.flow), 0.0), link.limit)
    if stopped >= 0:
        link = links[stopped]
        link.free, link.full = 0, link.target > 0
        link.flow = link.limit if link.full else 0.0
    return stopped


@inner
def most_pulled(regions: Any, links: Any) -> int:
    """The held link that prices most want moved, turned to face the dearer end if it is empty."""
    strongest, chosen = TOLERANCE, -1
    for number in range(len(links)):
        link = links[number]
        if link.free:
            continue
        sender, receiver = regions[link.sender], regions[link.receiver]
        gap = receiver.step - sender.step + (receiver.share - sender.share)
        if link.flow == 0 and gap < 0:
            link.sender, link.receiver, link.way = link.receiver, link.sender, 1 - link.way
            link.limit, link.back, gap = link.back, link.limit, -gap
        link.full = link.flow > 0
        pull = link.toll - gap if link.full else gap - link.toll
        if pull > strongest and link.limit > 0:
            strongest, chosen = pull, number
    return chosen


@inner
def clear(regions: Any, links: Any, order: Any, known: Any, curves: Any, stores: bool) -> bool:
    """Whether it settled. Energy balances and limits hold once it has."""
    for region in regions:
        region.stale = 1
    for link in links:
        link.flow = link.limit if link.full and not link.free else min(link.flow, link.limit)
    for _ in range(MOST_ROUNDS):
        for region in regions:
            region.need = region.demand
        for link in links:
            held = 0.0 if link.free else link.flow
            regions[link.sender].need += held
            regions[link.receiver].need -= link.kept * held
        first, stale = 0, 0
        for place in range(len(order)):
            stale |= regions[order[place]].stale
            if place + 1 == len(order) or regions[order[place + 1]].link < 0:
                if stale:
                    balance(regions, order[first : place + 1], curves, stores)
                first, stale = place + 1, 0
        for region in regions:
            region.passed = region.spare
        route(regions, links, order, True)
        changed = advance(links)
        if changed < 0:
            changed = most_pulled(regions, links)
            if changed < 0:
                return True
            release(regions, links, order, changed)
        regions[links[changed].sender].stale = regions[links[changed].receiver].stale = 1
        rearrange(regions, links, order, known)
    return False


@inner
def release(regions: Any, links: Any, order: Any, number: int) -> None:
    """Free a link. If that closes a loop, send power round it until some link is stopped."""
    freed = links[number]
    freed.free = 1
    if regions[freed.sender].group != regions[freed.receiver].group:
        return
    push = -UNLIMITED if freed.full else UNLIMITED
    for region in regions:
        region.passed = 0.0
    regions[freed.sender].passed, regions[freed.receiver].passed = -push, push
    route(regions, links, order, False)
    freed.target = push
    for link in links:
        link.target += link.flow
    stopped = links[advance(links)]
    regions[stopped.sender].stale = regions[stopped.receiver].stale = 1
