"""Contract volumes, by the hedge rule or as typed. They hold for a quarter in all simulations."""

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
    _check_quarters(inputs, quarters)
    hedge, annual = Hedge(), _median_peak(result, levels.annual_peak, "the year")
    obligations = {row.quarter: row.peak_mw for row in inputs.obligations}
    for index, quarter in enumerate(quarters):
        base, peak = _swaps(result, inputs, levels, index, quarter)
        peaks = {"year": annual}
        if "quarter" in (inputs.cap_basis, inputs.obligation_basis):
            peaks["quarter"] = _median_peak(result, levels.quarter_peaks[index], quarter)
        share, caps = inputs.sizing(quarter, "cap")
        if caps is None:
            assert share is not None
            caps = greatest(share * peaks[inputs.cap_basis] - base - peak, 0)
        if quarter in obligations:
            given = obligations[quarter]
            required = peaks[inputs.obligation_basis or "year"] if given is None else given
            by_rule = result.step(f"Cap volume by the rule alone, {quarter}", caps, MW)
            short = greatest(required - base - peak - by_rule, 0)
            label = f"Caps added for the obligation, {quarter}"
            top_up = result.figure(f"top_up/{quarter}", label, short, MW, symbol="Vo")
            hedge.required[quarter], hedge.top_ups[quarter] = required, top_up
            caps = by_rule + top_up
        cap = result.figure(
            f"volume/cap/{quarter}", f"Cap volume, {quarter}", caps, MW, symbol="Vc"
        )
        hedge.volumes[quarter] = {"base": base, "peak": peak, "cap": cap}
    return hedge


def _check_quarters(inputs: WholesaleInputs, quarters: list[str]) -> None:
    for table in ("obligations", "quarters"):
        for index, row in enumerate(getattr(inputs, table)):
            if row.quarter not in quarters:
                message = f"The simulations do not cover {row.quarter}."
                raise Refusal(message, f"{table}/{index}/quarter")
    for index, row in enumerate(inputs.quarters):
        wanted = row.peak_percentile is not None or (row.peak_mw is not None and row.peak_mw.value)
        if wanted and "peak" not in inputs.market.prices[row.quarter]:
            column = "peak_percentile" if row.peak_mw is None else "peak_mw"
            message = f"There is no peak price for {row.quarter}, so no peak contract can be held."
            raise Refusal(message, f"quarters/{index}/{column}")


def _swaps(
    result: Result, inputs: WholesaleInputs, levels: Levels, index: int, quarter: str
) -> tuple[Quantity, Quantity]:
    name, label = f"volume/base/{quarter}", f"Base volume, {quarter}"
    share, typed = inputs.sizing(quarter, "base")
    if typed is not None:
        base = result.figure(name, label, typed, MW, symbol="Vb")
    else:
        assert share is not None
        hours = "load in all hours" if inputs.base_hours == "all" else "off-peak load"
        how = f"The base percentile of {hours} in the quarter, over all demand sets."
        level = levels.base(float(share))[index]
        base = result.found(label, level, MW, how=how, name=name, symbol="Vb")
    share, typed = inputs.sizing(quarter, "peak")
    wanted: Expr | int = 0 if typed is None else typed
    if (
        typed is None
        and share is not None
        and np.isfinite(level := levels.peak(float(share))[index])
    ):
        how = "The peak percentile of peak-period load in the quarter, over all demand sets."
        cover = result.found(f"Peak-period load to cover, {quarter}", level, MW, how=how)
        wanted = greatest(cover - base, 0)
    return base, result.figure(
        f"volume/peak/{quarter}", f"Peak volume, {quarter}", wanted, MW, symbol="Vp"
    )


def _median_peak(result: Result, value: float, span: str) -> Quantity:
    how = "The median, over the demand sets, of each set's highest load."
    return result.found(f"Median highest load in {span}", value, MW, how=how)
