"""Past load grown to its forecasts, and shared among the nodes."""

from collections.abc import Mapping, Sequence

import numpy as np

from marketdata import calendar
from marketdata.calendar import Times
from marketdata.growth import GrowthError, Peaks, grow
from optimiser.linear import Floats, Whole
from optimiser.system import HOURS
from reserves.calculations.corrections import WESTERN_TIME, applies
from reserves.calculations.study.generator import amount
from reserves.calculations.study.series import HalfHours, read_beside
from reserves.calculations.study.tables import Node
from reserves.calculations.study.values import StudyValues
from workings import Refusal

MWH_A_GWH = 1000
FORECASTS = ("energy_gwh", "summer_peak_mw", "winter_peak_mw")


def months_of(starts: Times) -> Whole:
    return calendar.months_of(starts)


def has_forecast(row: Node) -> bool:
    return any(getattr(row, name) is not None for name in FORECASTS)


def grown_load(inputs: StudyValues, past: HalfHours, months: Whole) -> Floats:
    return _grown(inputs, "", past.mw, _rooftop(inputs, past), float(inputs.rooftop_growth), months)


def by_node(inputs: StudyValues, load: Floats, traces: Mapping[str, Floats]) -> Floats:
    """By [node, step]. Each later node has its share of the energy, and the first the rest."""
    return _shared(inputs, load, traces, [amount(row.load_share) for row in inputs.nodes[1:]])


def node_loads(
    inputs: StudyValues, past: HalfHours, months: Whole, traces: Mapping[str, Floats]
) -> Floats:
    """By [node, step]. A node with forecasts has its part of the past load grown to them."""
    system = grown_load(inputs, past, months)
    if not any(map(has_forecast, inputs.nodes)):
        return by_node(inputs, system, traces)
    shares = _shares(inputs, system)
    if (energy := inputs.nodes[0].energy_gwh) is not None:
        system = system * float(energy) * MWH_A_GWH / (1 - sum(shares)) / (system.sum() * HOURS)
    before, loads = (_shared(inputs, mw, traces, shares) for mw in (past.mw, system))
    rooftop, growth = _rooftop(inputs, past), float(inputs.rooftop_growth)
    for index, (row, share) in enumerate(
        zip(inputs.nodes, [1 - sum(shares), *shares], strict=True)
    ):
        if has_forecast(row):
            # With peaks alone, a node keeps the energy of its share.
            mwh, path = loads[index].sum() * HOURS, f"nodes/{index}/"
            loads[index] = _grown(row, path, before[index], share * rooftop, growth, months, mwh)
    if not has_forecast(inputs.nodes[0]):
        loads[0] = system - loads[1:].sum(axis=0)
    if (loads[0] < 0).any() and (system >= 0).all():
        message = f"The other nodes' forecasts leave {inputs.nodes[0].node} a load below zero."
        raise Refusal(f"{message} Check their units.", "nodes")
    return loads


def _shares(inputs: StudyValues, system: Floats) -> list[float]:
    """Each later node's share of the energy, as given or from its forecast."""
    first, *others = inputs.nodes
    forecasts = [amount(row.energy_gwh) for row in others]
    given = [amount(row.load_share) for row in others]
    whole = system.sum() * HOURS / MWH_A_GWH
    if first.energy_gwh is not None and sum(given) < 1:
        whole = (float(first.energy_gwh) + sum(forecasts)) / (1 - sum(given))
    if sum(forecasts) >= whole * (1 - sum(given)):
        message = f"The other nodes leave no energy for {first.node}. Check their forecasts' units."
        raise Refusal(message, "nodes")
    return [share + energy / whole for share, energy in zip(given, forecasts, strict=True)]


def _shared(
    inputs: StudyValues, load: Floats, traces: Mapping[str, Floats], shares: Sequence[float]
) -> Floats:
    others = []
    for row, share in zip(inputs.nodes[1:], shares, strict=True):
        shape = traces[row.trace] * load.sum() / traces[row.trace].sum() if row.trace else load
        others.append(share * shape)
    return np.array([load - sum(others), *others])


def _rooftop(inputs: StudyValues, past: HalfHours) -> Floats:
    if inputs.rooftop is None:
        return np.zeros(len(past.mw))
    western = applies(WESTERN_TIME, inputs)
    return read_beside(inputs.rooftop, past.starts, "Rooftop solar", western=western)


def _grown(
    forecast: StudyValues | Node,
    path: str,
    past: Floats,
    rooftop: Floats,
    rooftop_growth: float,
    months: Whole,
    energy_mwh: float | None = None,
) -> Floats:
    given = {"summer": forecast.summer_peak_mw, "winter": forecast.winter_peak_mw}
    peaks = {name: Peaks(*[float(mw)] * 3) for name, mw in given.items() if mw is not None}
    if forecast.energy_gwh is not None:
        energy_mwh = float(forecast.energy_gwh) * MWH_A_GWH
    try:
        load = grow(
            (past + rooftop)[None], months, HOURS, energy_mwh, peaks, rooftop * rooftop_growth
        )
    except GrowthError as error:
        name = f"{error.season}_peak_mw" if error.season else "energy_gwh"
        raise Refusal(str(error), path + name) from None
    return np.asarray(load[0], dtype=float)
