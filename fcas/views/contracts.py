"""Staff pages for a contract and its statements."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import mark_safe

from accounts.access import Rule, access
from fcas import contracts, prices, statements
from fcas.calculations.days import DAY, months_after
from fcas.confirmation import confirmation_response, periods_of, shown_caps, shown_terms
from fcas.forms import ContractForm, StatementForm
from fcas.models import Contract, Declaration, Statement
from fcas.paging import OTHER, page_of
from fcas.views.editing import form_page, posted
from fcas.views.history import figure


@access(get=Rule.STAFF)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(contracts.with_terms(), pk=pk)
    page = page_of(request, statements.issued_under(contract))
    context = {
        "contract": contract,
        "declaration": contract.declaration,
        "terms": shown_terms(contract),
        "caps": shown_caps(contract),
        "periods": _periods(contract),
        "statements": [*map(statements.Standing, page)],
        "page": page,
        "events": page_of(request, contract.events.all(), OTHER),
    }
    return render(request, "fcas/contract.html", context)


@access(get=Rule.STAFF)
def confirmation(request: HttpRequest, pk: int) -> HttpResponse:
    return confirmation_response(get_object_or_404(contracts.with_terms(), pk=pk))


def _periods(contract: Contract) -> list[dict[str, Any]]:
    return [
        {"days": period.days}
        | {name: mark_safe(figure(prices.price_of(period), name)) for name in prices.TERMS}
        for period in reversed(periods_of(contract))
    ]


@access(get=Rule.STAFF, post=Rule.STAFF)
def new(request: HttpRequest, pk: int) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    initial = {"first_day": declaration.first_day, "last_day": declaration.last_day}
    return form_page(
        request,
        ContractForm(declaration, posted(request), initial),
        lambda raw: contracts.create(declaration, raw, request.user),
        "The contract is recorded.",
        "contract_form",
        heading="New contract",
        declaration=declaration,
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    initial = contracts.terms_of(contract) | {"revision": contract.revision}
    form = ContractForm(contract.declaration, posted(request), initial)
    return form_page(
        request,
        form,
        lambda raw: contracts.edit(contract, raw, request.user, form.revision),
        "The contract is saved.",
        "contract_form",
        heading="Edit the contract",
        declaration=contract.declaration,
        contract=contract,
    )


def _next_month(contract: Contract) -> dict[str, date]:
    latest = contract.statements.filter(withdrawn=False).first()
    first = latest.last_day + DAY if latest else contract.first_day
    return {"first_day": first, "last_day": months_after(first.replace(day=1), 1) - DAY}


@access(get=Rule.STAFF, post=Rule.STAFF)
def issue(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    return form_page(
        request,
        StatementForm(request, _next_month(contract)),
        lambda raw: statements.Standing(statements.issue(contract, raw, request.user)).url,
        "The statement is issued. Only staff can see it.",
        "statement_form",
        heading="Issue a statement",
        declaration=contract.declaration,
        contract=contract,
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def revise(request: HttpRequest, pk: int) -> HttpResponse:
    statement = get_object_or_404(Statement, pk=pk)
    data = statements.Standing(statement).data
    initial = {name: given["dataset"] for name, given in data.items() if isinstance(given, dict)}
    initial["self_units"] = "; ".join(data.get("self_units", ()))
    form = StatementForm(
        request, initial | {"first_day": statement.first_day, "last_day": statement.last_day}
    )
    form.fields["intervals"].required = False
    for name in ("first_day", "last_day"):
        form.fields[name].widget = form.fields[name].hidden_widget()
    return form_page(
        request,
        form,
        lambda raw: statements.revise(statement, raw, request.user).contract,
        "The revision is issued. What it changed is under Changes.",
        "statement_form",
        heading=f"Correct the statement for {statement.days}",
        declaration=statement.contract.declaration,
        contract=statement.contract,
    )


@access(post=Rule.STAFF)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    statement = get_object_or_404(Statement, pk=pk)
    statements.withdraw(statement, request.user)
    messages.success(request, f"The statement for {statement.days} is withdrawn.")
    return redirect(statement.contract)
