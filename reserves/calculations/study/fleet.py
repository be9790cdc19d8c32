"""The typed inputs, as the arrays that the dispatch model takes."""

from collections.abc import Sequence

import numpy as np

from optimiser.linear import Floats, Whole
from optimiser.system import HOURS, ExportLimit, Fleet, Line, LocationLimit, NodeRule, System
from reserves.calculations.corrections import TIGHT_RELAXATION, applies
from reserves.calculations.study.fuels import deliveries
from reserves.calculations.study.generator import Generator, amount
from reserves.calculations.study.values import StudyValues

MINUTES = 60 * HOURS


def column(units: Sequence[Generator], name: str, blank: float = 0) -> Floats:
    return np.array([amount(getattr(unit, name), blank) for unit in units])


def build_system(inputs: StudyValues) -> System:
    nodes = [row.node for row in inputs.nodes]
    names = [row.unit for row in inputs.units]

    def listed(units: list[str]) -> Whole:
        return np.flatnonzero(np.isin(names, units))

    lines = [
        Line(
            nodes.index(row.from_node),
            nodes.index(row.to_node),
            (float(row.summer_forward_mw), float(row.winter_forward_mw)),
            (float(row.summer_back_mw), float(row.winter_back_mw)),
        )
        for row in inputs.lines
    ]
    fuels = [row.fuel for row in inputs.fuels]
    transport_change = np.zeros((len(names), len(fuels)))
    for each in deliveries(inputs):
        transport_change[names.index(each.unit.unit), fuels.index(each.fuel)] = each.change
    lost_load_price = float(inputs.lost_load_price)
    return System(
        fleet=_fleet(inputs),
        fuel_prices=np.array([row.escalated_price() for row in inputs.fuels]),
        fuel_limits=np.array([amount(row.daily_limit_gj, np.inf) for row in inputs.fuels]),
        lines=lines,
        node_rules=[
            NodeRule(nodes.index(row.node), float(row.above_mw), listed(row.units), row.running)
            for row in inputs.node_rules
        ],
        export_limits=[
            ExportLimit(listed(row.units), float(row.limit_mw)) for row in inputs.export_limits
        ],
        largest_unit_share=float(inputs.largest_unit_share),
        interruptible_mw=float(inputs.interruptible_mw),
        following_mw=float(inputs.following_mw),
        rejection_mw=float(inputs.rejection_mw),
        shortage_price=float(inputs.reserve_shortage_price),
        lost_load_price=lost_load_price,
        price_limits=(
            amount(inputs.price_floor, -np.inf),
            amount(inputs.price_cap, lost_load_price),
        ),
        transport_change=transport_change,
        location_limits=[
            LocationLimit(
                listed(row.units),
                np.flatnonzero(np.isin(fuels, row.fuels)),
                float(row.daily_limit_gj),
            )
            for row in inputs.location_limits
        ],
        own_reserve_counts=inputs.reserve_formula == "printed",
        tight=applies(TIGHT_RELAXATION, inputs),
    )


def _fleet(inputs: StudyValues) -> Fleet:
    units = inputs.units
    nodes, fuels = [row.node for row in inputs.nodes], [row.fuel for row in inputs.fuels]
    of_provider = np.array([unit.owner == inputs.provider for unit in units])
    # A unit with no fuel takes no heat, so it does not matter which fuel it is filed under.
    fuel = np.array([fuels.index(unit.fuel) if unit.fuel else 0 for unit in units])
    prices = np.array([row.escalated_price() for row in inputs.fuels])
    certificates = float(inputs.certificate_price) * np.array([bool(u.trace) for u in units])
    heat_at_min, widths, slopes = map(
        np.array, zip(*(_segments(unit, inputs.segments) for unit in units), strict=True)
    )
    ruled = {name for rule in inputs.node_rules for name in rule.units}
    names = [unit.unit for unit in units]
    needs = [(index, names.index(unit.needs)) for index, unit in enumerate(units) if unit.needs]
    switched = np.array([_is_switched(unit, unit.unit in ruled) for unit in units])
    for unit, needed in needs:
        switched[unit] |= switched[needed]
    escalation = column(units, "escalation", 1)
    return Fleet(
        names=names,
        of_provider=of_provider,
        node=np.array([nodes.index(unit.node) if unit.node else 0 for unit in units]),
        min_mw=column(units, "min_mw"),
        max_mw=column(units, "max_mw"),
        must_run=np.array([unit.must_run for unit in units]),
        switched=switched,
        heat_at_min=heat_at_min,
        widths=widths,
        slopes=slopes,
        fuel=fuel,
        fallbacks=np.array([[f in (unit.fallback_fuels or ()) for f in fuels] for unit in units]),
        heat_price=prices[fuel] + column(units, "transport"),
        vom=column(units, "vom") * escalation - certificates,
        start_cost=column(units, "start_cost") * escalation,
        loss_factor=column(units, "loss_factor", 1),
        min_up=_steps(column(units, "min_up_hours")),
        min_down=_steps(column(units, "min_down_hours")),
        ramp_up=_ramp(units, "ramp_up"),
        ramp_down=_ramp(units, "ramp_down"),
        spinning_mw=column(units, "spinning_mw"),
        rejection_mw=column(units, "rejection_mw") * of_provider,
        raise_mw=column(units, "following_raise_mw"),
        lower_mw=column(units, "following_lower_mw"),
        slow=np.array([unit.slow for unit in units]),
        contingencies=_contingencies(units),
        needs=needs,
    )


def _segments(unit: Generator, count: int) -> tuple[float, Floats, Floats]:
    """Heat at the minimum, and the width and slope of each chord of the curve above it."""
    curve, low, high = unit.heat_curve(), float(unit.min_mw), float(unit.max_mw)
    widths, slopes = np.zeros(count), np.zeros(count)
    if high > low:
        pieces = count if curve.coef[2:].any() else 1
        widths[:pieces] = (high - low) / pieces
        slopes[:pieces] = np.diff(curve(np.linspace(low, high, pieces + 1))) / widths[0]
    return float(curve(low)), widths, slopes


def _is_switched(unit: Generator, ruled: bool) -> bool:
    """A unit that loses nothing by being on is simply left on."""
    burdens = (unit.min_mw, unit.no_load_gj, unit.start_cost, unit.min_down_hours)
    return not unit.must_run and (ruled or any(map(amount, burdens)))


def _steps(hours: Floats) -> Whole:
    return np.maximum(np.ceil(hours / HOURS), 1).astype(int)


def _ramp(units: Sequence[Generator], name: str) -> Floats:
    a_step = column(units, name, np.inf) * MINUTES
    return np.where(a_step < column(units, "max_mw"), a_step, np.inf)


def _contingencies(units: Sequence[Generator]) -> list[Whole]:
    """A unit with no contingency named is one by its own name, which others may join.

    One that needs another trips with it.
    """
    named = {unit.unit: unit.contingency or unit.unit for unit in units}
    groups: dict[str, list[int]] = {}
    for index, unit in enumerate(units):
        groups.setdefault(named[unit.needs or unit.unit], []).append(index)
    return [np.array(members) for members in groups.values()]
