from collections.abc import Iterator
from itertools import pairwise

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from fcas.calculations.rules import adds_to_one, known_station, shown
from fcas.calculations.units import CUMECS, FINE_MW, SHARE
from workings import Problem, Quantity, total
from workings.units import MW


class Step(Row):
    station: str = fields.text("Station", "The power station.")
    units: int = fields.whole("Units running", "A row for 1 unit, a row for 2, and so on.", 1, 100)
    raise_mw: Quantity = fields.number(
        "6 second raise", MW, "What that many units provide together.", gt=0
    )
    foregone_mw: Quantity | None = fields.number(
        "Foregone power", FINE_MW, "What that many units lose together by running inefficiently.",
        default=None, ge=0,
    )  # fmt: skip
    output_mw: Quantity | None = fields.number(
        "Output", MW,
        "What that many units generate together. Give this in place of foregone power to derive "
        "it from the efficiency curve.",
        default=None, gt=0,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        if (self.foregone_mw is None) == (self.output_mw is None):
            yield Problem("foregone_mw", "Give either the foregone power or the output.")


class Order(Row):
    stations: list[str] = fields.names(
        "Stations", "In the order in which they are committed, with semicolons between them."
    )
    time_share: Quantity = fields.number(
        "Time share", SHARE, "How much of the time this order applies.", ge=0, le=1
    )

    def rules(self) -> Iterator[Problem]:
        if len(set(self.stations)) < len(self.stations):
            yield Problem("stations", "A station is named twice.")


class Point(Row):
    station: str = fields.text("Station", "The power station.")
    output_mw: Quantity = fields.number("Unit output", MW, "The output of one unit.", ge=0)
    efficiency: Quantity = fields.number(
        "Efficiency", SHARE, "The share of the water's power that is generated.", gt=0, le=1
    )


class Season(Row):
    station: str = fields.text("Station", "A station with a minimum flow.")
    season: str = fields.text("Season", "Such as summer or winter.")
    time_share: Quantity = fields.number(
        "Share of the year", SHARE, "A station's seasons add to 100%.", ge=0, le=1
    )
    flow_cumecs: Quantity | None = fields.number(
        "Minimum flow", CUMECS, "What must be released in this season.", default=None, ge=0
    )
    units: int | None = fields.whole(
        "Units running", "With a minimum flow: how many the service takes.", 1, 100, default=None
    )
    foregone_mw: Quantity | None = fields.number(
        "Power lost", FINE_MW, "In place of a flow: what the service would lose with none.",
        default=None, gt=0,
    )  # fmt: skip
    required_mw: Quantity | None = fields.number(
        "Power lost anyway", FINE_MW, "The part of it that the minimum flow would lose.",
        default=None, ge=0,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        by_flow, by_power = ("flow_cumecs", "units"), ("foregone_mw", "required_mw")
        needed, barred = (by_power, by_flow) if self.flow_cumecs is None else (by_flow, by_power)
        for name in needed:
            if getattr(self, name) is None:
                yield Problem(name, NEEDED)
        for name in barred:
            if getattr(self, name) is not None:
                yield Problem(name, "Give a minimum flow and its units, or the power lost.")
        lost, anyway = self.foregone_mw, self.required_mw
        if lost is not None and anyway is not None and anyway.value > lost.value:
            yield Problem("required_mw", f"This is more than the power lost, {lost}.")


class Release(Row):
    station: str = fields.text("Station", "A station with a minimum flow.")
    output_mw: Quantity = fields.number("Unit output", MW, "The output of one unit.", ge=0)
    flow_cumecs: Quantity = fields.number("Release", CUMECS, "The water that it then passes.", gt=0)


class SupplyInputs(Inputs):
    design_mw: Quantity = fields.number(
        "Design requirement", MW, "The 6 second raise at which the line is fitted.",
        gt=0, symbol="R",
    )  # fmt: skip
    steps: list[Step] = fields.table(
        Step,
        "Station capability",
        "Totals for each number of units running. A shared penstock makes them less than additive.",
        key=["station", "units"],
    )
    orders: list[Order] = fields.table(
        Order,
        "Commitment orders",
        "All of a station's units are committed before the next station's.",
        key=["stations"],
    )
    efficiency: list[Point] = fields.table(
        Point,
        "Efficiency curves",
        "Points on one unit's curve, from low output to high. They are joined by straight lines.",
        key=["station"],
        unique=False,
        default=[],
    )
    seasons: list[Season] = fields.table(
        Season,
        "Environmental flows",
        "Power that a minimum flow would lose anyway is not charged for.",
        key=["station", "season"],
        default=[],
    )
    releases: list[Release] = fields.table(
        Release,
        "Water releases",
        "For minimum flows in cumecs: points on one unit's curve, joined by straight lines.",
        key=["station"],
        unique=False,
        default=[],
    )

    def releases_of(self, station: str) -> list[Release]:
        points = (point for point in self.releases if point.station == station)
        return sorted(points, key=lambda point: point.output_mw.value)

    def stations(self) -> dict[str, list[Step]]:
        """Each station's steps, from one unit up."""
        stations: dict[str, list[Step]] = {step.station: [] for step in self.steps}
        for step in sorted(self.steps, key=lambda step: step.units):
            stations[step.station].append(step)
        return stations

    def curve_of(self, station: str) -> list[Point]:
        points = (point for point in self.efficiency if point.station == station)
        return sorted(points, key=lambda point: point.output_mw.value)

    def rules(self) -> Iterator[Problem]:
        stations = self.stations()
        unknown = list(self._unknown_stations(stations))
        yield from unknown
        yield from self._step_problems()
        yield from self._curve_problems()
        for station in dict.fromkeys(season.station for season in self.seasons):
            shares = [season.time_share for season in self.seasons if season.station == station]
            yield from adds_to_one(shares, "seasons", f"the seasons of {station}")
        if not unknown:
            yield from self._shortfalls(stations)
            yield from self._flow_problems(stations)
        yield from adds_to_one((order.time_share for order in self.orders), "orders", "the orders")

    def _unknown_stations(self, stations: dict[str, list[Step]]) -> Iterator[Problem]:
        for index, order in enumerate(self.orders):
            for name in order.stations:
                yield from known_station(name, stations, f"orders/{index}/stations")
        for index, point in enumerate(self.efficiency):
            yield from known_station(point.station, stations, f"efficiency/{index}/station")
        for index, season in enumerate(self.seasons):
            yield from known_station(season.station, stations, f"seasons/{index}/station")
        for index, release in enumerate(self.releases):
            yield from known_station(release.station, stations, f"releases/{index}/station")

    def _flow_problems(self, stations: dict[str, list[Step]]) -> Iterator[Problem]:
        for index, season in enumerate(self.seasons):
            name, points = season.station, self.releases_of(season.station)
            if season.units is None:
                continue
            outputs = [step.output_mw for step in stations[name][: season.units]]
            if len(outputs) < season.units or any(output is None for output in outputs):
                message = f"{name} needs an output for each number of units up to this."
                yield Problem(f"seasons/{index}/units", message)
            elif len(points) < 2 or any(
                a.output_mw.value == b.output_mw.value or a.flow_cumecs.value >= b.flow_cumecs.value
                for a, b in pairwise(points)
            ):
                yield Problem("releases", f"{name} needs two points or more, rising with output.")
                return

    def _step_problems(self) -> Iterator[Problem]:
        listed = {(step.station, step.units): step for step in self.steps}
        for index, step in enumerate(self.steps):
            fewer = listed.get((step.station, step.units - 1))
            if fewer is None and step.units > 1:
                message = f"{step.station} has no row for {step.units - 1} running."
                yield Problem(f"steps/{index}/units", message)
            for column in ("raise_mw", "foregone_mw") if fewer else ():
                now, before = getattr(step, column), getattr(fewer, column)
                if now is not None and before is not None and now.value < before.value:
                    yield Problem(
                        f"steps/{index}/{column}",
                        f"This is less than the {before} of one unit fewer. Give the total for "
                        "all the units running.",
                    )

    def _curve_problems(self) -> Iterator[Problem]:
        seen = set()
        for index, point in enumerate(self.efficiency):
            if (point.station, point.output_mw.value) in seen:
                message = f"{point.station} already has a point at {point.output_mw}."
                yield Problem(f"efficiency/{index}/output_mw", message)
            seen.add((point.station, point.output_mw.value))
        for index, step in enumerate(self.steps):
            if step.output_mw is None:
                continue
            path, curve = f"steps/{index}/output_mw", self.curve_of(step.station)
            each = step.output_mw.value / step.units
            if len(curve) < 2:
                yield Problem(
                    path, f"{step.station} needs an efficiency curve of two points or more."
                )
            elif not curve[0].output_mw.value <= each <= curve[-1].output_mw.value:
                yield Problem(
                    path,
                    f"Each unit would run at {MW.show(each)}, and the efficiency curve goes only "
                    f"from {curve[0].output_mw} to {curve[-1].output_mw}.",
                )

    def _shortfalls(self, stations: dict[str, list[Step]]) -> Iterator[Problem]:
        for index, order in enumerate(self.orders):
            most = total(stations[name][-1].raise_mw for name in order.stations).value
            if most < self.design_mw.value:
                yield Problem(
                    f"orders/{index}/stations",
                    f"With every unit running, {' and '.join(order.stations)} can provide "
                    f"{shown(most, MW)} and cannot meet the design requirement of "
                    f"{self.design_mw}.",
                )
