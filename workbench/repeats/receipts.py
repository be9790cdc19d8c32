"""Claiming a request, so that of two alike only one is done, and keeping its answer."""

import time
import zlib
from datetime import datetime, timedelta

from django.db import IntegrityError, transaction
from django.utils import timezone
from pydantic import BaseModel, ConfigDict

from workbench.models import Receipt
from workbench.repeats.identity import Identity

KEPT_FOR = timedelta(days=1)
# How long after the first request began that a repeat will wait for its answer.
PATIENCE = timedelta(seconds=60)
PAUSE_SECONDS = 0.05


class Unanswered(Exception):
    """The first request is still under way, or its process died."""


class Mismatch(Exception):
    """The key was used for another request."""


class Answer(BaseModel):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    status: int
    headers: dict[str, str]
    content: bytes
    # The level and text of each message that it left for the next page.
    messages: list[tuple[int, str]]
    at: datetime


def claim(identity: Identity) -> Answer | None:
    """The earlier answer, or None if this request is the one to act. It must then `settle`."""
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    while True:
        receipt = Receipt.objects.filter(pk=identity.slot).first()
        if receipt is None:
            try:
                with transaction.atomic():
                    Receipt.objects.create(slot=identity.slot, fingerprint=identity.fingerprint)
            except IntegrityError:
                continue
            return None
        if receipt.fingerprint != identity.fingerprint:
            raise Mismatch
        if receipt.answer:
            packed = identity.cipher.decrypt(receipt.answer)
            return Answer.model_validate_json(zlib.decompress(packed))
        if timezone.now() - receipt.created_at > PATIENCE:
            raise Unanswered
        time.sleep(PAUSE_SECONDS)


def settle(identity: Identity, answer: Answer | None) -> None:
    """Keep the answer. With none, nothing was done, and a repeat may try again."""
    receipt = Receipt.objects.filter(pk=identity.slot)
    if answer is None:
        receipt.delete()
    else:
        packed = zlib.compress(answer.model_dump_json().encode(), 1)
        receipt.update(answer=identity.cipher.encrypt(packed).decode())
