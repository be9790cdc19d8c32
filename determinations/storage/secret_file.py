"""A secret that an installation makes for itself, once, and keeps in its data folder."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def read_or_make(path: Path, make: Callable[[], str]) -> str:
    """The file is for its owner alone. Raises `OSError`."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(make())
            draft.flush()
            # Linking fails if another process got there first, so all end up with one secret.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
