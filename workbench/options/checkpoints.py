"""Keeping how a version stood at each entry in its change log."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from determinations.core.calculating.file import ComponentFile, Details
from determinations.models import Change, Version
from workbench.models import Checkpoint, KeptComponent

KEPT = ("key", "kind", "title", "inputs", "sources", "confidential", "released")


@receiver(post_save, sender=Change)
def _logged(instance: Change, created: bool, raw: bool, **more: Any) -> None:
    if not created or raw:
        return
    version = instance.version
    if version.is_published or version.determination.frozen:
        return
    revisions = dict(version.components.values_list("key", "revision"))
    kept = set(KeptComponent.objects.filter(version=version).values_list("key", "revision"))
    if fresh := [key for key, revision in revisions.items() if (key, revision) not in kept]:
        KeptComponent.objects.bulk_create(
            (
                KeptComponent(version=version, key=f["key"], revision=revisions[f["key"]], file=f)
                for f in version.components.filter(key__in=fresh).values(*KEPT)
            ),
            ignore_conflicts=True,
        )
    Checkpoint.objects.create(change=instance, details=details_of(version), revisions=revisions)


def details_of(version: Version) -> dict[str, Any]:
    values = {name: getattr(version, name) for name in Details.model_fields}
    return {name: str(v) if isinstance(v, date) else v for name, v in values.items()}


def before(checkpoint: Checkpoint) -> Checkpoint | None:
    change = checkpoint.change
    earlier = Checkpoint.objects.filter(change__version=change.version_id, change__lt=change.pk)
    return earlier.order_by("change").last()


def files_at(checkpoint: Checkpoint) -> dict[str, ComponentFile]:
    kept = KeptComponent.objects.filter(
        version=checkpoint.change.version_id, revision__in=checkpoint.revisions.values()
    )
    rows = kept.values_list("pk", "key", "revision")
    wanted = [pk for pk, key, revision in rows if checkpoint.revisions.get(key) == revision]
    return {row.key: ComponentFile(**row.file) for row in kept.filter(pk__in=wanted).order_by("pk")}


def marked_since(checkpoint: Checkpoint, file: ComponentFile) -> Iterator[ComponentFile]:
    """A component's later revisions that had marks: the last of each run with the same marks."""
    kept = KeptComponent.objects.filter(
        version=checkpoint.change.version_id,
        key=file.key,
        revision__gt=checkpoint.revisions[file.key],
        file__kind=file.kind,
    )
    rows = kept.order_by("revision").values_list("pk", "file__confidential")
    last = [[*alike][-1][0] for marks, alike in groupby(rows, itemgetter(1)) if marks]
    return (ComponentFile(**row.file) for row in kept.filter(pk__in=last).iterator())
