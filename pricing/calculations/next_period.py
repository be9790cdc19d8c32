"""The next regulatory period's raw inputs, once this one's last year has been decided.

Costs, rates and revenue are the new period's own, and are left blank. A `Ref` carries a number
over from this period's result.
"""

from collections.abc import Sequence
from typing import Any

from determinations.core.calculating.prices import input_rows
from determinations.core.inputs.links import Raw
from marketdata.years import Year
from pricing.calculations import carried, rolling
from pricing.calculations.revenue_cap.inputs import ACCOUNTS
from workings.record import Cell, Record, Ref

# Options and standing data, which outlast a period.
SMOOTHING_KEPT = ("anchor", "basis", "annual_update", "charge_places")
CAP_KEPT = ("cpi", "cpi_method", "forecast_cpi", "threshold", "account", "charge_places")


def smoothing(raw: Raw, record: Record) -> Raw:
    years = _following(years_of(record, "smoothed"))
    inputs = _kept(raw, *SMOOTHING_KEPT) | _blank(years) | _links(raw, "inflation")
    return inputs | _linked_tables(record, "years")


def revenue_cap(raw: Raw, record: Record) -> Raw:
    ended = years_of(record, "tar")
    years = _following(ended)
    inputs = _kept(raw, *CAP_KEPT) | _linked_tables(record, "x_factors") | _blank(years)
    for name, link in _links(raw, "first_year_revenue", "x").items():
        inputs[name] = link | {"figure": link["figure"].replace(ended[0], years[0])}
    account = given(record, "account")
    if account == ACCOUNTS["two-years"]:
        return inputs | _two_year_account(record, ended[-1])
    for row in inputs["years"]:
        row |= _if_published(record, "carried_true_up", f"figure/carried_true_up/{row['year']}")
    if account == ACCOUNTS["none"]:
        return inputs
    if account == ACCOUNTS["mid-year"]:
        return inputs | _running_account(record, ended[-1])
    return inputs | _banded_account(record, ended)


def _banded_account(record: Record, ended: Sequence[Year]) -> Raw:
    """The years that still await their revenue are opened again, on the balance before them."""
    closed = years_of(record, "closing_balance")
    waiting = set(ended) - set(closed)
    rows = [row for row in _account_rows(record, "tar") if row["year"] in waiting]
    return ({"open_years": rows} if rows else {}) | {"opening_balance": _balance(record, closed)}


def _two_year_account(record: Record, last: Year) -> Raw:
    """The last two years are opened again, even if they were closed on estimates."""
    closed = [year for year in years_of(record, "closing_balance") if year < last.later(-1)]
    rows = [row for row in _account_rows(record, "tar") if row["year"] not in closed]
    # The opening balance is returned with the first year that closes.
    return {"open_years": rows} | ({} if closed else {"opening_balance": _balance(record, closed)})


def _running_account(record: Record, last: Year) -> Raw:
    """The last year was a forecast and the one before an estimate, so both are opened again."""
    rows = _account_rows(record, "cost")[-2:]
    before = f"figure/closing_balance/{last.later(-len(rows))}"
    opening = before if before in record.nodes else record.input_node("opening_balance")
    return {"open_years": rows, "opening_balance": Ref(opening)}


def _account_rows(record: Record, allowed: str) -> list[Raw]:
    """Each year of the account as an open year. `allowed` names what its revenue is set against."""
    rows = []
    for table in ("open_years", "years"):
        for row in input_rows(record, table):
            year = str(row["year"])
            amount = row.get("allowed_revenue") or Ref(f"figure/{allowed}/{year}")
            wacc = (
                {"wacc": row["wacc"]}
                if row.get("wacc")
                else _if_published(record, "wacc", f"figure/wacc/{year}")
            )
            rows.append({"year": year, "allowed_revenue": amount} | wacc)
    return rows


def average_cap(raw: Raw, record: Record) -> Raw:
    return _kept(raw, *CAP_KEPT) | _blank(_following(years_of(record, "average_cap")))


def cost_of_capital(raw: Raw, record: Record) -> Raw:
    """The trailing average runs on. The market's rates, and the period's end, are set afresh."""
    instrument = ("equity_beta", "market_risk_premium", "gearing")
    inputs = _kept(rolling.cost_of_capital(raw), *instrument, "debt", "decision_year")
    return carried.remember(inputs, carried.typed([inputs], *instrument))


def building_blocks(raw: Raw, record: Record) -> Raw:
    """Opening values are not this period's forecast closing ones: they roll on actual capex."""
    ended = years_of(record, "revenue")
    inputs = _kept(raw, "gearing", "tax_rate", "gamma") | _links(raw, "inflation")
    inputs |= _blank(_following(ended)) | _linked_tables(record, "rates")
    lasting = ("asset_class", "standard_life", "tax_life", "tax_method")
    classes = [{c: row[c] for c in lasting if row.get(c)} for row in input_rows(record, "assets")]
    inputs |= {"assets": classes, "capex": [{}]} | _linked_tables(record, "assets")
    inputs["opening_tax_loss"] = Ref(f"figure/tax_loss/{ended[-1]}")
    return carried.remember(inputs, carried.typed([inputs], "gearing", "gamma"))


def asset_base(raw: Raw, record: Record) -> Raw:
    """The period that has just ended, opening where the last roll forward closed."""
    closed, until = years_of(record, "closing_rab")[-1], Year(record.last_year)
    years = [closed.later(count) for count in range(1, until.start - closed.start + 1)]
    if not years:
        return rolling.whole_period(raw)
    inputs: Raw = _kept(raw, "depreciation") | _blank(years) | {"capex": [{}]}
    return inputs | {
        "assets": [dict(row) for row in record.offers["assets"]],
        "used_until": str(until.later(len(years))),
        "decision_year": str(until.later()),
    }


def _kept(raw: Raw, *names: str) -> Raw:
    return {name: raw[name] for name in names if name in raw}


def _links(raw: Raw, *names: str) -> Raw:
    return {name: raw[name] for name in names if isinstance(raw.get(name), dict)}


def _linked_tables(record: Record, name: str) -> Raw:
    """A table that follows another component into its next period."""
    linked = (entry for entry in record.inputs if entry.name == name and entry.component)
    return {entry.name: {"from": entry.component} for entry in linked}


def _blank(years: Sequence[str]) -> Raw:
    return {"years": [{"year": str(year)} for year in years], "decision_year": str(years[0])}


def _balance(record: Record, closed: Sequence[str]) -> Ref:
    """What the last year to be closed carried forward, or what the account opened with."""
    if not closed:
        return Ref(record.input_node("opening_balance"))
    label = f"Carried forward, {closed[-1]}"
    return Ref(next(name for name, node in record.nodes.items() if node.label == label))


def given(record: Record, name: str) -> Cell:
    """An input as it was published, with a choice as its label."""
    return next((entry.cell for entry in record.inputs if entry.name == name), "")


def years_of(record: Record, figure: str) -> list[Year]:
    """The years for which a result has this figure."""
    names = (name.partition("/") for name in record.figures)
    return [Year(year) for name, _, year in names if name == figure and year]


def _following(years: list[Year]) -> list[str]:
    return [str(year.later(len(years))) for year in years]


def _if_published(record: Record, column: str, node: str) -> dict[str, Any]:
    return {column: Ref(node)} if node in record.nodes else {}
