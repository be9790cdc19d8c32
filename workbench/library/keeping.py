"""Renaming a dataset, and deleting one that nothing uses."""

import logging
from contextlib import suppress
from functools import partial

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import ProtectedError

from accounts.models import User
from determinations.core.inputs.specs import CONTROL_CHARACTERS, LONGEST_TEXT
from determinations.models import Dataset, Version
from determinations.storage import files as storage
from workbench.library.uses import uses_of
from workings import Refusal

logger = logging.getLogger(__name__)
IN_USE = "This is in use, so it cannot be deleted."


def rename(dataset: Dataset, name: str) -> None:
    """With no name, it goes by its kind and its files again."""
    name = " ".join(CONTROL_CHARACTERS.sub(" ", name).split())
    if len(name) > LONGEST_TEXT:
        raise Refusal(f"A name can have at most {LONGEST_TEXT} characters.")
    dataset.name = name
    Dataset.objects.filter(pk=dataset.pk).update(name=name)


@transaction.atomic
def delete(dataset: Dataset, user: User) -> None:
    # Every edit holds its version, so no edit can take the dataset up while this looks.
    unpublished = Version.objects.exclude(state=Version.State.PUBLISHED).order_by("pk")
    list(unpublished.select_for_update().values_list("pk"))
    if uses_of(dataset):
        raise Refusal(IN_USE)
    try:
        Dataset.objects.filter(pk=dataset.pk).delete()
    except ProtectedError:
        raise Refusal(IN_USE) from None
    logger.info("%s deleted the dataset %s", user.username, dataset.pk)
    transaction.on_commit(partial(_discard_files, dataset), robust=True)


def _discard_files(dataset: Dataset) -> None:
    """A file stays while another dataset has it, as one read with other answers does."""
    shared = {f["sha256"] for fs in Dataset.objects.values_list("files", flat=True) for f in fs}
    for sha256 in {file["sha256"] for file in dataset.files} - shared:
        storage.discard(storage.upload_name(sha256))
    for release in _listed("parsed")[0]:
        folder = f"parsed/{release}/{dataset.pk}"
        for name in _listed(folder)[1]:
            storage.discard(f"{folder}/{name}")


def _listed(folder: str) -> tuple[list[str], list[str]]:
    with suppress(FileNotFoundError):
        folders, files = default_storage.listdir(folder)
        return folders, files
    return [], []
