"""What the strategy search found, how far to trust it, and the offer to take it up."""

from dataclasses import dataclass

import numpy as np

from hedging.calculations.contracts import PRODUCTS
from hedging.calculations.simulations import Floats
from hedging.calculations.wholesale import charts, search
from hedging.calculations.wholesale.inputs import WholesaleInputs
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.market import Market
from hedging.calculations.wholesale.optimum import least_tail_mean, tail_mean
from hedging.calculations.wholesale.rows import WHOLE_PERCENT
from hedging.calculations.wholesale.search import Costs
from workings import Quantity, Result
from workings.units import COUNT, MW, PER_MWH

PARAMETERS = {
    "base_percentile": "Base percentile",
    "peak_percentile": "Peak percentile",
    "cap_fraction": "Cap cover",
}
# Each strategy's label, and the start of its figures' names.
STRATEGIES = {"Rule in force": "current", "Best rule": "best", "Free volumes": "reference"}
# A rule must save half a cent to displace the one in force.
LEAST_SAVING = 0.005


@dataclass
class Search:
    """The first rule is the one in force."""

    rules: Floats
    strategies: Floats
    wecs: Floats
    best: int
    reference: Floats

    def contenders(self) -> dict[str, Floats]:
        volumes = self.strategies[0], self.strategies[self.best], self.reference
        return dict(zip(STRATEGIES, volumes, strict=True))


def run_search(inputs: WholesaleInputs, market: Market, levels: Levels, costs: Costs) -> Search:
    share = float(inputs.percentile)
    quarters, others = list(market.simulations.quarters), search.grid(*search.STEPS[inputs.search])
    rules = np.vstack([search.rule_in_force(inputs), others])
    if not any("peak" in market.prices[quarter] for quarter in quarters):
        rules[0, 1] = np.nan
        rules = rules[np.isnan(rules[:, 1])]
    required, fixed = (
        search.required_cover(inputs, quarters, levels),
        search.held_fixed(inputs, quarters),
    )
    strategies = search.strategies(rules, levels, inputs.cap_basis, required, fixed)
    wecs = costs.percentiles(strategies, share)
    best = int(wecs.argmin()) if wecs[0] - wecs.min() >= LEAST_SAVING else 0
    return Search(
        rules, strategies, wecs, best, least_tail_mean(costs, share, strategies, required)
    )


def advise(
    result: Result, inputs: WholesaleInputs, market: Market, levels: Levels, costs: Costs
) -> None:
    found, share = run_search(inputs, market, levels, costs), float(inputs.percentile)
    how = "Each combination of the three parameters, and the rule in force."
    count = result.found("Rules tried", len(found.rules), COUNT, how=how, name="search/rules")
    wec = _compare(result, found, costs, share)
    result.say("The lowest WEC among ", count, " hedge rules is ", wec, ".")
    rule = _best_rule(result, inputs, found.rules[found.best])
    _volumes(result, list(market.simulations.quarters), found)
    marked = {name: costs.hedged(volumes) for name, volumes in found.contenders().items()}
    charts.cost_against_risk(result, costs.means(found.strategies), found.wecs, marked, share)
    saving = _out_of_sample(result, inputs, market, costs)
    if found.best:
        _suggest(result, rule, wec, saving, _rests_on_peak_prices(found, costs))


def _rests_on_peak_prices(found: Search, costs: Costs) -> bool:
    """Whether half the saving is the expected gain on peak contracts, which are not fitted."""
    change = found.strategies[found.best] - found.strategies[0]
    expected = change * costs.per_mw.mean(axis=1).reshape(change.shape)
    saving = found.wecs[0] - found.wecs[found.best]
    return bool(-expected[PRODUCTS.index("peak")].sum() > saving / 2)


def _compare(result: Result, found: Search, costs: Costs, share: float) -> Quantity:
    """Tabulate the strategies, and return the best rule's WEC."""
    rows = {}
    for name, volumes in found.contenders().items():
        hedged, how = costs.hedged(volumes), "Over the hedged cost of every simulation."
        measures = [
            ("wec", "WEC", np.quantile(hedged, share)),
            ("mean", "mean cost", hedged.mean()),
            ("tail_mean", "tail mean", tail_mean(hedged, share)),
            ("deviation", "standard deviation", hedged.std()),
        ]
        rows[name] = [
            result.found(
                f"{name}, {label}", value, PER_MWH, how=how, name=f"search/{STRATEGIES[name]}/{key}"
            )
            for key, label, value in measures
        ]
    result.table(
        "Strategies compared",
        ["Strategy", "WEC", "Mean cost", "Tail mean", "Standard deviation"],
        [[name, *cells] for name, cells in rows.items()],
        note="The tail mean is the mean of the costs beyond the WEC's percentile. Free volumes "
        "follow no rule: they are solved for the least tail mean, as a reference.",
    )
    return rows["Best rule"][0]


def _best_rule(result: Result, inputs: WholesaleInputs, rule: Floats) -> dict[str, Quantity | None]:
    best: dict[str, Quantity | None] = {}
    rows = []
    for (name, label), value in zip(PARAMETERS.items(), rule, strict=True):
        # No peak contracts show as 0, since a blank would be seen where the figure is withheld.
        share = result.found(
            f"Best {label.lower()}",
            np.nan_to_num(value),
            WHOLE_PERCENT,
            how="Of the rule with the lowest WEC.",
            name=f"search/best/{name}",
        )
        best[name] = None if np.isnan(value) else share
        rows.append([label, getattr(inputs, name), share])
    note = "A best peak percentile of 0 stands for no peak contracts."
    result.table("The best rule", ["Parameter", "In force", "Best"], rows, note=note)
    return best


def _volumes(result: Result, quarters: list[str], found: Search) -> None:
    rows = []
    for name, volumes in list(found.contenders().items())[1:]:
        for quarter, column in zip(quarters, volumes.T, strict=True):
            cells = [
                result.found(f"{name}, {product} volume, {quarter}", mw, MW, how="From the search.")
                for product, mw in zip(PRODUCTS, column, strict=True)
            ]
            rows.append([f"{name}, {quarter}", *cells])
    headings = ["Strategy and quarter", *(product.capitalize() for product in PRODUCTS)]
    result.table("Volumes of the other strategies", headings, rows)


def _out_of_sample(
    result: Result, inputs: WholesaleInputs, market: Market, costs: Costs
) -> Quantity | None:
    """Search again on every other demand set, and cost the winners on the rest."""
    if len(market.load) < 2:
        result.warn("With one demand set, the search cannot be checked on others.")
        return None
    seen = market.simulations.load_row % 2 == 0
    found = run_search(inputs, market, inputs.levels(slice(0, None, 2)), costs.among(seen))
    rows = {}
    for name, volumes in found.contenders().items():
        rows[name] = [
            result.found(
                f"{name}, WEC {where.replace('_', ' ')}",
                np.quantile(costs.hedged(volumes)[simulations], float(inputs.percentile)),
                PER_MWH,
                how="With volumes that were chosen on the first, third and further odd "
                "demand sets.",
                name=f"search/{STRATEGIES[name]}/{where}",
            )
            for where, simulations in [("in_sample", seen), ("out_of_sample", ~seen)]
        ]
    result.table(
        "Out-of-sample check",
        ["Strategy", "WEC on the sets it was chosen on", "WEC on the other sets"],
        [[name, *cells] for name, cells in rows.items()],
        note="The search is run again on half of the demand sets, so its winner may differ.",
    )
    saving = rows["Rule in force"][1] - rows["Best rule"][1]
    return result.figure("search/saving", "Best rule's saving out of sample", saving, PER_MWH)


def _suggest(
    result: Result,
    rule: dict[str, Quantity | None],
    wec: Quantity,
    saving: Quantity | None,
    doubtful: bool,
) -> None:
    base, peak, cap = rule.values()
    peaks = "no peak contracts" if peak is None else f"a peak percentile of {peak}"
    text = f"A base percentile of {base}, {peaks} and cap cover of {cap} give a WEC of {wec}."
    if saving is not None and saving.value > 0:
        text += f" On demand sets that it had not seen, the search saved {saving}."
    elif saving is not None:
        text += (
            " On demand sets that it had not seen the search saved nothing, so this may be chance."
        )
    if doubtful:
        text += (
            " Take care: much of the saving comes from simulated peak prices that differ from the "
            "peak futures, and the market may not bear that out."
        )
    changes = {name: None if share is None else str(share.value) for name, share in rule.items()}
    result.suggest("best-rule", "Use this strategy", text, changes)
