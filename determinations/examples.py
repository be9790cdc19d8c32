"""Examples and starting points. Each domain app lists its examples in its own `examples` module."""

import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from django.conf import settings

from determinations.core import local
from determinations.core.exact_json import read_json
from determinations.core.file import DeterminationFile, shaped
from determinations.models import Version


@dataclass(frozen=True)
class Example:
    """`name` is a determination file in `examples/`, less its `.json`."""

    name: str
    # Writes the generated data that the file names into the folder that it is given.
    generate: Callable[[Path], None] | None = None
    # The name of another file, with the same keys, that is published first as this one's draft.
    draft: str = ""
    # Adds anything else that belongs with the example, given its published version.
    finish: Callable[[Version], None] | None = None

    def files(self) -> list[local.LocalFile]:
        """The draft, if there is one, and the final."""
        with tempfile.TemporaryDirectory() as folder:
            if self.generate:
                self.generate(Path(folder))
            names = [name for name in (self.draft, self.name) if name]
            return [
                local.load(Path(shutil.copy(settings.EXAMPLES / f"{n}.json", folder)))
                for n in names
            ]


def all_examples() -> list[Example]:
    modules = (f"{app}.examples" for app in settings.DOMAIN_APPS)
    return [example for m in modules if find_spec(m) for example in import_module(m).EXAMPLES]


def starting_points() -> dict[str, DeterminationFile]:
    """Determination files whose components are linked and whose values are left to fill in."""
    paths = sorted((settings.EXAMPLES / "starting-points").glob("*.json"))
    return {path.stem: shaped(DeterminationFile, read_json(path.read_bytes())) for path in paths}
