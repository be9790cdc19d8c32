"""The Ed25519 key that signs this installation's publications."""

import secrets
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from determinations.core.editions.seal import Seal, public_hex, salted_digest
from determinations.core.inputs.datasets import digest
from determinations.storage.secret_file import read_or_make


def key_file() -> Path:
    return Path(settings.HOME) / "signing-key"


def secret() -> str:
    """The private key in hexadecimal, or nothing if none has been needed yet."""
    return str(
        settings.SIGNING_KEY or (key_file().read_text() if key_file().exists() else "")
    ).strip()


def private_key(given: str = "") -> Ed25519PrivateKey:
    """The installation's, which is made on first use, unless another is `given`."""
    text = given or secret() or read_or_make(key_file(), lambda: secrets.token_hex(32))
    try:
        return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(text))
    except ValueError:
        raise ImproperlyConfigured("The signing key must be 64 hexadecimal digits.") from None


def trusted_keys() -> list[str]:
    """The public keys that a seal may bear. They never come from the database that they guard."""
    own = [public_hex(private_key())] if secret() else []
    return [*own, *(key.lower() for key in settings.EARLIER_KEYS)]


def seal_fields(
    slug: str, number: int, full: str, public: str, last: tuple[int, str], *, added_later: bool
) -> dict[str, str | int]:
    """A snapshot's sealing fields. `last` is the sequence and the digest of the one before."""
    key, salt = private_key(), secrets.token_hex(32)
    seal = Seal(
        sequence=last[0] + 1,
        slug=slug,
        number=number,
        public_sha256=digest(public.encode()),
        full_sha256=salted_digest(salt, full.encode()),
        previous=last[1],
        added_later=added_later,
        key=public_hex(key),
    ).signed(key)
    return {
        "seal": seal.model_dump_json(),
        "digest": seal.digest,
        "sequence": seal.sequence,
        "salt": salt,
    }
