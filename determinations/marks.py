"""Keeping sources and confidential marks with their values when inputs change."""

from collections.abc import Collection

from determinations.core.file import Citation, ComponentFile
from determinations.core.flat import copies_of, moved_paths
from determinations.core.paths import covered
from determinations.models import Component

MARKS = ("sources", "confidential", "released")


def carry_marks(old: Component, new: ComponentFile, names: Collection[str] = MARKS) -> bool:
    """Give `new` these marks of `old`, moved with their rows. False if a secret row is gone."""
    moved = moved_paths(
        old.definition.inputs, old.inputs, new.inputs, [*old.sources, *old.confidential]
    )
    if "sources" in names:
        new.sources = {
            moved[p]: Citation(**source) for p, source in old.sources.items() if p in moved
        }
    if "confidential" in names:
        kept = [moved[path] for path in old.confidential if path in moved]
        copies = copies_of(old.definition.inputs, old.inputs, new.inputs, old.confidential)
        marks = set(kept)
        kept += [path for path in copies if not covered(path, marks)]
        new.confidential = list(dict.fromkeys(kept))
    if "released" in names:
        new.released = old.released
    return all(path in moved for path in old.confidential)
