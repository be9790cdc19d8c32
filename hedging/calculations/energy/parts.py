"""The costs that every class shares, and the networks' loss factors."""

from collections.abc import Iterable, Sequence

from hedging.calculations.energy.inputs import EnergyInputs
from hedging.calculations.energy.rows import LOSS_FACTOR, Certificate
from marketdata.calendar import show_date
from workings import Expr, Quantity, Result, constant, mean, round_half_up, total
from workings.result import Part
from workings.units import DOLLARS, MWH, PER_MWH, PERCENT


def rounded(inputs: EnergyInputs, value: Expr) -> Expr:
    return round_half_up(value, 2) if inputs.rounding == "cent" else value


def filled_table(
    result: Result, title: str, headings: Sequence[str], rows: Iterable[Sequence[Part]]
) -> None:
    """A table less its empty columns, such as last year's where none is given."""
    listed = list(rows)
    kept = [n for n in range(len(headings)) if any(row[n] is not None for row in listed)]
    result.table(title, [headings[n] for n in kept], [[row[n] for n in kept] for row in listed])


def renewable(result: Result, inputs: EnergyInputs) -> Quantity:
    return renewable_by_scheme(result, inputs)[0]


def renewable_by_scheme(
    result: Result, inputs: EnergyInputs
) -> tuple[Quantity, dict[str, Quantity]]:
    years: dict[str, list[Quantity]] = {}
    rows = []
    for row in inputs.certificates:
        share, name = _percentage(result, row), f"{row.scheme}, {row.year}"
        cost = result.step(f"Cost of {name}", share * row.price, PER_MWH)
        years.setdefault(row.scheme, []).append(cost)
        rows.append([name, row.target_mwh, row.liable_mwh, share, row.price, cost])
    headings = ["Scheme and year", "Target", "Liable energy", "Percentage", "Price", "Cost"]
    filled_table(result, "Certificate costs by year", headings, rows)
    covered = {n: sorted(r.year for r in inputs.certificates if r.scheme == n) for n in years}
    if len(set(map(tuple, covered.values()))) > 1:
        listed = "; ".join(f"{name}, {' and '.join(each)}" for name, each in covered.items())
        result.warn(f"The schemes are averaged over different years: {listed}.")
    schemes = {
        name: result.figure(
            f"scheme/{name}", f"Cost of {name}", rounded(inputs, mean(costs)), PER_MWH
        )
        for name, costs in years.items()
    }
    cost = result.figure(
        "renewable", "Renewable energy cost", total(schemes.values()), PER_MWH, symbol="R"
    )
    before = {row.scheme: row.cost for row in inputs.previous_schemes}
    last = None
    if before:
        last = result.step("Last year's renewable energy cost", total(before.values()), PER_MWH)
    filled_table(
        result,
        "Renewable energy schemes",
        ["Scheme", "Last year", "Cost"],
        [*([n, before.get(n), schemes.get(n)] for n in schemes | before), ["Total", last, cost]],
    )
    return cost, schemes


def _percentage(result: Result, row: Certificate) -> Quantity:
    if row.percentage is not None:
        return row.percentage
    assert row.target_mwh is not None and row.liable_mwh is not None
    return result.figure(
        f"percentage/{row.scheme}/{row.year}",
        f"Percentage from the target, {row.scheme}, {row.year}",
        row.target_mwh / row.liable_mwh,
        PERCENT,
    )


def fees(result: Result, inputs: EnergyInputs) -> tuple[Quantity, Quantity | None]:
    """This year's total, and last year's if any of it is given."""
    amounts = [row.amount for row in inputs.fees if row.amount is not None]
    amount = rounded(inputs, total([*amounts, *_connection_fees(result, inputs)]))
    cost, last = result.figure("fees", "Market fees", amount, PER_MWH), None
    if before := [row.previous for row in inputs.fees if row.previous is not None]:
        last = result.step("Last year's market fees", rounded(inputs, total(before)), PER_MWH)
    rows = [[row.fee, row.previous, row.per_connection, row.amount] for row in inputs.fees]
    headings = ["Fee", "Last year", "For each connection", "Cost"]
    filled_table(result, "Total of market fees", headings, [*rows, ["Total", last, None, cost]])
    return cost, last


def _connection_fees(result: Result, inputs: EnergyInputs) -> list[Quantity]:
    """What fees for each connection add to the cost of a MWh, if they are spread over energy."""
    weekly = [row.per_connection for row in inputs.fees if row.per_connection is not None]
    if not weekly:
        return []
    yearly = total(weekly) * constant(365, "days in a year") / constant(7, "days in a week")
    label = "Fees for each connection, a year"
    if inputs.connection_mwh is None:
        result.figure("connection_fees", label, yearly, DOLLARS)
        result.reading("Fees for each connection are not in the TEC. Add them to a supply charge.")
        return []
    spread = result.step(label, yearly, DOLLARS) / inputs.connection_mwh
    return [result.figure("spread_fees", "Fees for each connection, by energy", spread, PER_MWH)]


def ancillary(result: Result, inputs: EnergyInputs) -> Quantity:
    rate: Expr | None = inputs.ancillary
    if rate is None:
        weeks = inputs.latest_weeks()
        cost = result.step("Ancillary cost over 52 weeks", total(w.cost for w in weeks), DOLLARS)
        rate = cost / result.step("Energy over 52 weeks", total(w.energy_mwh for w in weeks), MWH)
        result.reading(f"Ancillary services are the 52 weeks from {show_date(weeks[0].week)}.")
    return result.figure("ancillary", "Ancillary services cost", rounded(inputs, rate), PER_MWH)


def rert(result: Result, inputs: EnergyInputs) -> Quantity:
    rate: Expr | None = inputs.rert
    if inputs.rert_cost is not None and inputs.rert_energy_mwh is not None:
        rate = inputs.rert_cost / inputs.rert_energy_mwh
    if rate is None:
        result.reading("No cost is given for the RERT, so none is included.")
    return result.figure(
        "rert", "Emergency reserves (RERT)", 0 if rate is None else rounded(inputs, rate), PER_MWH
    )


def network_factors(result: Result, inputs: EnergyInputs) -> dict[str, Quantity]:
    factors = {}
    for name in dict.fromkeys(row.network for row in inputs.connection_points):
        points = [row for row in inputs.connection_points if row.network == name]
        energy = result.step(f"Energy of {name}", total(row.energy_mwh for row in points), MWH)
        weighted = total(row.mlf * row.energy_mwh for row in points) / energy
        factors[name] = result.figure(
            f"mlf/{name}", f"Energy-weighted MLF, {name}", weighted, LOSS_FACTOR, symbol="MLF"
        )
    return factors
