"""The seal on a publication: a digest of its content, chained to the one before, and signed."""

import json
import re
from contextlib import suppress
from typing import Self

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic import BaseModel, ConfigDict, Field

from determinations.core.inputs.datasets import digest
from workings import Refusal


class Seal(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sequence: int = Field(description="Its place among the installation's publications, from 1.")
    slug: str
    number: int
    public_sha256: str = Field(description="Of the public edition's JSON.")
    full_sha256: str = Field(description="Of a secret salt, then the full edition's JSON.")
    previous: str = Field(description="The digest of the publication before, if there was one.")
    added_later: bool = Field(description="It was sealed by an upgrade, after it was published.")
    key: str = Field(description="The Ed25519 public key, in hexadecimal.")
    signature: str = Field(default="", description="Of the digest's 64 characters, in hexadecimal.")

    @property
    def digest(self) -> str:
        """The SHA-256 of all but the signature, as compact JSON with its names in order."""
        signed = self.model_dump(exclude={"signature"})
        return digest(json.dumps(signed, sort_keys=True, separators=(",", ":")).encode())

    def signed(self, key: Ed25519PrivateKey) -> Self:
        return self.model_copy(update={"signature": key.sign(self.digest.encode()).hex()})

    def is_signed_by(self, key: str) -> bool:
        try:
            public = Ed25519PublicKey.from_public_bytes(bytes.fromhex(key))
            public.verify(bytes.fromhex(self.signature), self.digest.encode())
        except (InvalidSignature, ValueError):
            return False
        return True

    def covers(self, text: bytes, *, salt: str | None) -> bool:
        """Whether this is the edition that was sealed: the public one, or with a salt the full."""
        if salt is None:
            return digest(text) == self.public_sha256
        return salted_digest(salt, text) == self.full_sha256


def salted_digest(salt: str, text: bytes) -> str:
    """Without a salt, a reader could guess at a confidential number until the hash agreed."""
    return digest(salt.encode() + text)


def public_hex(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def as_pem(key: str) -> bytes:
    return Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).public_bytes(
        serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
    )


def read_public_keys(text: str) -> list[str]:
    """Every key in some text, in hexadecimal, whether it was written so or as PEM."""
    keys = re.findall(r"\b[0-9a-f]{64}\b", text.lower())
    for block in re.findall(r"-----BEGIN PUBLIC KEY-----.*?-----END PUBLIC KEY-----", text, re.S):
        with suppress(ValueError, UnsupportedAlgorithm):
            if isinstance(
                key := serialization.load_pem_public_key(block.encode()), Ed25519PublicKey
            ):
                keys.append(key.public_bytes_raw().hex())
    if not keys:
        raise Refusal("The key is neither a file from /signing-key/ nor 64 hexadecimal digits.")
    return keys
