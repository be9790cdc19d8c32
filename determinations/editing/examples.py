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
from determinations.core.calculating.exact_json import read_json
from determinations.core.calculating.file import DeterminationFile, validated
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

    def write(self, folder: Path) -> list[Path]:
        """Write its data, and return its determination files: any draft, then the final."""
        if self.generate:
            self.generate(folder)
        names = [name for name in (self.draft, self.name) if name]
        return [Path(shutil.copy(settings.EXAMPLES / f"{name}.json", folder)) for name in names]

    def files(self) -> list[local.LocalFile]:
        with tempfile.TemporaryDirectory() as folder:
            return [local.load(path) for path in self.write(Path(folder))]


def all_examples() -> list[Example]:
    modules = (f"{app}.examples" for app in settings.DOMAIN_APPS)
    return [example for m in modules if find_spec(m) for example in import_module(m).EXAMPLES]


def starting_points() -> dict[str, DeterminationFile]:
    """Determination files whose components are linked and whose values are left to fill in."""
    paths = sorted((settings.EXAMPLES / "starting-points").glob("*.json"))
    return {path.stem: validated(DeterminationFile, read_json(path.read_bytes())) for path in paths}
