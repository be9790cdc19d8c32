"""Making and changing a contract."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from determinations.core.inputs.flat import flatten
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.editing.change_log import differences
from determinations.errors import Conflict
from fcas import prices
from fcas.calculations.settlement.cover import QuarterCap
from fcas.declarations import held, log
from fcas.inputs import ContractInputs, read
from fcas.models import Cap, Contract, Declaration
from marketdata.calendar import show_date
from marketdata.spelling import tidy
from workings import Problem, Quantity, Refusal
from workings.units import plain


def raw_of(row: Any, model: type[Inputs]) -> Raw:
    """A stored row's values, as a form or the API gives them."""
    values = {name: getattr(row, name) for name in specs_of(model) if name != "caps"}
    return {
        name: plain(value.normalize()) if isinstance(value, Decimal) else str(value)
        for name, value in values.items()
        if value is not None
    }


def with_terms() -> QuerySet:
    """Contracts, fetched with the caps and prices that each statement is compared with."""
    listed = Contract.objects.select_related("declaration")
    return listed.prefetch_related("caps", prices.periods("declaration__periods"))


def terms_of(contract: Contract) -> Raw:
    caps = [raw_of(cap, QuarterCap) for cap in contract.caps.all()]
    return raw_of(contract, ContractInputs) | {"caps": caps}


def _columns(inputs: Inputs) -> dict[str, Any]:
    return {
        name: value.value if isinstance(value, Quantity) else value
        for name, value in inputs
        if name != "caps"
    }


def _described(contract: Contract) -> dict[str, str]:
    items = flatten(ContractInputs, terms_of(contract))
    return {item.label: item.spec.show(item.raw) for item in items}


def _outside(given: ContractInputs, declaration: Declaration) -> Iterator[Problem]:
    message = f"The term must lie within the declaration's, {declaration.days}."
    if given.first_day < declaration.first_day:
        yield Problem("first_day", message)
    if given.last_day > declaration.last_day:
        yield Problem("last_day", message)
    if declaration.rescinded_on and given.first_day > declaration.rescinded_on:
        rescinded = show_date(declaration.rescinded_on)
        yield Problem("first_day", f"The declaration was rescinded on {rescinded}.")


def _overlaps(given: ContractInputs, contract: Contract) -> Iterator[Problem]:
    """Each contract settles on the buyer's whole liability, so two would hedge it twice."""
    others = contract.declaration.contracts.exclude(pk=contract.pk)
    for other in others.filter(first_day__lte=given.last_day, last_day__gte=given.first_day):
        if tidy(other.buyer).casefold() == tidy(given.buyer).casefold():
            yield Problem(
                "first_day",
                f"{other.buyer} has a contract from {other.days}, and its liability cannot be "
                "hedged twice. Change that contract's caps or term.",
            )


def _store(contract: Contract, given: ContractInputs) -> None:
    if problems := [*_outside(given, contract.declaration), *_overlaps(given, contract)]:
        raise Refusal(problems)
    for name, value in _columns(given).items():
        setattr(contract, name, value)
    contract.save()
    contract.caps.all().delete()
    Cap.objects.bulk_create(Cap(contract=contract, **_columns(row)) for row in given.caps)


def create(declaration: Declaration, raw: Any, user: User) -> Contract:
    given = read(ContractInputs, raw)
    with held(declaration) as declaration:
        contract = Contract(declaration=declaration)
        _store(contract, given)
        log(contract, user, "Recorded the contract", differences({}, _described(contract)))
    return contract


def edit(contract: Contract, raw: Any, user: User, revision: int) -> Contract:
    """Replace the terms that were read at `revision`."""
    given = read(ContractInputs, raw)
    with held(contract.declaration) as declaration:
        contract = declaration.contracts.get(pk=contract.pk)
        if contract.revision != revision:
            raise Conflict
        before = _described(contract)
        _store(contract, given)
        if details := differences(before, _described(contract)):
            contract.revision += 1
            contract.save()
            log(contract, user, "Changed the terms", details)
    return contract
