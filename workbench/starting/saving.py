"""Keeping a component, or a whole version's, as a starting point."""

from copy import deepcopy

from django.db import IntegrityError, transaction

from accounts.models import User
from determinations.core.calculating.file import ComponentFile
from determinations.core.inputs.flat import flatten, typed_tables
from determinations.core.inputs.links import Raw
from determinations.core.inputs.paths import InputPath, value_at
from determinations.editing import as_file
from determinations.editing.lasting_marks import withheld_unmarked
from determinations.models import Component, Version
from workbench.models import StartingPoint
from workings import Refusal


def may_change(point: StartingPoint, user: User) -> bool:
    return bool(point.author == user.username or user.is_admin)


def save(
    version: Version,
    key: str,
    user: User,
    *,
    name: str,
    description: str,
    numbers: bool,
    replace: bool,
) -> StartingPoint:
    """Save the component with this key, or the whole version if the key is blank."""
    components = list(version.components.all())
    # These are withheld by another component's mark, which may not be saved with them.
    withheld = withheld_unmarked(components)
    chosen = [_kept(c, withheld.get(c.key, []), numbers) for c in components if key in ("", c.key)]
    if not chosen:
        raise Refusal("There is no component to save.", "component")
    file = {
        "title": name,
        "jurisdiction": version.jurisdiction,
        "legal_basis": version.legal_basis,
        "components": [
            c.model_dump(mode="json", exclude={"expect", "expect_checks"}) for c in chosen
        ],
    }
    taken = "A starting point has this name already."
    try:
        with transaction.atomic():
            if old := StartingPoint.objects.filter(name__iexact=name).first():
                if not may_change(old, user):
                    raise Refusal(f"{taken} Only {old.author} or an admin can replace it.", "name")
                if not replace:
                    raise Refusal(f"{taken} Choose another, or tick the box to replace it.", "name")
                old.delete()
            return StartingPoint.objects.create(
                name=name, description=description, file=file, whole=not key, author=user.username
            )
    except IntegrityError:
        raise Refusal(taken, "name") from None


def _kept(component: Component, withheld: list[str], numbers: bool) -> ComponentFile:
    given = as_file(component)
    given.inputs = deepcopy(given.inputs)
    given.confidential = list(dict.fromkeys([*component.confidential, *withheld]))
    # Releasing a figure is a decision about one value.
    given.released = []
    if not numbers:
        model, given.sources = component.definition.inputs, {}
        tables = typed_tables(model, given.inputs)
        for item in list(flatten(model, given.inputs)):
            place = InputPath.parse(item.path)
            names_a_row = place.name in tables and place.column in tables[place.name].key
            linked = isinstance(item.raw, dict)
            typed = item.spec.numeric and not (linked or names_a_row or item.raw is None)
            if typed or (linked and "dataset" in item.raw):
                clear(given.inputs, item.path)
    return given


def clear(raw: Raw, path: str) -> None:
    parent, _, last = path.rpartition("/")
    del (value_at(raw, parent) if parent else raw)[last]
