"""Contract volumes by the hedge rule. They are fixed for a quarter across all simulations."""

from dataclasses import dataclass, field

import numpy as np

from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from workings import Expr, Quantity, Refusal, Result, greatest
from workings.units import MW

# By quarter, then product.
Volumes = dict[str, dict[str, Quantity]]


@dataclass
class Hedge:
    volumes: Volumes = field(default_factory=dict)
    # By quarter: the cover that an obligation requires, and the caps added to reach it.
    required: dict[str, Quantity] = field(default_factory=dict)
    top_ups: dict[str, Quantity] = field(default_factory=dict)


def hedge_by_rule(
    result: Result, inputs: WholesaleInputs, quarters: list[str], levels: Levels
) -> Hedge:
    hedge, annual = Hedge(), _median_peak(result, levels.annual_peak, "the year")
    for index, row in enumerate(inputs.obligations):
        if row.quarter not in quarters:
            raise Refusal(
                f"The simulations do not cover {row.quarter}.", f"obligations/{index}/quarter"
            )
        hedge.required[row.quarter] = annual if row.peak_mw is None else row.peak_mw
    for index, quarter in enumerate(quarters):
        base, peak = _swaps(result, inputs, levels, index, quarter)
        highest = annual
        if inputs.cap_basis == "quarter":
            highest = _median_peak(result, levels.quarter_peaks[index], quarter)
        caps = greatest(inputs.cap_fraction * highest - base - peak, 0)
        if quarter in hedge.required:
            by_rule = result.step(f"Cap volume by the rule alone, {quarter}", caps, MW)
            short = greatest(hedge.required[quarter] - base - peak - by_rule, 0)
            label = f"Caps added for the obligation, {quarter}"
            hedge.top_ups[quarter] = result.figure(
                f"top_up/{quarter}", label, short, MW, symbol="Vo"
            )
            caps = by_rule + hedge.top_ups[quarter]
        cap = result.figure(
            f"volume/cap/{quarter}", f"Cap volume, {quarter}", caps, MW, symbol="Vc"
        )
        hedge.volumes[quarter] = {"base": base, "peak": peak, "cap": cap}
    return hedge


def _swaps(
    result: Result, inputs: WholesaleInputs, levels: Levels, index: int, quarter: str
) -> tuple[Quantity, Quantity]:
    base = result.found(
        f"Base volume, {quarter}",
        levels.off_peak(float(inputs.base_percentile))[index],
        MW,
        how="The base percentile of off-peak load in the quarter, over all demand sets.",
        name=f"volume/base/{quarter}",
        symbol="Vb",
    )
    wanted: Expr | int = 0
    share = inputs.peak_percentile
    if share is not None and np.isfinite(level := levels.peak(float(share))[index]):
        how = "The peak percentile of peak-period load in the quarter, over all demand sets."
        cover = result.found(f"Peak-period load to cover, {quarter}", level, MW, how=how)
        wanted = greatest(cover - base, 0)
    return base, result.figure(
        f"volume/peak/{quarter}", f"Peak volume, {quarter}", wanted, MW, symbol="Vp"
    )


def _median_peak(result: Result, value: float, span: str) -> Quantity:
    how = "The median, over the demand sets, of each set's highest load."
    return result.found(f"Median highest load in {span}", value, MW, how=how)
