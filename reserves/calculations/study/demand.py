"""Past load grown to its forecasts, and shared among the nodes."""

from collections.abc import Mapping

import numpy as np

from marketdata.calendar import Times
from marketdata.growth import GrowthError, Peaks, grow
from optimiser.linear import Floats, Whole
from optimiser.system import HOURS
from reserves.calculations.study.generator import amount
from reserves.calculations.study.series import HalfHours, read_beside
from reserves.calculations.study.values import StudyValues
from workings import Refusal

MWH_A_GWH = 1000


def months_of(starts: Times) -> Whole:
    return starts.astype("datetime64[M]").astype(int) % 12 + 1


def grown_load(inputs: StudyValues, past: HalfHours, months: Whole) -> Floats:
    rooftop: Floats = np.zeros(len(past.mw))
    if inputs.rooftop is not None:
        rooftop = read_beside(inputs.rooftop, past.starts, "Rooftop solar")
    forecasts = {"summer": inputs.summer_peak_mw, "winter": inputs.winter_peak_mw}
    peaks = {name: Peaks(*[float(mw)] * 3) for name, mw in forecasts.items() if mw is not None}
    energy = None if inputs.energy_gwh is None else float(inputs.energy_gwh) * MWH_A_GWH
    forecast_rooftop = rooftop * float(inputs.rooftop_growth)
    try:
        load = grow((past.mw + rooftop)[None], months, HOURS, energy, peaks, forecast_rooftop)
    except GrowthError as error:
        path = f"{error.season}_peak_mw" if error.season else "energy_gwh"
        raise Refusal(str(error), path) from None
    return np.asarray(load[0], dtype=float)


def by_node(inputs: StudyValues, load: Floats, traces: Mapping[str, Floats]) -> Floats:
    """By [node, step]. Each later node has its share of the energy, and the first the rest."""
    others = []
    for row in inputs.nodes[1:]:
        shape = traces[row.trace] * load.sum() / traces[row.trace].sum() if row.trace else load
        others.append(amount(row.load_share) * shape)
    return np.array([load - sum(others), *others])
