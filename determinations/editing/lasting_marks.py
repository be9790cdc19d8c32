"""Giving an input a mark of its own, where only a link or a shared file kept it withheld.

Otherwise an edit that removed the link or the file would publish it.
"""

from collections.abc import Collection

from accounts.models import User
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.spread import Spread
from determinations.core.inputs.links import Raw, references
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import input_name
from determinations.editing.change_log import log
from determinations.models import Component, Version
from determinations.storage.datasets import infos_named_in


def withheld_unmarked(components: Collection[Component]) -> dict[str, list[str]]:
    """By key, the inputs that other marks withhold, going by the latest results even if stale."""
    if not any(component.confidential for component in components):
        return {}
    editions = [
        ComponentEdition.model_construct(
            key=c.key, title=c.title, status="current", inputs=c.inputs, record=c.record(),
            confidential=c.confidential,
        )
        for c in components
    ]  # fmt: skip
    datasets = infos_named_in(component.inputs for component in components)
    added = Spread(Edition.model_construct(components=editions, datasets=datasets)).added
    return {c.key: _markable(c.inputs, added[c.key]) for c in components if added[c.key]}


def _markable(raw: Raw, paths: Collection[str]) -> list[str]:
    """A table that is not typed in is marked as a whole."""
    typed = {name for name, value in raw.items() if isinstance(value, list)}
    return list(dict.fromkeys(p if input_name(p) in typed else input_name(p) for p in paths))


def may_untie(component: Component, inputs: Raw) -> bool:
    """Whether new inputs could leave a mark pointing at other numbers than it does now."""
    years = [n for n, spec in specs_of(component.definition.inputs).items() if spec.from_version]

    def ties(raw: Raw) -> list[object]:
        marked = ("from", "dataset") if component.confidential else ()
        return [raw.get(name) for name in years] + [dict(references(raw, way)) for way in marked]

    return ties(component.inputs) != ties(inputs)


def make_lasting(version: Version, user: User) -> dict[str, list[str]]:
    """Mark each such input in its own right, and return them. The version must be locked."""
    components = {component.key: component for component in version.components.all()}
    found = withheld_unmarked(components.values())
    for key, paths in found.items():
        component = components[key]
        component.confidential += paths
        component.revision += 1
        component.save()
        details = [[path, "Withheld", "Marked confidential"] for path in paths]
        log(
            version,
            user,
            f"Marked what was withheld in {component.title}, so that it stays so",
            details,
        )
    return found
