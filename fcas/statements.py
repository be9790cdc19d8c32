"""Issuing a statement: a determination whose one component carries the contract's terms."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from determinations import editing, publishing
from determinations.core.calculating.file import DeterminationFile
from determinations.core.editions.comparison import compare, signed
from determinations.core.editions.edition import ComponentEdition
from determinations.core.inputs.flat import inputs_digest
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import specs_of
from determinations.editing.change_log import differences
from determinations.errors import WrongState
from determinations.models import Determination, Version
from determinations.publishing import snapshots
from determinations.runs import scheduling
from determinations.runs.graph import Graph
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
FROZEN = "This is an issued statement, and cannot change. Correct it from its contract's page."
SELF_PROVISION = ("unit_dispatch", "self_units")
DATA = ("intervals", "dispatch_prices", *SELF_PROVISION)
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
        "confidential": BUYERS_OWN + [name for name in SELF_PROVISION if name in data],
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
        earlier = contract.statements.filter(
            first_day=first, last_day=last, replaced_by=None
        ).first()
        file = _file(contract, first, last, data)
        if earlier:
            file.title = f"{file.title[:180]}, revision {earlier.revision + 1}"
        version = _create(file, user, earlier.determination if earlier else None)
        statement = contract.statements.create(
            determination=version.determination,
            first_day=first,
            last_day=last,
            buyer=contract.buyer,
            revision=earlier.revision + 1 if earlier else 1,
            replaces=earlier,
        )
        scheduling.calculate(version, user.username)
        what = f"revision {statement.revision} of the statement" if earlier else "the statement"
        log(contract, user, f"Issued {what} for {statement.days}", Standing(statement).changes())
    return statement


def revise(statement: Statement, raw: Any, user: User) -> Statement:
    """Replace a statement with one on today's terms. Data that is not given stays as it was."""
    if not isinstance(raw, dict):
        raise Refusal("This must be an object of names and values.")
    days = {"first_day": str(statement.first_day), "last_day": str(statement.last_day)}
    given = read(StatementInputs, days | Standing(statement).data | raw)
    if (given.first_day, given.last_day) != (statement.first_day, statement.last_day):
        raise Refusal(f"A revision is for the same days, {statement.days}.", "first_day")
    with held(statement.contract.declaration):
        withdraw(statement, user, f"It is replaced by revision {statement.revision + 1}.")
        revised = issue(statement.contract, days | Standing(statement).data | raw, user)
        # A statement that stands must not give way to one that has no amount.
        if Standing(revised).payable is None:
            graph = Graph(Standing(revised).version)
            raise Refusal(Problem(*problem) for problem in graph.runs[KEY].problems)
    return revised


def _create(file: DeterminationFile, user: User, replaces: Determination | None) -> Version:
    try:
        version = editing.create(file, user)
    except Refusal as refusal:
        problems = refusal.problems
        raise Refusal(Problem(p.removeprefix(f"{KEY}/"), text) for p, text in problems) from None
    editing.save_details(version, user, {"stage": Version.Stage.FINAL}, version.revision)
    Determination.objects.filter(pk=version.determination_id).update(
        frozen=FROZEN, replaces=replaces
    )
    return version


def withdraw(
    statement: Statement, user: User, reason: str = "It no longer settles these days."
) -> None:
    """Free its days to be settled again. Its determination stays, as the record."""
    contract = statement.contract
    with held(contract.declaration):
        if not Statement.objects.filter(pk=statement.pk, withdrawn=False).update(withdrawn=True):
            raise WrongState("This statement is already withdrawn.")
        publishing.withdraw(statement.determination, user, reason)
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
        return snapshots.edition_of(self.version, public=False).component(KEY)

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
    def data(self) -> Raw:
        inputs = self.component.inputs if self.component else {}
        return {name: inputs[name] for name in DATA if name in inputs}

    @cached_property
    def earlier(self) -> "Standing | None":
        return Standing(self.statement.replaces) if self.statement.replaces_id else None

    @cached_property
    def later(self) -> list["Standing"]:
        """The revisions that followed this one, in order."""
        following = getattr(self.statement, "replaced_by", None)
        return [Standing(following), *Standing(following).later] if following else []

    @property
    def difference(self) -> Decimal | None:
        """How much more the buyer pays than under the revision before."""
        now, was = self.payable, self.earlier.payable if self.earlier else None
        return (
            Decimal(now.value) - Decimal(was.value)
            if now and was and now.value and was.value
            else None
        )

    @property
    def shown_difference(self) -> str:
        change = self.difference
        return signed(self.payable, change) if self.payable and change is not None else ""

    def changes(self) -> list[list[str]]:
        """[what, before, after] for each input and figure that differs from the revision before."""
        if self.earlier is None:
            return []
        editions = (
            snapshots.edition_of(each.version, public=False) for each in (self.earlier, self)
        )
        found = [
            d for compared in compare(*editions) for d in (*compared.inputs, *compared.figures)
        ]
        buyers = ({"Buyer": each.statement.buyer} for each in (self.earlier, self))
        return differences(*buyers) + [[d.label, d.before, d.after] for d in found]

    @property
    def agrees(self) -> bool:
        """False once the contract's buyer, its terms or a price have been changed."""
        statement = self.statement
        if statement.buyer != statement.contract.buyer:
            return False
        try:
            terms = terms_between(statement.contract, statement.first_day, statement.last_day)
        except Refusal:
            return False
        inputs = self.component.inputs if self.component else {}
        carried = {name: value for name, value in inputs.items() if name not in DATA}
        return inputs_digest(SettlementInputs, terms) == inputs_digest(SettlementInputs, carried)


def issued_under(contract: Contract) -> QuerySet:
    return contract.statements.select_related("determination", "replaced_by")
