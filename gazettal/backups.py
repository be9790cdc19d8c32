"""A backup is one zip of the database's rows, the stored files and the signing key.

Rows are written as JSON with the migrations that they were made under. A restore migrates to that
point, loads them, and migrates on, so a backup opens in any later release and on either database.
"""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from determinations.core.calculating.program import VERSION
from determinations.core.editions.seal import public_hex
from determinations.models import Dataset, Outcome, Part, Submission
from determinations.storage import signing_key
from determinations.storage.files import upload_name
from determinations.storage.secret_file import read_or_make
from workings import Refusal

BACKUP_FORMAT = 3
MANIFEST, SIGNING_KEY = "backup.json", "signing-key"
# Made again by migrating, or of no use after a restore.
LEFT_OUT = {"auth", "contenttypes", "sessions", "axes"}
REMADE_TABLES = {"determinations.listing", "determinations.passage", "determinations.build"}
REMADE_FOLDERS = {"parsed", "documents"}


def _models(registry: Any) -> list[Any]:
    models = registry.get_models(include_auto_created=True)
    ours = [m for m in models if m._meta.app_label not in LEFT_OUT and not m._meta.proxy]
    return [model for model in ours if model._meta.label_lower not in REMADE_TABLES]


def _stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in files)
    for name in folders:
        if folder + name not in REMADE_FOLDERS:
            yield from _stored_files(f"{folder}{name}/")


def back_up(path: Path) -> None:
    """Safe while Gazettal runs. The file appears whole or not at all, for its owner alone."""
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            needed = _write_rows(archive)
            if key := signing_key.secret():
                archive.writestr(SIGNING_KEY, key)
            for name in _stored_files():
                try:
                    sha256 = _copy(name, archive)
                except FileNotFoundError:
                    continue
                if name in needed and name.startswith("uploads/") and not name.endswith(sha256):
                    raise Refusal(f"{needed[name]} is damaged ({name}), so no backup was made.")
                needed.pop(name, None)
        if needed:
            more = f" So are {len(needed) - 1:,} more files." if len(needed) > 1 else ""
            raise Refusal(
                f"{needed[min(needed)]} is missing ({min(needed)}), so no backup was made.{more} "
                "Put it back from an earlier backup. If a run was replacing it, back up again."
            )
        draft.flush()
        os.link(draft.name, path)


def _copy(name: str, archive: zipfile.ZipFile) -> str:
    """Put a stored file in the archive, and return its SHA-256."""
    found = hashlib.sha256()
    with (
        default_storage.open(name) as source,
        archive.open(f"files/{name}", "w", force_zip64=True) as target,
    ):
        for chunk in source.chunks():
            found.update(chunk)
            target.write(chunk)
    return found.hexdigest()


def _write_rows(archive: zipfile.ZipFile) -> dict[str, str]:
    """Write every table as it stood at one moment, and return the files that they name."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        migrations = MigrationExecutor(connection).loader.graph.leaf_nodes()
        archive.writestr(
            MANIFEST,
            json.dumps({"format": BACKUP_FORMAT, "program": VERSION, "migrations": migrations}),
        )
        for model in _models(apps):
            with archive.open(
                f"rows/{model._meta.label_lower}.jsonl", "w", force_zip64=True
            ) as file:
                for row in model._base_manager.values().iterator(100):
                    file.write(json.dumps(row, default=str).encode() + b"\n")
        return _named_files()


def _named_files() -> dict[str, str]:
    """What each stored file that a row needs is, by its name in storage."""
    named = {
        name: "A result's file"
        for model in (Outcome, Part)
        for name in model.objects.exclude(arrays="").values_list("arrays", flat=True)
    }
    for files in Dataset.objects.values_list("files", flat=True):
        named |= {upload_name(file["sha256"]): f"The upload {file['name']}" for file in files}
    for pk, name in Submission.objects.exclude(attachment="").values_list("pk", "attachment"):
        named[name] = f"The attachment to submission {pk}"
    return named


def restore(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            if damaged := archive.testzip():
                raise Refusal(f"{path} is damaged, at {damaged}. Nothing was restored.")
            _restore(archive, json.loads(archive.read(MANIFEST)))
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        json.JSONDecodeError,
        FileNotFoundError,
        IsADirectoryError,
    ) as error:
        raise Refusal(f"{path} cannot be read as a Gazettal backup: {error}") from None


def _restore(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    executor = MigrationExecutor(connection)
    targets = [tuple(target) for target in manifest["migrations"]]
    if manifest["format"] > BACKUP_FORMAT or not set(targets) <= set(executor.loader.graph.nodes):
        raise Refusal(f"This backup needs Gazettal {manifest['program']} or later.")
    tables = connection.introspection.table_names()
    for model in _models(apps):
        if (
            model._meta.db_table in tables
            and model._meta.model_name != "worker"
            and model._base_manager.exists()
        ):
            raise Refusal(
                "This installation already holds data. Restore into a new data folder and database."
            )
    if SIGNING_KEY in archive.namelist():
        _restore_key(archive.read(SIGNING_KEY).decode())
    for target in targets:
        MigrationExecutor(connection).migrate([target])
    for member in archive.infolist():
        if member.filename.startswith("files/"):
            name = member.filename.removeprefix("files/")
            default_storage.delete(name)
            with archive.open(member) as source:
                default_storage.save(name, File(source))
    _load_rows(archive, _models(executor.loader.project_state(targets).apps))
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _restore_key(key: str) -> None:
    """Without the key that signed them, the publications would all fail their checks."""
    if not settings.SIGNING_KEY:
        signing_key.key_file().unlink(missing_ok=True)
        read_or_make(signing_key.key_file(), lambda: key)
    elif (public := public_hex(signing_key.private_key(key))) not in signing_key.trusted_keys():
        raise Refusal(
            "This backup was signed with another key than GAZETTAL_SIGNING_KEY. Unset that, or "
            f"add {public} to GAZETTAL_EARLIER_KEYS. Nothing was restored."
        )


@transaction.atomic
def _load_rows(archive: zipfile.ZipFile, models: list[Any]) -> None:
    for model in models:
        fields = {field.attname: field for field in model._meta.concrete_fields}
        with archive.open(f"rows/{model._meta.label_lower}.jsonl") as file:
            for row in map(json.loads, file):
                # A raw save keeps the recorded times, which auto_now would replace.
                model(
                    **{name: fields[name].to_python(value) for name, value in row.items()}
                ).save_base(raw=True)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
