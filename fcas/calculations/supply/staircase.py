"""One commitment order's staircase of foregone power."""

from dataclasses import dataclass, field
from itertools import pairwise

from fcas.calculations.supply.inputs import Order
from fcas.calculations.supply.stations import Running
from fcas.calculations.units import FINE_MW
from workings import Expr, Quantity, Result, greatest, least, total, when
from workings.units import MW


@dataclass
class Staircase:
    name: str
    time_share: Quantity
    # For each unit: the requirement above which it is committed, and the foregone power it adds.
    risers: list[tuple[Expr, Expr]] = field(default_factory=list)
    # What each station provides and foregoes at the design requirement.
    provided: dict[str, Quantity] = field(default_factory=dict)
    foregone: dict[str, Quantity] = field(default_factory=dict)
    most_mw: float = 0.0

    def area(self, design: Quantity) -> Expr:
        return total(rise * greatest(0, design - start) for start, rise in self.risers)


def order_names(orders: list[Order]) -> list[str]:
    firsts = [order.stations[0] for order in orders]
    # The name becomes a regime's, which must fit a line of text.
    return [
        f"{first[:150]} first" + (f" (order {number})" if firsts.count(first) > 1 else "")
        for number, first in enumerate(firsts, 1)
    ]


def climb(
    result: Result, name: str, order: Order, stations: dict[str, list[Running]], design: Quantity
) -> Staircase:
    stairs = Staircase(name, order.time_share)
    earlier: list[Quantity] = []
    for station in order.stations:
        steps, where = stations[station], f"{station}, {name}"
        before = result.step(f"Raise committed ahead of {where}", total(earlier), MW)
        risers: list[tuple[Expr, Expr]] = [(before, steps[0].foregone)]
        risers += [
            (before + fewer.raise_mw, more.foregone - fewer.foregone)
            for fewer, more in pairwise(steps)
        ]
        stairs.risers += risers
        stairs.provided[station] = result.step(
            f"Raise provided, {where}", least(steps[-1].raise_mw, greatest(0, design - before)), MW
        )
        stairs.foregone[station] = result.step(
            f"Power foregone, {where}",
            total(when(design.above(start), rise, 0) for start, rise in risers),
            FINE_MW,
            note="A unit is committed only if those before it fall short of the requirement.",
        )
        earlier.append(steps[-1].raise_mw)
    stairs.most_mw = float(total(earlier))
    return stairs
