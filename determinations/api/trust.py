"""Routes for checking a publication: the signing key, and the corrections to the methods."""

from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.browsing.corrections import Corrections, corrections
from determinations.storage.signing_key import trusted_keys


class SigningKeys(BaseModel):
    keys: list[str] = Field(
        description="Ed25519 public keys in hexadecimal: today's, then any that signed earlier."
    )


class SigningKey(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("read_signing_key", {200: SigningKeys})
    def get(self, request: Request) -> Response:
        """The key that signs publications, for gazettal verify --key. The first makes it."""
        return Response(SigningKeys(keys=trusted_keys()).model_dump())


class CorrectionList(Endpoint):
    rules = {"get": Rule.ANYONE}

    @documented("list_corrections", {200: Corrections})
    def get(self, request: Request) -> Response:
        """Each kind's method revision, and every correction that has moved a figure."""
        return Response(corrections().model_dump(mode="json"))
