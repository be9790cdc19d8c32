"""Making a new determination from a file or a starting point."""

from typing import Any

from django.db import IntegrityError, transaction
from django.utils.text import slugify

from accounts.models import User
from determinations.core.calculating.checking import check
from determinations.core.calculating.file import DeterminationFile
from determinations.core.local import LocalFile
from determinations.editing.change_log import log
from determinations.editing.components import fill
from determinations.editing.versions import subject_of
from determinations.models import Component, Determination, Version
from determinations.storage import datasets

# Addresses under /determinations/ that are not determinations.
RESERVED_SLUGS = {"new"}


def new_determination(title: str, **details: Any) -> Determination:
    stem = slugify(title)[:80].strip("-_") or "determination"
    taken = set(Determination.objects.filter(slug__startswith=stem).values_list("slug", flat=True))
    number = 1
    while True:
        slug = stem if number == 1 else f"{stem}-{number}"
        number += 1
        if slug not in taken | RESERVED_SLUGS:
            try:
                with transaction.atomic():
                    return Determination.objects.create(slug=slug, **details)
            except IntegrityError:
                continue


def create(file: DeterminationFile, user: User | None) -> Version:
    """Version 1 of a new determination."""
    check(file, datasets.open_dataset)
    return create_unchecked(file, user)


def create_unchecked(file: DeterminationFile, user: User | None) -> Version:
    """For a file that is checked already, or a starting point whose inputs are still to come."""
    with transaction.atomic():
        details = file.model_dump(exclude={"components"})
        version = Version.objects.create(
            determination=new_determination(file.title), number=1, **details
        )
        for component in file.components:
            fill(Component(version=version), component).save()
        version.subject = subject_of(version)
        version.save()
        if user:
            version.contributors.add(user)
        log(version, user, "Created the determination")
    return version


def store_datasets(local: LocalFile, user: User | None) -> None:
    for files in local.datasets.values():
        datasets.store_files(files, user.username if user else "")


def import_local(local: LocalFile, user: User | None) -> Version:
    """The file may also name datasets that are stored here already."""
    check(local.file, lambda dataset: local.datasets.get(dataset) or datasets.open_dataset(dataset))
    store_datasets(local, user)
    return create_unchecked(local.file, user)
