"""Contract volumes by the hedge rule. They are fixed for a quarter across all simulations."""

import numpy as np

from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.market import Market
from workings import Expr, Quantity, Refusal, Result, greatest
from workings.units import MW

# Volumes by quarter, then product.
Volumes = dict[str, dict[str, Quantity]]


def hedge_volumes(result: Result, inputs: WholesaleInputs, market: Market) -> Volumes:
    quarters = market.simulations.quarters
    for index, obligation in enumerate(inputs.obligations):
        if obligation.quarter not in quarters:
            raise Refusal(
                f"The simulations do not cover {obligation.quarter}.",
                f"obligations/{index}/quarter",
            )
    annual = _median_peak(result, market.load, "the year")
    required = {
        row.quarter: annual if row.peak_mw is None else row.peak_mw for row in inputs.obligations
    }
    volumes = {}
    for quarter, steps in quarters.items():
        load, in_peak = market.load[:, steps], market.peak[steps]
        base, peak = _swaps(result, inputs, quarter, load, in_peak)
        highest = annual if inputs.cap_basis == "year" else _median_peak(result, load, quarter)
        cover: list[Expr] = [inputs.cap_fraction * highest - base - peak]
        if quarter in required:
            cover.append(required[quarter] - base - peak)
        cap = result.figure(
            f"volume/cap/{quarter}", f"Cap volume, {quarter}", greatest(*cover, 0), MW, symbol="Vc"
        )
        volumes[quarter] = {"base": base, "peak": peak, "cap": cap}
    return volumes


def _swaps(
    result: Result, inputs: WholesaleInputs, quarter: str, load: Floats, in_peak: np.ndarray
) -> tuple[Quantity, Quantity]:
    base = result.found(
        f"Base volume, {quarter}",
        _percentile(load[:, ~in_peak], inputs.base_percentile),
        MW,
        how="The base percentile of off-peak load in the quarter, over all demand sets.",
        name=f"volume/base/{quarter}",
        symbol="Vb",
    )
    wanted: Expr | int = 0
    if inputs.peak_percentile is not None and in_peak.any():
        level = result.found(
            f"Peak-period load to cover, {quarter}",
            _percentile(load[:, in_peak], inputs.peak_percentile),
            MW,
            how="The peak percentile of peak-period load in the quarter, over all demand sets.",
        )
        wanted = greatest(level - base, 0)
    return base, result.figure(
        f"volume/peak/{quarter}", f"Peak volume, {quarter}", wanted, MW, symbol="Vp"
    )


def _percentile(load: Floats, share: Quantity) -> float:
    return float(np.quantile(load.astype(np.float64), float(share)))


def _median_peak(result: Result, load: Floats, span: str) -> Quantity:
    return result.found(
        f"Median highest load in {span}",
        np.median(load.max(axis=1).astype(np.float64)),
        MW,
        how="The median, over the demand sets, of each set's highest load.",
    )
