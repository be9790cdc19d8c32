"""Named scenarios: other values for some inputs, over the version as it stands."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from accounts.models import User
from determinations.core.inputs.flat import row_name
from determinations.core.inputs.links import Raw
from determinations.core.inputs.paths import covered
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.core.inputs.typed_text import BLANK
from determinations.errors import WrongState
from determinations.models import Component, Version
from determinations.runs.graph import Graph
from workbench.models import Scenario
from workbench.options.resolving import Change, Overlay, open_tables, resolve
from workbench.saving import FROM_SECRETS, save_inputs
from workings import Refusal

MOST_SCENARIOS = 12
LONGEST_NAME = 80
# The identities of added rows start here, far above those of a version's own rows.
FIRST_ADDED_ROW = 90_000_000


def scenarios_of(version: Version) -> list[Scenario]:
    return list(Scenario.objects.filter(version=version).select_related("version__determination"))


@transaction.atomic
def create(version: Version, user: User, name: str, like: Scenario | None = None) -> Scenario:
    version = version.locked()
    version.refuse_if_published()
    if Scenario.objects.filter(version=version).count() >= MOST_SCENARIOS:
        raise Refusal(f"A version can have at most {MOST_SCENARIOS} scenarios. Delete one first.")
    return Scenario.objects.create(
        version=version,
        name=_free_name(version, name),
        author=user.username,
        changes=like.changes if like else [],
    )


def _free_name(version: Version, name: str, own: int | None = None) -> str:
    name = " ".join(CONTROL_CHARACTERS.sub(" ", name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise Refusal(f"Give the scenario a name of up to {LONGEST_NAME} characters.")
    if Scenario.objects.filter(version=version, name__iexact=name).exclude(pk=own).exists():
        raise Refusal(f"There is already a scenario called {name}.")
    return name


def _locked(scenario: Scenario) -> Scenario:
    """The scenario as it now stands, with its next revision, for a transaction to change."""
    version = scenario.version.locked()
    version.refuse_if_published()
    if (current := Scenario.objects.filter(pk=scenario.pk).first()) is None:
        raise WrongState("Someone has deleted this scenario.")
    current.revision += 1
    return current


@transaction.atomic
def rename(scenario: Scenario, name: str) -> None:
    current = _locked(scenario)
    current.name = _free_name(current.version, name, current.pk)
    current.save()


@transaction.atomic
def set_values(
    scenario: Scenario,
    user: User,
    component: Component,
    values: Mapping[str, Any],
    *,
    from_secrets: bool = False,
) -> None:
    """Set these paths, or with `BLANK` clear them. A colleague's other values stand.

    The paths count the rows that `scenario` added when it was read.
    """
    current, places = _locked(scenario), Overlay(component, scenario.changes).places
    given = [
        _change(component, user, places.label(path))
        | {"place": places.place(path)._asdict(), "value": value, "from_secrets": from_secrets}
        for path, value in values.items()
        if value is not BLANK
    ]
    before = Overlay(component, current.changes)
    replaced = [before.placed.get(before.places.find(places.place(path)) or "") for path in values]
    current.changes = [*(c for c in current.changes if c not in replaced), *given]
    # One of these may be a unit, which then applies to the scenario's other numbers too.
    after = Overlay(component, current.changes)
    units = after.units_with({path: change["value"] for path, change in after.placed.items()})
    standing = [*before.given.values(), *given]
    for path, change in after.placed.items():
        if change in standing:
            change["meaning"] = units.meaning(path)
    current.save()


def _change(component: Component, user: User, label: str) -> Change:
    label = f"{component.title} › {label}"
    return {"key": component.key, "kind": component.kind, "label": label, "by": user.pk}


@transaction.atomic
def add_row(scenario: Scenario, user: User, component: Component, table: str, row: Raw) -> None:
    """`row` has the cells that name it. Its others are set as any values are."""
    current, spec = _locked(scenario), open_tables(component)[table]
    change = _change(component, user, f"{spec.label}: {row_name(spec, row)}")
    # A copy of another scenario has that one's identities.
    taken = (c["row_id"] + 1 for c in current.changes if "row" in c)
    row_id = max([FIRST_ADDED_ROW + current.revision, *taken])
    if not any(c.get("row") == row and c["label"] == change["label"] for c in current.changes):
        current.changes = [
            *current.changes,
            change | {"table": table, "row": row, "row_id": row_id},
        ]
    current.save()


@transaction.atomic
def remove_row(scenario: Scenario, component: Component, row_id: int) -> None:
    """Take out a row that the scenario added, with the values that it gave that row."""
    current = _locked(scenario)
    overlay = Overlay(component, current.changes)
    rows = {path for path, change in overlay.rows.items() if change["row_id"] == row_id}
    going = [c for path, c in (overlay.rows | overlay.placed).items() if covered(path, rows)]
    current.changes = [change for change in current.changes if change not in going]
    current.save()


@transaction.atomic
def drop_lost(scenario: Scenario) -> None:
    current = _locked(scenario)
    lost = resolve(current, Graph(current.version)).lost
    current.changes = [change for change in current.changes if change not in lost]
    current.save()


def adopt(scenario: Scenario, user: User, version: Version) -> list[str]:
    graph = Graph(version)
    resolved = resolve(scenario, graph)
    if resolved.lost:
        raise Refusal(resolved.lost_in_words)
    inputs, notices = resolved.inputs(), []
    for key in filter(inputs.__contains__, graph.order):
        notices += save_inputs(version, user, key, inputs[key])
    if version.locked().revision != version.revision:
        notices += _credit(scenario, user, version)
        notices += [FROM_SECRETS for change in scenario.changes if change.get("from_secrets")]
    return list(dict.fromkeys(notices))


def _credit(scenario: Scenario, adopter: User, version: Version) -> list[str]:
    """Whoever set a value has worked on the version, though another person adopts it."""
    authors = User.objects.filter(pk__in=[change.get("by") for change in scenario.changes])
    joining = list(authors.exclude(pk=adopter.pk).exclude(pk__in=version.contributors.all()))
    version.contributors.add(*joining)
    return [
        f"{author.username} set values in this scenario, and so cannot publish this version."
        for author in joining
        if author.can_approve
    ]
