"""The version that follows a published one: a revised draft, the final, or an amendment."""

from django.db import transaction

from accounts.models import User
from determinations.editing.change_log import log
from determinations.editing.components import copy_of
from determinations.editing.versions import refuse_if_frozen
from determinations.errors import WrongState
from determinations.models import Version

Stage = Version.Stage
CARRIED = ("title", "note", "jurisdiction", "subject", "year", "legal_basis", "former_secrets")


def next_stages(version: Version) -> list[str]:
    """The stages that a version made from this one can have. Only the latest can be followed."""
    if (
        not version.is_published
        or version.determination.frozen
        or version.determination.versions.filter(number__gt=version.number).exists()
    ):
        return []
    return [Stage.FINAL, Stage.DRAFT] if version.stage == Stage.DRAFT else [Stage.AMENDED]


def start_next(version: Version, user: User, stage: str) -> Version:
    """The final from a draft, a revised draft, or an amendment of a final."""
    with transaction.atomic():
        version = version.locked()
        refuse_if_frozen(version)
        if stage not in (stages := next_stages(version)):
            hint = f"The next version can be: {', '.join(stages)}." if stages else ""
            raise WrongState(
                hint or "A new version can start only from the latest, once that is published."
            )
        kept = {
            name: getattr(version, name)
            for name in (*CARRIED, "reasons", "findings", "effective_from")
        }
        new = Version.objects.create(
            determination=version.determination, number=version.number + 1, stage=stage, **kept
        )
        for old in version.components.all():
            component = copy_of(old, new)
            component.outcome_id = old.outcome_id
            component.save()
        new.contributors.add(user)
        log(new, user, f"Started from version {version.number}")
    return new
