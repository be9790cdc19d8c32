"""Sealing a snapshot when it is published, and checking the seal whenever it is read."""

import logging

from django.db import connection
from django.db.models import OuterRef, Subquery
from pydantic import ValidationError

from determinations.core.editions.edition import SNAPSHOT_FORMAT
from determinations.core.editions.seal import Seal
from determinations.errors import BrokenSeal, WrongState
from determinations.exports.bundle import Sealed
from determinations.models import Snapshot, Version
from determinations.storage import signing_key

logger = logging.getLogger(__name__)


def seal(version: Version, full: str, public: str) -> Snapshot:
    """Store the two editions as the next link of the chain. Call it inside a transaction."""
    if connection.vendor == "postgresql":
        # SQLite lets one transaction write at a time already.
        connection.cursor().execute("SELECT pg_advisory_xact_lock(hashtext('gazettal seal'))")
    sealed = Snapshot.objects.exclude(sequence=None).order_by("sequence")
    last = sealed.values_list("sequence", "digest").last() or (0, "")
    if last[0] and not signing_key.secret() and not signing_key.trusted_keys():
        raise WrongState("The key that signed earlier publications is missing. Restore it first.")
    slug = version.determination.slug
    fields = signing_key.seal_fields(slug, version.number, full, public, last, added_later=False)
    return Snapshot.objects.create(
        version=version, format=SNAPSHOT_FORMAT, full=full, public=public, **fields
    )


def read(version: Version, *, public: bool) -> Sealed:
    """One edition's text, once its seal and its link to the publication before have held."""
    before = Snapshot.objects.filter(sequence=OuterRef("sequence") - 1).values("digest")
    rows = Snapshot.objects.annotate(before=Subquery(before)).defer("full" if public else "public")
    snapshot = rows.filter(version=version).first()
    if snapshot is None:
        raise broken(version, "its snapshot is missing")
    sealed = check(snapshot, version, public=public)
    if sealed.seal.previous != (snapshot.before or ""):
        raise broken(version, "the publication before it has been changed or removed")
    return sealed


def check(snapshot: Snapshot, version: Version, *, public: bool) -> Sealed:
    """For a snapshot that has been fetched already. It makes no query."""
    try:
        found = Seal.model_validate_json(snapshot.seal)
    except ValidationError:
        raise broken(version, "it has no seal") from None
    sealed = (
        Sealed(snapshot.public, found, None)
        if public
        else Sealed(snapshot.full, found, snapshot.salt)
    )
    if found.key not in signing_key.trusted_keys() or not found.is_signed_by(found.key):
        raise broken(version, "it is not signed with this installation's key")
    stored = (snapshot.digest, snapshot.sequence, version.determination.slug, version.number)
    if stored != (found.digest, found.sequence, found.slug, found.number):
        raise broken(version, "its seal is another publication's")
    if not found.covers(sealed.text.encode(), salt=sealed.salt):
        raise broken(version, "its content does not match its digest")
    return sealed


def broken(version: Version, cause: str) -> BrokenSeal:
    logger.error("%s fails its check: %s", version.get_absolute_url(), cause)
    return BrokenSeal(cause)
