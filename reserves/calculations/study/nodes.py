"""Each node's load as it was grown, and the system's beside it."""

import numpy as np

from marketdata.growth import SEASONS
from optimiser.system import HOURS
from reserves.calculations.study.demand import MWH_A_GWH, has_forecast, months_of
from reserves.calculations.study.study import Study
from workings import Result
from workings.units import GWH, MW

HOW = "From the half-hourly load once it is grown, over its whole span."


def loads(result: Result, study: Study) -> None:
    if not any(map(has_forecast, study.inputs.nodes)):
        return
    months = months_of(study.starts)
    seasons = {name: at for name in SEASONS if (at := np.isin(months, SEASONS[name])).any()}
    series = [
        (row.node, f"/{row.node}", mw)
        for row, mw in zip(study.inputs.nodes, study.load, strict=True)
    ]
    rows = []
    for name, suffix, mw in [*series, ("Whole system", "", study.load.sum(axis=0))]:
        gwh = mw.sum() * HOURS / MWH_A_GWH
        energy = result.found(f"Energy, {name}", gwh, GWH, how=HOW, name=f"energy_gwh{suffix}")
        peaks = [
            result.found(
                f"{season.capitalize()} peak, {name}", mw[at].max(), MW,
                how=HOW, name=f"{season}_peak_mw{suffix}",
            )
            for season, at in seasons.items()
        ]  # fmt: skip
        rows.append([name, energy, *peaks])
    result.table(
        "Load by node",
        ["Node", "Energy", *(f"{season.capitalize()} peak" for season in seasons)],
        rows,
        note="Nodes that peak at different times add to more than the system's peak.",
    )
