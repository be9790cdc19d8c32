"""Routes for declarations and their pricing periods."""

from django.db.models import prefetch_related_objects
from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api import determinations
from determinations.api.determinations import IF_MATCH, if_match
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.api.shapes import VersionOut
from fcas import declarations, prices
from fcas.api.answers import PAGE, answer, listing
from fcas.api.shapes import DeclarationList, DeclarationOut, declaration_out, declaration_summary
from fcas.inputs import DeclarationInputs, RepricingInputs, RescissionInputs
from fcas.models import Declaration, PricingPeriod


def _answer(declaration: Declaration, status: int = 200) -> Response:
    prefetch_related_objects([declaration], prices.periods())
    return answer(declaration_out(declaration), status, declaration.revision)


class Declarations(Endpoint):
    rules = {"get": Rule.STAFF, "post": Rule.STAFF}

    @documented("list_fcas_declarations", {200: DeclarationList}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        """Declarations of raise contingency services, latest first."""
        listed = Declaration.objects.prefetch_related("periods")
        return answer(DeclarationList(**listing(request, listed, declaration_summary)))

    @documented("create_fcas_declaration", {201: DeclarationOut}, DeclarationInputs)
    def post(self, request: Request) -> Response:
        """Record a declaration, under which prices are set and contracts are made."""
        return _answer(declarations.declare(request.data, request.user), 201)


class OneDeclaration(Endpoint):
    rules = {"get": Rule.STAFF, "put": Rule.STAFF}

    @documented("read_fcas_declaration", {200: DeclarationOut})
    def get(self, request: Request, pk: int) -> Response:
        """A declaration and its pricing periods, with an ETag for changing it."""
        return _answer(get_object_or_404(Declaration, pk=pk))

    @documented("save_fcas_declaration", {200: DeclarationOut}, DeclarationInputs, [IF_MATCH])
    def put(self, request: Request, pk: int) -> Response:
        """Change a declaration. Its days and region are fixed once it has a price or a contract."""
        declaration = get_object_or_404(Declaration, pk=pk)
        return _answer(
            declarations.edit(declaration, request.data, request.user, if_match(request))
        )


class Rescind(Endpoint):
    rules = {"post": Rule.APPROVER}

    @documented("rescind_fcas_declaration", {200: DeclarationOut}, RescissionInputs, [IF_MATCH])
    def post(self, request: Request, pk: int) -> Response:
        """Set the day on which every contract ends, or with null remove it."""
        declaration, revision = get_object_or_404(Declaration, pk=pk), if_match(request)
        return _answer(declarations.rescind(declaration, request.data, request.user, revision))


class StartPrice(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("start_next_fcas_price", {201: VersionOut})
    def post(self, request: Request, pk: int) -> Response:
        """Copy the latest period's determination, to be brought up to date for the next."""
        version = declarations.start_next_price(get_object_or_404(Declaration, pk=pk), request.user)
        return determinations.answer(request, version, 201)


class Periods(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("reprice_fcas", {201: DeclarationOut}, RepricingInputs)
    def post(self, request: Request, pk: int) -> Response:
        """Price the next six months from a published final version."""
        declaration = get_object_or_404(Declaration, pk=pk)
        return _answer(
            declarations.reprice(declaration, request.data, request.user).declaration, 201
        )


class OnePeriod(Endpoint):
    rules = {"delete": Rule.STAFF}

    @documented("remove_fcas_period", {204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Remove the latest pricing period, if no statement rests on it."""
        declarations.unprice(get_object_or_404(PricingPeriod, pk=pk), request.user)
        return Response(status=204)


class Correct(Endpoint):
    rules = {"post": Rule.STAFF}

    @documented("correct_fcas_period", {200: DeclarationOut})
    def post(self, request: Request, pk: int) -> Response:
        """Move a pricing period to the published amendment of its price."""
        period = get_object_or_404(PricingPeriod, pk=pk)
        declarations.correct(period, request.user)
        return _answer(period.declaration)
