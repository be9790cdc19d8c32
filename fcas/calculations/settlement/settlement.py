"""The settlement's figures, and what its page says."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

import numpy as np

from fcas.calculations.settlement import detail
from fcas.calculations.settlement.cover import BASES
from fcas.calculations.settlement.inputs import SettlementInputs
from fcas.calculations.settlement.intervals import LENGTH, Intervals
from fcas.calculations.settlement.lines import FLOATING, Amounts, statement, summed, week_amounts
from fcas.calculations.settlement.terms import Terms, terms_in_force
from fcas.calculations.settlement.totals import Totals, add_up
from fcas.calculations.settlement.traced import Traced, can_trace, show_intervals, trace
from fcas.calculations.units import FINE_MWH
from marketdata.calendar import show_date
from marketdata.formats.liabilities import SERVICES
from marketdata.series import list_gaps, show_stamp
from workings import Quantity, Result, absolute, total
from workings.result import Part
from workings.units import COUNT, DOLLARS


def calculate(inputs: SettlementInputs) -> Result:
    result = Result()
    intervals, live = inputs.settled, can_trace(inputs)
    terms, terms_of = terms_in_force(result, inputs, intervals, live=live)
    result.applies_to(region=inputs.region)
    totals = add_up(inputs, intervals, terms, terms_of)
    traced = trace(result, inputs, terms, terms_of) if live else []
    weeks = list(_weeks(result, totals, traced))

    fixed = result.figure("fixed", "Fixed payment", total(w.fixed for w in weeks), DOLLARS)
    variable = result.figure(
        "variable", "Variable payment", total(w.variable for w in weeks), DOLLARS
    )
    services = [
        result.figure(f"floating/{service}", label, total(w.floating[n] for w in weeks), DOLLARS)
        for n, (service, label) in enumerate(zip(SERVICES, FLOATING, strict=True))
    ]
    floating = result.figure("floating", "Floating payment", total(services), DOLLARS)
    net = result.figure("net", "Net amount", fixed + variable - floating, DOLLARS)
    payable = statement(result, weeks)
    result.headline(net)
    counts = (count for week in weeks for count in week.counts.values())
    count = result.figure("intervals", "Intervals settled", total(counts), COUNT)
    result.say(
        "The seller pays the buyer " if payable.value < 0 else "The buyer pays the seller ",
        result.step("Amount that changes hands", absolute(payable), DOLLARS),
        " for ", count, " five-minute intervals.",
    )  # fmt: skip
    _costs(result, totals, traced, [fixed, variable, *services, floating], net)
    _terms_table(result, terms, weeks, count)
    if live:
        show_intervals(result, traced)
    else:
        result.reading(
            "In the workbook, the sums over intervals and the caps that they were made at are "
            "values. Changing a cap, a ratio or an interval there moves nothing: change it in "
            "Gazettal."
        )
    _remarks(result, inputs, intervals, terms)
    result.arrays = detail.arrays_of(intervals, terms, terms_of, totals)
    detail.cost_chart(result, intervals, totals)
    return result


def _weeks(result: Result, totals: Totals, traced: list[Traced]) -> Iterator[Amounts]:
    remaining = iter(traced)
    for week in totals.weeks:
        count = sum(stretch.intervals for stretch in week.stretches)
        yield week_amounts(result, week, list(islice(remaining, count)))


def _spot_cost(result: Result, totals: Totals, traced: list[Traced]) -> Quantity:
    how = "The sum of each interval's liability after self provision × spot price ÷ 12."
    services = (
        summed(
            result,
            f"{words} cost at spot prices",
            [each.exposure[n] * each.price[n] for each in traced],
            sum((week.spot_cost[n] for week in totals.weeks), Decimal(0)),
            DOLLARS,
            how,
        )
        for n, words in enumerate(SERVICES.values())
    )
    return result.figure("spot_cost", "Cost without the contract", total(services), DOLLARS)


def _costs(
    result: Result, totals: Totals, traced: list[Traced], payments: list[Quantity], net: Quantity
) -> None:
    spot = _spot_cost(result, totals, traced)
    hedged = result.figure("hedged_cost", "Cost with the contract", spot + net, DOLLARS)
    result.say(
        "The services cost the buyer ", hedged, " with the contract, and ", spot, " without."
    )
    result.table(
        "Totals before rounding",
        ["Amount", "Total"],
        [[amount.label, amount] for amount in (*payments, net, spot, hedged)],
        "The buyer makes the fixed and variable payments, and receives the floating ones. A total "
        "here can differ by a cent from its column of the statement.",
    )


def _terms_table(
    result: Result, terms: list[Terms], weeks: list[Amounts], settled: Quantity
) -> None:
    rows: list[list[Part]] = []
    for name, cap, price, fixed in terms:
        under = [week for week in weeks if name in week.counts]
        count = result.step(f"Intervals, {name}", total(w.counts[name] for w in under), COUNT)
        energy = result.step(
            f"Contract quantity, {name}", total(w.energy[name] for w in under), FINE_MWH
        )
        rows.append([name[0].upper() + name[1:], cap, price, fixed, count, energy])
    rows.append(["Total", None, None, None, settled, None])
    headings = ["Cap", "Variable price", "Fixed payment an interval", "Intervals"]
    result.table("Terms applied", ["Terms", *headings, "Contract quantity"], rows)


def _remarks(
    result: Result, inputs: SettlementInputs, intervals: Intervals, terms: list[Terms]
) -> None:
    ends = intervals.ends
    result.reading(f"The variable price is paid on {BASES[inputs.quantity_basis].lower()}.")
    result.reading("Prices are for an hour, so each five-minute payment is divided by 12.")
    result.reading(
        "Self provision is what AEMO enabled the buyer's units for, in the physical run of an "
        "intervention."
        if inputs.unit_dispatch
        else "Where no self provision is given, there is taken to be none."
    )
    if inputs.caps or inputs.peak_cap_mw is not None:
        result.reading("An interval's fixed payment is in proportion to the cap then in force.")
    result.note(f"Settled from {show_stamp(ends[0] - LENGTH)} to {show_stamp(ends[-1])}.")
    if inputs.contract_ends and inputs.contract_ends == intervals.days[-1].item():
        result.note(
            f"The contract ends on {show_date(inputs.contract_ends)}: nothing settles after."
        )
    if any(each.fixed_per_interval.value < 0 for each in terms):
        result.warn("The fixed cost is below zero, so the fixed payment is a rebate.")
    if intervals.left_out:
        result.warn(
            "Intervals outside the statement's days or the contract's term are not settled: "
            f"{intervals.left_out:,} left out."
        )
    gaps = np.flatnonzero(np.diff(ends) > LENGTH)
    if len(gaps):
        spans = (f"{show_stamp(ends[gap])} to {show_stamp(ends[gap + 1] - LENGTH)}" for gap in gaps)
        result.warn(
            "No liability is given for these times, so nothing is settled for them, not even the "
            f"fixed payment: {'; '.join(list_gaps(spans, len(gaps)))}."
        )
