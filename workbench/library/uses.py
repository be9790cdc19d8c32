"""Where datasets are used."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import references
from determinations.core.inputs.parsing import locate
from determinations.models import Component, Dataset, Version
from workbench.models import StartingPoint


class Use(NamedTuple):
    what: str
    url: str = ""
    # Nothing, for a starting point.
    version: Version | None = None


def uses_of(dataset: Dataset) -> list[Use]:
    components = Component.objects.filter(inputs__icontains=dataset.pk)
    found = [
        Use(f"{c.title} › {_input(c, path)}", c.get_absolute_url(), c.version)
        for c in components.select_related("version__determination").order_by("-version", "pk")
        for path, reference in references(c.inputs, "dataset")
        if reference["dataset"] == dataset.pk
    ]
    points = StartingPoint.objects.filter(file__icontains=dataset.pk)
    return found + [Use(name) for name in points.values_list("name", flat=True)]


def _input(component: Component, path: str) -> str:
    """A published version outlives the package that gave it a kind."""
    return locate(component.definition.inputs, path) if component.kind in KINDS else path


def use_counts() -> Counter[str]:
    """How many inputs name each dataset, by id."""
    counts = Counter[str]()
    for model, field in ((Component, "inputs"), (StartingPoint, "file")):
        rows = model.objects.filter(**{f"{field}__icontains": '"dataset"'})
        for raw in rows.values_list(field, flat=True).iterator():
            counts.update(_named(raw))
    return counts


def _named(raw: Any) -> Iterator[str]:
    return (str(reference["dataset"]) for _, reference in references(raw, "dataset"))
