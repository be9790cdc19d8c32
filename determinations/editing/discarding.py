"""Throwing away a version that was started by mistake."""

import logging

from django.db import router, transaction
from django.db.models import Model, ProtectedError
from django.db.models.deletion import Collector

from accounts.models import User
from determinations.editing.change_log import log
from determinations.errors import Conflict, WrongState
from determinations.models import Version
from determinations.runs import outcomes

logger = logging.getLogger(__name__)


def discard(version: Version, user: User, revision: int) -> Version | None:
    """Returns the version that is now the latest, if there is one."""
    with transaction.atomic():
        version = version.locked()
        version.refuse_if_published()
        if not (user.is_admin or version.contributors.filter(pk=user.pk).exists()):
            raise WrongState("Only an admin, or someone who has worked on this, can discard it.")
        if version.revision != revision:
            raise Conflict
        earlier = version.determination.versions.exclude(pk=version.pk).last()
        whole = version if earlier else version.determination
        if _kept_elsewhere(whole):
            raise WrongState(
                "Another record, such as a contract, rests on this, so it has to stay."
            )
        version.spend_revision(version.revision)
        for component in version.components.all():
            version.spend_revision(component.revision)
            outcomes.discard_parts(component)
        if earlier:
            log(earlier, user, f"Discarded the unpublished version {version.number}")
        logger.info("%s discarded %s", user.username, version.get_absolute_url())
        whole.delete()
    return earlier


def _kept_elsewhere(row: Model) -> bool:
    """Whether another app's rows refer to this one."""
    collector = Collector(router.db_for_write(type(row)))
    try:
        collector.collect([row])
    except ProtectedError:
        return True
    models = [*collector.data, *(rows.model for rows in collector.fast_deletes if rows.exists())]
    # Drafts, comments and scenarios belong to the version, and go with it.
    return any(model._meta.app_label not in (row._meta.app_label, "workbench") for model in models)
