"""The four cases side by side: system cost, solver slack, shortages and the provider's cost."""

from optimiser.system import CASES
from reserves.calculations.study.outcome import Outcome
from reserves.calculations.study.totals import CASE
from reserves.calculations.units import PART_HOURS
from workings import Quantity, Result, Series, Unit, greatest, total, when
from workings.units import MWH, PER_MWH, WHOLE_DOLLARS

SHOWN = CASES[::-1]
SHORT_OF = {
    "spinning": "Short of spinning reserve",
    "rejection": "Short of load rejection",
    "following_raise": "Short of following raise",
    "following_lower": "Short of following lower",
    "node_rule": "Node rule not met",
    "energy": "Load not served",
}
OVER_SAMPLES = "Summed over the study's half-hours and averaged over samples."
GAP = (
    "The cost of each exact day and its look-ahead, less the bound that the solver proved, summed "
    "over a sample's days. A sampled study scales up its exact days."
)


def _by_case(
    result: Result, outcome: Outcome, summed: str, label: str, unit: Unit, name: str = ""
) -> dict[str, Quantity]:
    values = outcome.mean(summed).sum(axis=-1)
    if summed.startswith(("short_", "unserved")):
        # A correction drawn from a few days can overshoot.
        values = values.clip(0)
    return {
        case.name: result.found(
            f"{label}, {case.label.lower()}",
            values[CASE[case.name]],
            unit,
            how=OVER_SAMPLES,
            name=f"{name}/{case.name}" if name else None,
        )
        for case in SHOWN
    }


def system_costs(result: Result, outcome: Outcome, *, with_gap: bool) -> None:
    columns = {
        "System cost": _by_case(
            result, outcome, "system_cost", "System cost", WHOLE_DOLLARS, "system_cost"
        )
    }
    if with_gap:
        gaps = columns["Optimality gap"] = {
            case.name: result.found(
                f"Optimality gap, {case.label.lower()}",
                outcome.mean("gap")[CASE[case.name]],
                WHOLE_DOLLARS,
                how=GAP,
                name=f"optimality_gap/{case.name}",
            )
            for case in SHOWN
        }
        gap = result.figure(
            "optimality_gap", "Optimality gap", greatest(*gaps.values()), WHOLE_DOLLARS
        )
        result.say("The optimality gap in any case's system cost is at most ", gap, ".")
    result.table(
        "System cost of each case",
        ["Case", *columns],
        [[case.label, *(column[case.name] for column in columns.values())] for case in SHOWN],
        note="Running, start and shortage costs, averaged over samples.",
    )


def shortages(result: Result, outcome: Outcome) -> None:
    rows = {
        label: _by_case(
            result, outcome, f"short_{what}", label, PART_HOURS, f"shortage_hours/{what}"
        )
        for what, label in SHORT_OF.items()
    }
    unserved = rows["Unserved energy"] = _by_case(
        result, outcome, "unserved", "Unserved energy", MWH._replace(places=1), "unserved_mwh"
    )
    result.table(
        "Shortages",
        ["Shortage", *(case.label for case in SHOWN)],
        [[label, *by_case.values()] for label, by_case in rows.items()],
        note="Averaged over samples.",
    )
    result.say(
        "With both reserves, spinning reserve is short for ", rows[SHORT_OF["spinning"]]["both"],
        " and load rejection for ", rows[SHORT_OF["rejection"]]["both"],
        ", and ", unserved["both"], " of load is not served.",
    )  # fmt: skip
    if any(quantity.value for quantity in rows[SHORT_OF["energy"]].values()):
        result.warn("Some load is not served, so the price cap sets some prices. Check the fleet.")
    if any(quantity.value for quantity in rows[SHORT_OF["node_rule"]].values()):
        result.warn("At times a node rule could not be met, as too few of its units could run.")


def cost_split(result: Result, outcome: Outcome) -> None:
    running = _by_case(result, outcome, "running_cost", "Provider's running cost", WHOLE_DOLLARS)
    starts = _by_case(result, outcome, "start_cost", "Provider's start cost", WHOLE_DOLLARS)
    output = _by_case(result, outcome, "output", "Provider's output", MWH)
    sales = _by_case(result, outcome, "forgone_sales", "Revenue forgone", WHOLE_DOLLARS)
    # Both branches of `when` are worked out, so the divisor has to be safe in each.
    divisor = when(output["none"].above(0), output["none"], 1)
    average = result.step("Provider's usual running cost", running["none"] / divisor, PER_MWH)
    labels = {"efficiency": "Efficiency", "starts": "Starts", "forgone_sales": "Forgone sales"}
    rows = {}
    for case in SHOWN[1:]:
        name, where = case.name, case.label.lower()
        saved = result.step(
            f"Running cost saved, {where}", average * (output["none"] - output[name]), WHOLE_DOLLARS
        )
        formulas = (
            running[name] - running["none"] + saved,
            starts[name] - starts["none"],
            sales[name] - saved,
        )
        parts = [
            result.figure(f"cost/{part}/{name}", f"{label}, {where}", formula, WHOLE_DOLLARS)
            for (part, label), formula in zip(labels.items(), formulas, strict=True)
        ]
        whole = result.figure(
            f"cost/{name}", f"Cost to the provider, {where}", total(parts), WHOLE_DOLLARS
        )
        rows[case.label] = [*parts, whole]
    note = (
        "Efficiency is the rise in running cost at the same output. Forgone sales are net of the "
        "running cost that they save, at the provider's average with neither reserve."
    )
    title = "What reserve costs the provider"
    headings = ["Case", *labels.values(), "Total"]
    result.table(title, headings, [[case, *row] for case, row in rows.items()], note=note)
    bars = [
        Series(label, rows, [row[index] for row in rows.values()], "bar")
        for index, label in enumerate(labels.values())
    ]
    result.chart(f"{title}, by cause", "Case", "Cost ($)", bars, stacked=True, places=0)
