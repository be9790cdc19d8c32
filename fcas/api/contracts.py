"""Routes for contracts and their statements."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.determinations import IF_MATCH, if_match
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from fcas import contracts, statements
from fcas.api import shapes
from fcas.api.answers import PAGE, answer, listing
from fcas.confirmation import confirmation_response
from fcas.inputs import ContractInputs, StatementInputs
from fcas.models import Contract, Declaration, Statement


def _answer(request: Request, pk: int, status: int = 200) -> Response:
    """The contract as it now stands, with a page of its statements."""
    contract = get_object_or_404(contracts.with_terms(), pk=pk)
    path = reverse("fcas-api-contract", args=[pk])
    issued = listing(request, statements.issued_under(contract), shapes.statement_out, path=path)
    shape = shapes.ContractOut(
        statements=shapes.StatementList(**issued), **dict(shapes.contract_summary(contract))
    )
    return answer(shape, status, contract.revision)


class Contracts(Endpoint):
    rules = {"get": Rule.STAFF, "post": Rule.STAFF}

    @documented("list_fcas_contracts", {200: shapes.ContractList}, parameters=[PAGE])
    def get(self, request: Request, pk: int) -> Response:
        """The contracts under a declaration."""
        listed = get_object_or_404(Declaration, pk=pk).contracts.prefetch_related("caps")
        return answer(shapes.ContractList(**listing(request, listed, shapes.contract_summary)))

    @documented("create_fcas_contract", {201: shapes.ContractOut}, ContractInputs)
    def post(self, request: Request, pk: int) -> Response:
        """Record a buyer's contract."""
        declaration = get_object_or_404(Declaration, pk=pk)
        return _answer(request, contracts.create(declaration, request.data, request.user).pk, 201)


class OneContract(Endpoint):
    rules = {"get": Rule.STAFF, "put": Rule.STAFF}

    @documented("read_fcas_contract", {200: shapes.ContractOut}, parameters=[PAGE])
    def get(self, request: Request, pk: int) -> Response:
        """A contract and a page of its statements, with an ETag for changing it."""
        return _answer(request, pk)

    @documented("save_fcas_contract", {200: shapes.ContractOut}, ContractInputs, [IF_MATCH])
    def put(self, request: Request, pk: int) -> Response:
        """Replace a contract's terms. Statements already issued keep the terms that they had."""
        contract = get_object_or_404(Contract, pk=pk)
        contracts.edit(contract, request.data, request.user, if_match(request))
        return _answer(request, pk)


class Confirmation(Endpoint):
    rules = {"get": Rule.STAFF}

    @documented("download_fcas_confirmation", {200: "application/pdf"})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The contract's terms and prices so far, as a PDF for the parties to sign."""
        return confirmation_response(get_object_or_404(contracts.with_terms(), pk=pk))


class Statements(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("issue_fcas_statement", {201: shapes.StatementOut}, StatementInputs)
    def post(self, request: Request, pk: int) -> Response:
        """Settle some days. This makes and calculates a determination that only staff can see."""
        statement = statements.issue(get_object_or_404(Contract, pk=pk), request.data, request.user)
        return answer(shapes.statement_out(statement), 201)


class Revise(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("revise_fcas_statement", {201: shapes.StatementOut}, shapes.Revision)
    def post(self, request: Request, pk: int) -> Response:
        """Replace a statement with a revision on today's terms. Data left out stays as it was."""
        statement = get_object_or_404(Statement, pk=pk)
        body = (request.data if "json" in request.content_type else None) or {}
        return answer(shapes.statement_out(statements.revise(statement, body, request.user)), 201)


class Withdraw(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("withdraw_fcas_statement", {200: shapes.ContractOut})
    def post(self, request: Request, pk: int) -> Response:
        """Withdraw a statement, so that its days can be settled again."""
        statement = get_object_or_404(Statement, pk=pk)
        statements.withdraw(statement, request.user)
        return _answer(request, statement.contract_id)
