"""The charge that a revenue cap sets, and the test that it recovers no more than is allowed."""

from collections.abc import Sequence

from pricing.calculations import terms
from pricing.calculations.revenue_cap.inputs import CapYear, RevenueCapInputs
from pricing.calculations.revenue_cap.showing import Allowance
from workings import Quantity, Result
from workings.units import DOLLARS

HEADINGS = ["Year", "Charge", "Volume", "Revenue at the charge", "Allowed", "Margin", "Result"]


def charge(result: Result, row: CapYear, tar: Quantity, places: int | None) -> Quantity | None:
    if row.set_charge is None:
        return terms.charge(result, row.year, tar, row.volume_kwh, places)
    unit = terms.PER_KWH.fitted(row.set_charge.value)
    name, label = f"charge/{row.year}", f"Charge, {row.year}"
    return result.figure(name, label, row.set_charge, unit, symbol="p", year=row.year)


def test(result: Result, inputs: RevenueCapInputs, allowances: Sequence[Allowance]) -> None:
    places, rows = inputs.charge_places, []
    for each in allowances:
        year, volume = each.row.year, each.row.volume_kwh
        if (
            each.charge is None
            or volume is None
            or (places is None and each.row.set_charge is None)
        ):
            continue
        raised = result.figure(
            f"recovered/{year}", f"Revenue at the charge, {year}", each.charge * volume, DOLLARS,
            year=year,
        )  # fmt: skip
        margin = result.step(f"Margin, {year}", each.tar - raised, DOLLARS)
        label = f"The charge is within the cap, {year}"
        check = result.check(f"charge_within_cap/{year}", label, raised.at_most(each.tar))
        rows.append([year, each.charge, volume, raised, each.tar, margin, check])
        if year == inputs.decided:
            result.say("At the forecast volume the charge recovers ", raised, ".")
    if rows:
        result.table("The charge against the cap, in nominal dollars", HEADINGS, rows)
    if rows and places is not None:
        result.reading(f"A calculated charge is rounded down to {places} decimal places.")
