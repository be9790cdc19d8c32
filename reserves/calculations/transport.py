"""Pipeline tariffs as a charge for each GJ burnt."""

from collections.abc import Iterator, Mapping

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from reserves.calculations import tariff
from reserves.calculations.price_index import PriceIndex, in_words, read_quarter
from reserves.calculations.tariff import Haul, Tariff
from reserves.calculations.units import CHARGE, PER_GJ, PER_KM
from workings import Expr, Problem, Quantity, Result, Series, Unit, total
from workings.units import PERCENT


class Route(Row):
    route: str = fields.text("Route", "A haul, or the generator at the end of it.")
    haul: str | None = fields.choice(
        "Haul", "To take its charges from the indexed tariff. Left blank, they are typed here.",
        {"full": "Full haul", "part": "Part haul"}, default=None,
    )  # fmt: skip
    distance_km: Quantity | None = fields.number(
        "Distance", Unit("km", 0), "From inlet to outlet.", default=None, ge=0, symbol="d"
    )
    toll: Quantity | None = fields.number(
        "Toll", CHARGE, "For each GJ of capacity reserved.", default=None, ge=0
    )
    capacity_per_km: Quantity | None = fields.number(
        "Capacity charge", PER_KM, "For each GJ reserved and each km.", default=None, ge=0
    )
    commodity: Quantity | None = fields.number(
        "Commodity charge", CHARGE, "For each GJ carried.", default=None, ge=0
    )
    commodity_per_km: Quantity | None = fields.number(
        "Throughput charge", PER_KM, "For each GJ carried and each km.", default=None, ge=0
    )
    dollars_of: str | None = fields.text(
        "Dollars of",
        "The quarter of its typed charges, to escalate them by the index. Left blank, they are "
        "used as they stand.",
        default=None, read=read_quarter,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        by_distance = (self.capacity_per_km, self.commodity_per_km)
        if self.haul and any(c is not None for c in (self.toll, self.commodity, *by_distance)):
            yield Problem("haul", f"{self.route} has charges of its own. Clear them, or this.")
        per_km = self.haul == "part" or any(c is not None and c.value for c in by_distance)
        if self.distance_km is None and per_km:
            yield Problem("distance_km", f"{self.route} has a charge by the km, so this is needed.")

    def charges(self, flat: Quantity | None, per_km: Quantity | None) -> Iterator[Expr]:
        if flat is not None:
            yield flat
        if per_km is not None and self.distance_km is not None:
            yield per_km * self.distance_km


class RouteInputs(Inputs):
    load_factor: Quantity = fields.number(
        "Load factor", PERCENT, "The share of reserved capacity that is used.",
        gt=0, le=1, symbol="LF",
    )  # fmt: skip
    fixed_share: Quantity = fields.number(
        "Share of fixed charge", PERCENT, "How much of it generators count as a running cost.",
        ge=0, le=1, symbol="s",
    )  # fmt: skip
    routes: list[Route] = fields.table(Route, "Routes", "A row for each.", key=["route"])


class TransportInputs(Tariff, RouteInputs):
    def rules(self) -> Iterator[Problem]:
        yield from self.tariff_problems()
        hauled = {route.haul for route in self.routes} - {None}
        if hauled and self.year is None:
            yield Problem("year", "A route that is a full or part haul needs this.")
        if "part" in hauled and self.full_haul_km is None:
            yield Problem("full_haul_km", "A route that is a part haul needs this.")
        if self.dollars_of is None and any(route.dollars_of for route in self.routes):
            yield Problem("dollars_of", "This is needed to escalate a route's charges.")


def calculate(inputs: TransportInputs) -> Result:
    result = Result()
    names = [route.route for route in inputs.routes]
    index = PriceIndex(result, inputs)
    hauls = tariff.hauls(result, inputs, index) if inputs.year else {}
    charges = [_route(result, inputs, route, hauls, index) for route in inputs.routes]
    totals = [whole for _, _, whole in charges]
    result.headline(*totals[:3])
    for name, whole in zip(names[:3], totals, strict=False):
        result.say(f"Gas transport for {name} costs ", whole, ".")
    result.table(
        "Transport charges",
        ["Route", "Variable", "Fixed", "Total"],
        [[name, *row] for name, row in zip(names, charges, strict=True)],
        note="The total counts only the stated share of the fixed charge.",
    )
    labels = ("Variable", "Fixed, in full", "Total")
    series = [
        Series(label, names, [row[i] for row in charges], "bar") for i, label in enumerate(labels)
    ]
    result.chart("Transport charges by route", "Route", "$/GJ", series)
    if hauls:
        # The answer leads, and the tariff's workings follow it.
        result.record.tables.insert(0, result.record.tables.pop())
    elif inputs.tariff_parts:
        tariff.indexed(result, inputs, index)
    index.tabulate()
    return result


def _route(
    result: Result,
    inputs: TransportInputs,
    route: Route,
    hauls: Mapping[str, Haul],
    index: PriceIndex,
) -> tuple[Quantity, ...]:
    name = route.route
    own = [route.toll, route.commodity, route.capacity_per_km, route.commodity_per_km]
    own = [_escalated(result, inputs, route, charge, index) for charge in own]
    flat = hauls["full"] if route.haul == "full" else own[:2]
    per_km = hauls["part"] if route.haul == "part" else own[2:]
    reserved, carried = (total(route.charges(*pair)) for pair in zip(flat, per_km, strict=True))
    variable = result.figure(f"variable/{name}", f"Variable charge, {name}", carried, PER_GJ)
    fixed = result.figure(
        f"fixed/{name}", f"Fixed charge, {name}", reserved / inputs.load_factor, PER_GJ
    )
    whole = result.figure(
        f"total/{name}", f"Transport charge, {name}", variable + inputs.fixed_share * fixed, PER_GJ
    )
    if not variable.value and not fixed.value:
        result.warn(f"{name} has no charge, so its transport is free.")
    return variable, fixed, whole


def _escalated(
    result: Result,
    inputs: TransportInputs,
    route: Route,
    charge: Quantity | None,
    index: PriceIndex,
) -> Quantity | None:
    """A linked charge has dollars of its own, and is left as it is."""
    if charge is None or charge.link or not (route.dollars_of and inputs.dollars_of):
        return charge
    factor = index.at(inputs.dollars_of) / index.at(route.dollars_of)
    label = f"{charge.label}, in {in_words(inputs.dollars_of)} dollars"
    return result.step(label, charge * factor, charge.unit)
