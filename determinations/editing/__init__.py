"""Every change to an unpublished version. Pages, the API and commands all come through here."""

from determinations.editing.components import (
    as_file,
    copy_of,
    delete_component,
    fill,
    save_component,
)
from determinations.editing.creating import create, create_unchecked, import_local, store_datasets
from determinations.editing.versions import read_revision, save_details

__all__ = [
    "as_file",
    "copy_of",
    "create",
    "create_unchecked",
    "delete_component",
    "fill",
    "import_local",
    "read_revision",
    "save_component",
    "save_details",
    "store_datasets",
]
