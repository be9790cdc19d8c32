"""The price, a quote, and the tables that set them out."""

from fcas.calculations.corrections import PROXY_REGION
from fcas.calculations.price.costs import Costs, opportunity_costs
from fcas.calculations.price.inputs import PriceInputs
from fcas.calculations.price.quote import fixed_share, variable_cost
from fcas.calculations.price.sensitivity import sensitivities
from fcas.calculations.units import MW_PER_MW
from workings import Quantity, Result, total
from workings.units import WHOLE_DOLLARS


def calculate(inputs: PriceInputs) -> Result:
    result = Result()
    costs = opportunity_costs(result, inputs)
    result.headline(costs.variable_price, costs.fixed_annual)
    result.say(
        "The safety-net price is ", costs.variable_price, " of 6 second raise, with a fixed "
        "cost of ",
        costs.fixed_annual, " a year that buyers share by their caps.",
    )  # fmt: skip
    result.reading("The 60 second and 5 minute services come with 6 second raise at no extra cost.")
    if costs.fixed_annual.value < 0:
        result.warn("The fixed foregone power is below zero, so the fixed cost is a rebate.")
    quoted = _quote(result, inputs, costs)
    result.table(
        "Price",
        ["Part", "Amount"],
        [[q.label, q] for q in (costs.variable_price, costs.fixed_annual, *quoted)],
    )
    _provision_table(result, inputs, costs)
    _cost_tables(result, costs)
    sensitivities(result, inputs, costs)
    if (
        inputs.energy_price.scope.region
        and PROXY_REGION.name not in inputs.surroundings.uncorrected
    ):
        # Victoria's futures stand in for Tasmania's, and do not make this a Victorian price.
        linked = result.record.nodes["input/energy_price"]
        linked.scope = linked.scope._replace(region="")
    result.tie(row.time_share for row in inputs.provision)
    for rows in inputs.regimes().values():
        # A station that provides alone provides the whole requirement.
        result.tie([row.mw for row in rows] + ([] if rows[1:] else [inputs.requirement_mw]))
    return result


def _quote(result: Result, inputs: PriceInputs, costs: Costs) -> list[Quantity]:
    cap, system, liability = (
        inputs.cap_mw,
        inputs.system_requirement_mw,
        inputs.average_liability_mw,
    )
    parts = []
    if cap is not None and system is not None:
        share = fixed_share(costs.fixed_annual, cap, system)
        parts.append(result.figure("contract_fixed", "Buyer's fixed cost", share, WHOLE_DOLLARS))
        if cap.value > system.value:
            result.warn(
                "The cap is above the system requirement: this buyer overpays the fixed cost."
            )
    if liability is not None:
        cost = variable_cost(liability, costs.variable_price, inputs.hours)
        parts.append(
            result.figure("contract_variable", "Buyer's variable cost", cost, WHOLE_DOLLARS)
        )
    if cap is not None and liability is not None:
        whole = result.figure("contract_total", "Buyer's annual cost", total(parts), WHOLE_DOLLARS)
        parts.append(whole)
        result.say(
            "With a cap of ", cap, " and an average liability of ", liability, ", a buyer pays ",
            whole, " a year.",
        )  # fmt: skip
        if liability.value > cap.value:
            result.warn("The average liability is above the cap, and only the cap can be hedged.")
    return parts


def _provision_table(result: Result, inputs: PriceInputs, costs: Costs) -> None:
    names = [station.row.station for station in costs.stations]
    rows = [
        [regime, rows[0].time_share, *map({row.station: row.mw for row in rows}.get, names)]
        for regime, rows in inputs.regimes().items()
    ]
    average = ["Weighted average", None, *(station.average_mw for station in costs.stations)]
    result.table(
        "Average provision of 6 second raise", ["Regime", "Time share", *names], [*rows, average]
    )


def _cost_tables(result: Result, costs: Costs) -> None:
    stations, value = costs.stations, costs.value
    portfolio = result.step(
        "Foregone power per MW of the requirement", total(s.portfolio for s in stations), MW_PER_MW
    )
    result.table(
        "Foregone generation for each MW provided",
        ["Station", "For the station's own provision", "For the whole requirement"],
        [
            *([s.row.station, s.row.foregone_per_mw, s.portfolio] for s in stations),
            ["Total", None, portfolio],
        ],
    )
    foregone = ["Station", "Foregone after environmental flows", "Value of foregone generation"]
    result.table(
        "Variable opportunity cost",
        [*foregone, "Variable price"],
        [
            *([s.row.station, s.loss, value, s.price] for s in stations),
            ["Total", costs.loss, None, costs.variable_price],
        ],
    )
    result.table(
        "Fixed opportunity cost",
        [*foregone, "Hourly cost", "Annual cost"],
        [
            *([s.row.station, s.fixed_loss, value, s.per_hour, s.annual] for s in stations),
            ["Total", costs.fixed_loss, None, costs.fixed_per_hour, costs.fixed_annual],
        ],
    )
