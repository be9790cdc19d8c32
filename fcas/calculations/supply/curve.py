"""The weighted staircase, the line fitted to it, and the station figures that the price takes."""

from fcas.calculations.corrections import SEASON_UNITS
from fcas.calculations.supply import charts
from fcas.calculations.supply.inputs import SupplyInputs
from fcas.calculations.supply.staircase import Staircase, climb, order_names
from fcas.calculations.supply.stations import capabilities, environmental_shares
from fcas.calculations.units import FINE_MW, MW_PER_MW
from workings import Expr, Quantity, Result, total, when
from workings.result import Part
from workings.units import MW


def calculate(inputs: SupplyInputs) -> Result:
    result = Result()
    stations = capabilities(result, inputs)
    design = result.figure("requirement_mw", "Requirement", inputs.design_mw, MW, symbol="R")
    orders = [
        climb(result, name, order, stations, design)
        for name, order in zip(order_names(inputs.orders), inputs.orders, strict=True)
    ]
    foregone = result.figure(
        "foregone_mw",
        "Foregone power at the requirement",
        total(order.time_share * total(order.foregone.values()) for order in orders),
        FINE_MW,
        symbol="F",
    )
    average = result.step(
        "Mean foregone power up to the requirement",
        total(order.time_share * order.area(design) for order in orders) / design,
        FINE_MW,
        symbol="M",
        note="The area under the weighted staircase, over its width.",
    )
    slope = result.figure("slope", "Slope", foregone / design, MW_PER_MW, symbol="b")
    intercept = result.figure(
        "intercept", "Intercept", average - slope * design / 2, FINE_MW, symbol="a"
    )
    result.headline(slope, intercept)
    result.say(
        "At a requirement of ", design, ", 6 second raise foregoes ", slope,
        " provided, and a fixed ", intercept, ".",
    )  # fmt: skip
    result.reading(
        "The slope is that of a line from the origin to the weighted staircase at the design "
        "requirement. The intercept lifts the line until it has the staircase's mean."
    )
    line = (design, foregone, slope, intercept)
    result.table("Fitted line", ["Measure", "Value"], [[figure.label, figure] for figure in line])
    _station_figures(
        result, environmental_shares(result, inputs, stations), orders, foregone, intercept
    )
    _provision(result, orders)
    result.table(
        "Foregone power by units running",
        ["Station", "Units running", "6 second raise", "Foregone power"],
        [[name, str(s.units), s.raise_mw, s.foregone] for name in stations for s in stations[name]],
    )
    charts.fitted_line(result, orders, design, slope, intercept)
    charts.staircases(result, orders)
    charts.efficiency(result, inputs)
    result.tie(order.time_share for order in inputs.orders)
    for station in stations:
        result.tie(season.time_share for season in inputs.seasons if season.station == station)
    if SEASON_UNITS.name not in inputs.surroundings.uncorrected:
        _warn_of_other_units(result, inputs, orders)
    return result


def _warn_of_other_units(result: Result, inputs: SupplyInputs, orders: list[Staircase]) -> None:
    """With too few units, a minimum flow can seem to cover all of a station's loss."""
    for season in (season for season in inputs.seasons if season.units):
        name = season.station
        provided = (o.provided[name].value for o in orders if name in o.provided)
        most = max(provided, default=0)
        taken = next(s.units for s in inputs.stations()[name] if s.raise_mw.value >= most)
        if most and taken != season.units:
            result.warn(
                f"The design requirement takes up to {taken} of {name}'s units, but the minimum "
                f"flow in {season.season} is worked out for {season.units}. This can change the "
                "environmental share greatly."
            )


def _over(amount: Expr, whole: Quantity) -> Expr:
    """A station that is never committed has nothing to divide, and nothing to divide by."""
    return amount / when(whole.above(0), whole, 1)


def _station_figures(
    result: Result,
    shares: dict[str, Quantity],
    orders: list[Staircase],
    foregone: Quantity,
    intercept: Quantity,
) -> None:
    rows = []
    offered: list[dict[str, Part]] = []
    for station, environmental in shares.items():
        used = [order for order in orders if station in order.provided]
        provided = result.figure(
            f"average_mw/{station}",
            f"Average provision, {station}",
            total(order.time_share * order.provided[station] for order in used),
            MW,
        )
        lost = result.step(
            f"Average foregone power, {station}",
            total(order.time_share * order.foregone[station] for order in used),
            FINE_MW,
        )
        figures = {
            "foregone_per_mw": result.figure(
                f"foregone_per_mw/{station}",
                f"Foregone power per MW, {station}",
                _over(lost, provided),
                MW_PER_MW,
            ),
            "fixed_foregone_mw": result.figure(
                f"fixed_foregone_mw/{station}",
                f"Fixed foregone power, {station}",
                _over(intercept * lost, foregone),
                FINE_MW,
            ),
            "environmental_share": environmental,
        }
        rows.append([station, provided, lost, *figures.values()])
        offered.append({"station": station, **figures})
    headings = ["Provision", "Foregone power", "Foregone per MW", "Fixed foregone power"]
    result.table("Stations, on average", ["Station", *headings, "Environmental share"], rows)
    result.offer("stations", offered)


def _provision(result: Result, orders: list[Staircase]) -> None:
    rows = [(order, station) for order in orders for station in order.provided]
    result.table(
        "Provision at the design requirement",
        ["Order", "Time share", "Station", "6 second raise", "Foregone power"],
        [[o.name, o.time_share, s, o.provided[s], o.foregone[s]] for o, s in rows],
    )
    result.offer(
        "provision",
        [
            {"regime": o.name, "time_share": o.time_share, "station": s, "mw": o.provided[s]}
            for o, s in rows
        ],
    )
