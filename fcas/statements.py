"""Issuing a statement: a determination whose one component carries the contract's terms."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from determinations import editing, editions
from determinations.core.edition import ComponentEdition
from determinations.core.file import DeterminationFile
from determinations.core.flat import inputs_digest
from determinations.core.links import Raw
from determinations.core.model import specs_of
from determinations.models import Version
from determinations.publishing import NotNow
from determinations.runs import scheduling
from fcas.calculations.days import DAY, show_days
from fcas.calculations.settlement.cover import Cover
from fcas.calculations.settlement.inputs import SettlementInputs
from fcas.contracts import terms_of
from fcas.declarations import held, log
from fcas.inputs import StatementInputs, read
from fcas.models import Contract, SafetyNetSettlement, Statement
from fcas.prices import Price, price_of
from marketdata.calendar import REGIONS, quarters_between, show_date
from workings import Problem, Refusal
from workings.record import Node
from workings.units import plain

KEY = "settlement"
DATA = ("intervals", "dispatch_prices")
BUYERS_OWN = ["intervals", "cap_mw", "peak_cap_mw", "caps", "system_requirement_mw"]


def _prices(contract: Contract, first: date, last: date) -> list[Price]:
    """The prices of the days that the contract settles between these two."""
    first, last = max(first, contract.first_day), min(last, contract.ends)
    if first > last:
        raise Refusal(
            f"The contract starts on {show_date(contract.first_day)} and ends on "
            f"{show_date(contract.ends)}. Nothing settles outside those days.",
            "first_day",
        )
    unpriced = contract.declaration.next_period()
    if unpriced and unpriced[0] <= last:
        raise Refusal(
            f"There is no price yet for {show_days(*unpriced)}. Reprice for that period first.",
            "last_day",
        )
    periods = contract.declaration.periods.all()
    return [price_of(p) for p in periods if p.first_day <= last and p.last_day >= first]


def _period_row(price: Price) -> Raw:
    assert price.period
    days = {"first_day": str(price.period.first_day), "last_day": str(price.period.last_day)}
    return days | {name: plain(value) for name, value in price.terms().items()}


def terms_between(contract: Contract, first: date, last: date) -> Raw:
    """A settlement's inputs, less its data. Only what bears on these days is in them."""
    stored, quarters = terms_of(contract), quarters_between(first, last + DAY)
    terms = {n: stored[n] for n in (*specs_of(Cover), "system_requirement_mw") if n in stored} | {
        "caps": [row for row in stored["caps"] if row["quarter"] in quarters],
        "region": contract.declaration.region,
        "first_day": str(first),
        "last_day": str(last),
        "contract_starts": str(contract.first_day) if contract.first_day > first else None,
        "contract_ends": str(contract.ends) if contract.ends < last else None,
        "pricing_periods": [_period_row(price) for price in _prices(contract, first, last)],
    }
    return {name: value for name, value in terms.items() if value}


def _file(contract: Contract, first: date, last: date, data: Raw) -> DeterminationFile:
    declaration = contract.declaration
    component = {
        "key": KEY,
        "kind": SafetyNetSettlement.declares.name,
        "title": "Settlement statement",
        "inputs": terms_between(contract, first, last) | data,
        "sources": {
            f"pricing_periods/{index}": price.source
            for index, price in enumerate(_prices(contract, first, last))
        },
        "confidential": BUYERS_OWN,
    }
    return DeterminationFile.model_validate(
        {
            "title": f"FCAS statement for {contract.buyer[:140]}, {show_days(first, last)}",
            "note": f"Settles the safety-net contract sold by {declaration.seller}.",
            "jurisdiction": REGIONS[declaration.region],
            "components": [component],
        }
    )


def issue(contract: Contract, raw: Any, user: User) -> Statement:
    given = read(StatementInputs, raw)
    first, last = given.first_day, given.last_day
    data = {name: raw[name] for name in DATA if raw.get(name)}
    with held(contract.declaration) as declaration:
        contract = declaration.contracts.get(pk=contract.pk)
        standing = contract.statements.filter(withdrawn=False)
        if clash := standing.filter(first_day__lte=last, last_day__gte=first).first():
            message = (
                f"The statement for {clash.days} settles some of these days. Withdraw it first."
            )
            raise Refusal(message, "first_day")
        version = _create(_file(contract, first, last, data), user)
        statement = contract.statements.create(
            determination=version.determination, first_day=first, last_day=last
        )
        log(contract, user, f"Issued the statement for {statement.days}")
    scheduling.calculate(version, user.username)
    return statement


def _create(file: DeterminationFile, user: User) -> Version:
    try:
        version = editing.create(file, user)
    except Refusal as refusal:
        problems = refusal.problems
        raise Refusal(Problem(p.removeprefix(f"{KEY}/"), text) for p, text in problems) from None
    editing.save_details(version, user, {"stage": Version.Stage.FINAL}, version.revision)
    return version


def withdraw(statement: Statement, user: User) -> None:
    """Free its days to be settled again. Its determination stays, as the record."""
    contract = statement.contract
    with held(contract.declaration):
        if not Statement.objects.filter(pk=statement.pk, withdrawn=False).update(withdrawn=True):
            raise NotNow("This statement is already withdrawn.")
        version = Standing(statement).version
        if not version.is_published:
            title = f"Withdrawn: {version.title}"[:200]
            editing.save_details(version, user, {"title": title}, version.revision)
        log(contract, user, f"Withdrew the statement for {statement.days}")


@dataclass
class Standing:
    """A statement as it now stands, for staff."""

    statement: Statement

    @cached_property
    def version(self) -> Version:
        return self.statement.determination.versions.last()

    @cached_property
    def component(self) -> ComponentEdition | None:
        return editions.edition_of(self.version, public=False).component(KEY)

    @property
    def url(self) -> str:
        return self.version.url("component", KEY) if self.component else self.version.url("version")

    @property
    def payable(self) -> Node | None:
        component = self.component
        if component is None or component.record is None or component.status != "current":
            return None
        return component.record.nodes.get("figure/payable")

    @property
    def agrees(self) -> bool:
        """False once the contract, a price or the statement's own inputs have been changed."""
        statement = self.statement
        try:
            terms = terms_between(statement.contract, statement.first_day, statement.last_day)
        except Refusal:
            return False
        inputs = self.component.inputs if self.component else {}
        carried = {name: value for name, value in inputs.items() if name not in DATA}
        return inputs_digest(SettlementInputs, terms) == inputs_digest(SettlementInputs, carried)


def issued_under(contract: Contract) -> QuerySet:
    return contract.statements.select_related("determination")
