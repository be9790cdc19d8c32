"""Past load, stretched to a forecast of energy and seasonal peaks."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]

SEASONS = {"summer": (11, 12, 1, 2, 3), "winter": (6, 7, 8)}


class Peaks(NamedTuple):
    """A season's highest load, in MW, as exceeded in 90%, 50% and 10% of years."""

    p90: float
    p50: float
    p10: float


class GrowthError(ValueError):
    """A forecast that cannot be met. `season` names the peaks at fault, or is None for energy."""

    def __init__(self, message: str, season: str | None = None) -> None:
        super().__init__(message)
        self.season = season


def grow(
    load: Floats,
    months: NDArray[np.integer[Any]],
    hours: float,
    mean_energy_mwh: float | None,
    peaks: Mapping[str, Peaks],
    behind_meter: Floats | None = None,
) -> Floats:
    """Return load net of rooftop solar that meets the forecasts, in the shape of `load`.

    `load` is MW by [set, step], with past rooftop output added back. `behind_meter` is rooftop
    output at its forecast size, by [set, step] or [step]. `months` gives each step's month, from
    1 to 12, and `hours` a step's length. `peaks` is by the names in `SEASONS`.

    One factor scales all of `load`, and is solved so that the sets' mean net energy is
    `mean_energy_mwh` (with None it is 1). In each season of each set, net load above its mean is
    stretched until the highest meets that set's target. The sets keep their order, and their
    peaks have P90, P50 and P10 as their 10th, 50th and 90th percentiles. One or two sets meet P50.
    """
    solar = np.broadcast_to(
        load.dtype.type(0) if behind_meter is None else behind_meter, load.shape
    )
    start = _first_factor(load, solar, hours, mean_energy_mwh)
    steps = {season: _steps(season, months, forecast) for season, forecast in peaks.items()}
    net = start * load - solar
    targets = {s: _targets(net[:, steps[s]], peaks[s], s, float(net.mean())) for s in peaks}

    def grown(factor: float) -> Floats:
        net = float(factor) * load - solar
        for season, target in targets.items():
            net[:, steps[season]] = _stretch(net[:, steps[season]], target)
        return np.asarray(net)

    factor = start
    if mean_energy_mwh is not None and peaks:
        solved = scipy.optimize.root_scalar(
            lambda x: _energy(grown(x), hours) / mean_energy_mwh - 1,
            x0=start,
            x1=start * 1.01,
            xtol=1e-5,
        )
        if not solved.converged or solved.root <= 0:
            raise GrowthError(
                "No load has both this energy and these peaks. Raise the energy or lower the "
                "peaks, and check their units."
            )
        factor = float(solved.root)
    for season, target in targets.items():
        _check_above_mean((factor * load - solar)[:, steps[season]], target, season)
    return grown(factor)


def _energy(load: Floats, hours: float) -> float:
    return float(load.sum(dtype=np.float64)) / len(load) * hours


def _first_factor(load: Floats, solar: Floats, hours: float, energy: float | None) -> float:
    if energy is None:
        return 1.0
    if energy <= 0 or _energy(load, hours) <= 0:
        raise GrowthError("Both the forecast energy and the past load must be above zero.")
    return (energy + _energy(solar, hours)) / _energy(load, hours)


def _steps(season: str, months: NDArray[np.integer[Any]], peaks: Peaks) -> NDArray[np.intp]:
    if not peaks.p90 <= peaks.p50 <= peaks.p10:
        raise GrowthError(
            f"The {season} peaks are out of order. P90 is exceeded in nine years of ten, so it "
            "must be the lowest, and P10 the highest. Check whether they are swapped.",
            season,
        )
    steps = np.flatnonzero(np.isin(months, SEASONS[season]))
    if not len(steps):
        raise GrowthError(f"The load has no day in {season}. Remove that season's peaks.", season)
    return steps


def _targets(net: Floats, peaks: Peaks, season: str, mean_mw: float) -> Floats:
    """Each set's peak: its rank's place on a normal curve with its own spread on each side."""
    if peaks.p90 <= mean_mw:
        raise GrowthError(
            f"The {season} peak of {peaks.p90:,.0f} MW is not above mean demand, which is "
            f"{mean_mw:,.0f} MW. Raise the peaks or lower the energy, and check their units.",
            season,
        )
    if (np.ptp(net, axis=1) == 0).any():
        raise GrowthError(f"The load is flat in {season}, so it has no peak to stretch.", season)
    count = len(net)
    scores = scipy.special.ndtri((np.arange(count) + 0.5) / count)
    scores[[(count - 1) // 2, count // 2]] = 0
    scores /= np.percentile(scores, 90) or 1
    spread = np.where(scores > 0, peaks.p10 - peaks.p50, peaks.p50 - peaks.p90)
    targets = np.empty(count)
    # Sets often share their hottest day, and then the heavier season ranks higher.
    targets[np.lexsort((net.mean(axis=1), net.max(axis=1)))] = peaks.p50 + scores * spread
    return targets


def _stretch(net: Floats, targets: Floats) -> Floats:
    mean, highest = net.mean(axis=1, keepdims=True), net.max(axis=1, keepdims=True)
    gain = ((targets[:, None] - highest) / (highest - mean)).astype(net.dtype)
    return np.asarray(net + gain * np.maximum(net - mean, 0))


def _check_above_mean(net: Floats, targets: Floats, season: str) -> None:
    means = net.mean(axis=1)
    if (targets <= means).any():
        worst = (targets - means).argmin()
        raise GrowthError(
            f"These forecasts put a {season} peak at {targets[worst]:,.0f} MW, which is not above "
            f"that season's mean demand of {means[worst]:,.0f} MW. Raise the peaks, narrow their "
            "spread or lower the energy.",
            season,
        )
