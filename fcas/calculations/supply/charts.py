from fcas.calculations.supply.inputs import SupplyInputs
from fcas.calculations.supply.staircase import Staircase
from workings import Quantity, Result, Series

RAISE, FOREGONE = "6 second raise (MW)", "Foregone power (MW)"


def _steps(name: str, risers: list[tuple[float, float]], end: float) -> Series:
    """A step holds its height to the right, so each point is the height just past its x."""
    starts = sorted({start for start, _ in risers if start < end})
    heights = [sum(rise for start, rise in risers if start <= x) for x in starts]
    return Series(name, [*starts, end], [*heights, heights[-1]], "step")


def _risers(order: Staircase, weight: float = 1) -> list[tuple[float, float]]:
    return [(float(start), float(rise) * weight) for start, rise in order.risers]


def staircases(result: Result, orders: list[Staircase]) -> None:
    series = [_steps(order.name, _risers(order), order.most_mw) for order in orders]
    result.chart("Supply curve of each commitment order", RAISE, FOREGONE, series)


def fitted_line(
    result: Result, orders: list[Staircase], design: Quantity, slope: Quantity, intercept: Quantity
) -> None:
    end = min(order.most_mw for order in orders)
    risers = [riser for order in orders for riser in _risers(order, float(order.time_share))]
    line = [float(intercept), float(intercept + slope * design)]
    result.chart(
        "Average supply curve and its fitted line",
        RAISE,
        FOREGONE,
        [
            _steps("Weighted by time share", risers, end),
            Series("Fitted line", [0, float(design)], line, "dashed"),
        ],
    )


def efficiency(result: Result, inputs: SupplyInputs) -> None:
    series = [
        Series(station, [p.output_mw for p in curve], [p.efficiency for p in curve])
        for station in inputs.stations()
        if (curve := inputs.curve_of(station))
    ]
    if series:
        result.chart("Efficiency of one unit", "Output (MW)", "Efficiency (%)", series, places=1)
