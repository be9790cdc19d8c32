"""Files in Django's storage: uploads by content hash, and the arrays of results."""

import tempfile
import uuid

import numpy as np
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from determinations.core.inputs.links import Arrays, LazyArrays


def upload_name(sha256: str) -> str:
    return f"uploads/{sha256[:2]}/{sha256}"


def read(name: str) -> bytes:
    with default_storage.open(name) as file:
        return bytes(file.read())


def keep(name: str, content: bytes) -> None:
    """Store content whose name implies it. A copy cut short by a crash is replaced."""
    if default_storage.exists(name):
        if default_storage.size(name) == len(content):
            return
        default_storage.delete(name)
    saved = default_storage.save(name, ContentFile(content))
    if saved != name:
        default_storage.delete(saved)


def save_arrays(arrays: Arrays) -> str:
    """Store arrays under a new name, or return "" if there are none."""
    if not arrays:
        return ""
    name = f"results/{uuid.uuid4().hex}.npz"
    with tempfile.TemporaryFile() as draft:
        np.savez(draft, allow_pickle=False, **arrays)
        try:
            return str(default_storage.save(name, File(draft)))
        except OSError:
            if default_storage.exists(name):
                default_storage.delete(name)
            raise


def load_arrays(name: str) -> Arrays:
    """Each array is read from storage when it is first asked for."""

    def read_one(array: str) -> np.ndarray:
        with default_storage.open(name) as file, np.load(file) as arrays:
            return np.asarray(arrays[array])

    if not name:
        return {}
    with default_storage.open(name) as file, np.load(file) as arrays:
        return LazyArrays(arrays.files, read_one)


def discard(name: str) -> None:
    if name:
        default_storage.delete(name)
