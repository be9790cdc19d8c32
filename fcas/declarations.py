"""Every change to a declaration and its pricing periods, from pages and the API alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import transaction

from accounts.models import User
from determinations import editing, publishing
from determinations.editing.change_log import differences
from determinations.errors import AlreadyStarted, Conflict, WrongState
from determinations.models import Version
from determinations.publishing.rolling import follower
from fcas import prices
from fcas.calculations.days import show_days
from fcas.inputs import DeclarationInputs, RepricingInputs, RescissionInputs, read
from fcas.models import Contract, Declaration, Event, PricingPeriod, SafetyNetSettlement, Statement
from marketdata.calendar import show_date
from workings import Refusal


@contextmanager
def held(declaration: Declaration) -> Iterator[Declaration]:
    """A fresh copy, locked. Its contracts and statements change under the same lock."""
    with transaction.atomic():
        yield Declaration.objects.select_for_update().get(pk=declaration.pk)


def log(about: Declaration | Contract, user: User, action: str, details: Any = ()) -> None:
    contract = about if isinstance(about, Contract) else None
    Event.objects.create(
        declaration=contract.declaration if contract else about,
        contract=contract,
        who=user.username,
        action=action,
        details=list(details),
    )


def _described(declaration: Declaration) -> dict[str, str]:
    return {
        "Seller": declaration.seller,
        "Region": declaration.get_region_display(),
        "Days": declaration.days,
        "Rescinded": show_date(declaration.rescinded_on) if declaration.rescinded_on else "",
    }


def _change(
    declaration: Declaration, user: User, values: dict[str, Any], revision: int, action: str
) -> Declaration:
    if declaration.revision != revision:
        raise Conflict
    before = _described(declaration)
    for name, value in values.items():
        setattr(declaration, name, value)
    if details := differences(before, _described(declaration)):
        declaration.revision += 1
        declaration.save()
        log(declaration, user, action, details)
    return declaration


def declare(raw: Any, user: User) -> Declaration:
    with transaction.atomic():
        declaration = Declaration.objects.create(**dict(read(DeclarationInputs, raw)))
        log(declaration, user, "Recorded the declaration", differences({}, _described(declaration)))
    return declaration


def edit(declaration: Declaration, raw: Any, user: User, revision: int) -> Declaration:
    values = dict(read(DeclarationInputs, raw))
    with held(declaration) as declaration:
        if declaration.periods.exists() or declaration.contracts.exists():
            for name in ("region", "first_day", "last_day"):
                if values[name] != getattr(declaration, name):
                    raise Refusal("Prices or contracts rest on this, so it cannot change.", name)
        return _change(declaration, user, values, revision, "Changed the declaration")


def rescind(declaration: Declaration, raw: Any, user: User, revision: int) -> Declaration:
    day = read(RescissionInputs, raw).rescinded_on
    with held(declaration) as declaration:
        if day and not declaration.first_day <= day <= declaration.last_day:
            raise Refusal(f"The declaration runs from {declaration.days}.", "rescinded_on")
        action = "Recorded the rescission" if day else "Removed the rescission"
        return _change(declaration, user, {"rescinded_on": day}, revision, action)


def _final_price(reference: str, declaration: Declaration) -> prices.Price:
    price = prices.named(reference, prices.latest_prices())
    if not price.is_final:
        raise Refusal("This is a draft for consultation. Publish its final version first.", "price")
    if not price.is_for(declaration.region):
        region = declaration.get_region_display()
        raise Refusal(f"This is another region's price. The declaration is for {region}.", "price")
    price.terms()
    return price


def next_period(declaration: Declaration) -> tuple[date, date]:
    days = declaration.next_period()
    if days is None:
        raise WrongState(f"Every period has a price, to the end on {show_date(declaration.ends)}.")
    return days


def reprice(declaration: Declaration, raw: Any, user: User) -> PricingPeriod:
    """Naming the first day keeps a form that is sent twice from pricing two periods."""
    given = read(RepricingInputs, raw)
    price = _final_price(given.price, declaration)
    with held(declaration) as declaration:
        first, last = next_period(declaration)
        if given.first_day != first:
            fault = "leave a gap" if given.first_day > first else "overlap days already priced"
            raise Refusal(
                f"A period from {show_date(given.first_day)} would {fault}. The next runs from "
                f"{show_days(first, last)}.",
                "first_day",
            )
        period = declaration.periods.create(
            first_day=first, last_day=last, version=price.version, component=price.key
        )
        log(declaration, user, f"Priced {period.days} at {price.source}")
    return period


def start_next_price(declaration: Declaration, user: User) -> Version:
    """A new determination with the latest period's standing data, for the next period's prices."""
    first, last = next_period(declaration)
    latest = declaration.periods.last()
    if latest is None:
        raise WrongState("There is no earlier price to start from. Make a new determination.")
    with transaction.atomic():
        # Prices may have been made since, and not applied. Each is rolled forward only once.
        source = latest.version
        while following := follower(source):
            if not following.is_published or following.effective_from == first:
                address = following.get_absolute_url()
                raise AlreadyStarted(f"The next price has been started, at {address}", following)
            source = following
        title = f"FCAS safety-net price, {show_days(first, last)}"
        version = publishing.roll_forward(source, user, title)
        details = {
            "title": title,
            "year": "",
            "effective_from": first,
            "stage": Version.Stage.FINAL,
        }
        editing.save_details(version, user, details, version.revision)
        for settlement in version.components.filter(kind=SafetyNetSettlement.declares.name):
            editing.delete_component(version, user, settlement.key, settlement.revision)
    version.refresh_from_db()
    return version


def correct(period: PricingPeriod, user: User) -> None:
    with held(period.declaration) as declaration:
        amended = prices.amendments([period]).get(period)
        if amended is None:
            raise WrongState("This price has no later published version to be corrected to.")
        price = _final_price(amended.reference, declaration)
        declaration.periods.filter(pk=period.pk).update(version=price.version)
        log(declaration, user, f"Corrected {period.days} to {price.source}")


def unprice(period: PricingPeriod, user: User) -> None:
    with held(period.declaration) as declaration:
        if period != declaration.periods.last():
            raise WrongState("Only the latest period can be removed: any other would leave a gap.")
        statements = Statement.objects.filter(contract__declaration=declaration, withdrawn=False)
        if statements.filter(last_day__gte=period.first_day).exists():
            raise WrongState("A statement rests on this period. Withdraw that first.")
        log(declaration, user, f"Removed the price of {period.days}")
        period.delete()
