"""Which revenues and rates a revenue cap's account needs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pricing.calculations import ledger, period
from workings import Problem

if TYPE_CHECKING:
    from pricing.calculations.revenue_cap.inputs import RevenueCapInputs


def account_problems(inputs: "RevenueCapInputs") -> Iterator[Problem]:
    tables: dict[str, list[Any]] = {"open_years": inputs.open_years, "years": inputs.years}
    rows = {f"{name}/{n}": row for name, table in tables.items() for n, row in enumerate(table)}
    if inputs.account == "none":
        given = [f"{p}/actual_revenue" for p, row in rows.items() if row.actual_revenue is not None]
        given += ["opening_balance"] if inputs.opening_balance.value else []
        yield from (
            Problem(path, "There is no account. Choose one, or clear this.") for path in given
        )
        return
    last = max((row.year for row in rows.values() if row.actual_revenue is not None), default="")
    # A banded account may wait for its revenue. The others would set this year's prices wrongly.
    awaited = "" if inputs.is_banded else period.later(inputs.decided, -inputs.lag)
    for path, row in rows.items():
        if row.actual_revenue is None and row.year <= awaited:
            what = "An estimate" if _is_estimate(inputs, row.year) else "The actual revenue"
            message = f"{what} for {row.year} is needed for the true-up of {inputs.decided}."
            yield Problem(f"{path}/actual_revenue", message)
        elif row.actual_revenue is None and row.year < last:
            message = f"This is needed, since the account runs on to {last}."
            yield Problem(f"{path}/actual_revenue", message)
        unrated = row.wacc is None and getattr(row, "real_wacc", None) is None
        if unrated and (balance := _earning(inputs, path, row.year, max(last, awaited))):
            yield Problem(f"{path}/wacc", f"This is needed for interest on {balance}.")
        if getattr(row, "decided_true_up", None) is not None and (
            inputs.account != "mid-year" or row.year >= inputs.decided
        ):
            yield _misplaced_true_up(inputs, path, row.year)


def _misplaced_true_up(inputs: "RevenueCapInputs", path: str, year: str) -> Problem:
    wanted = period.version_year(inputs, inputs.years)
    # Just after rolling forward it is in the right year, and only the new year's CPI is missing.
    if inputs.account == "mid-year" and not inputs.decision_year and wanted and year < wanted:
        message = f"Add the index numbers for {wanted}, or give that year its own CPI change."
        return Problem("cpi", message)
    message = "Only an earlier year of a mid-year account takes this. Clear it."
    return Problem(f"{path}/decided_true_up", message)


def _is_estimate(inputs: "RevenueCapInputs", year: str) -> bool:
    return ledger.standing(year, inputs.decided) == "estimate"


def _earning(inputs: "RevenueCapInputs", path: str, year: str, last: str) -> str:
    """Words for the balance that earns this year's WACC, if any. `last` is the last to close."""
    first = min(row.year for row in [*inputs.open_years, *inputs.years])
    if year == first > last:
        opens = inputs.account == "mid-year" and "opening_balance" in inputs.model_fields_set
        return "the opening balance" if opens else ""
    # In a banded account, a period's final year earns its own WACC and not the next period's.
    follows = period.later(year, -1) == last and not (inputs.is_banded and path == "years/0")
    return f"the balance of {min(year, last)}" if year <= last or follows else ""
