"""Named scenarios: other values for some inputs, over the version as it stands."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db import transaction

from accounts.models import User
from determinations.core.inputs.datasets import digest
from determinations.core.inputs.links import Raw
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.core.inputs.typed_text import BLANK
from determinations.errors import WrongState
from determinations.models import Version
from determinations.runs.graph import Graph
from workbench.models import Scenario
from workbench.places import Place, Places
from workbench.saving import FROM_SECRETS, save_inputs, with_values
from workings import Refusal

MOST_SCENARIOS = 12
LONGEST_NAME = 80


class Resolved(NamedTuple):
    """A scenario's values by component and path, and the labels of any that have no place now."""

    values: dict[str, dict[str, Any]]
    lost: list[str]

    def inputs(self, graph: Graph) -> dict[str, Raw]:
        return {k: with_values(graph.components[k].inputs, v) for k, v in self.values.items()}

    def fingerprint(self, graph: Graph) -> str:
        return digest(json.dumps([graph.fingerprints, self.values], sort_keys=True).encode())


def scenarios_of(version: Version) -> list[Scenario]:
    return list(Scenario.objects.filter(version=version).select_related("version__determination"))


def resolve(scenario: Scenario, graph: Graph) -> Resolved:
    places = {key: Places(component) for key, component in graph.components.items()}
    values: dict[str, dict[str, Any]] = defaultdict(dict)
    lost = []
    for change in scenario.changes:
        if path := _path_in_its_unit(change, places):
            values[change["key"]][path] = places[change["key"]].units.signed(path, change["value"])
        else:
            lost.append(change["label"])
    return Resolved(dict(values), lost)


def _path(change: Mapping[str, Any], places: Mapping[str, Places]) -> str | None:
    own = places.get(change["key"])
    fits = own and own.component.kind == change["kind"]
    return own.find(Place(**change["place"])) if own and fits else None


def _path_in_its_unit(change: Mapping[str, Any], places: Mapping[str, Places]) -> str | None:
    """None if the place has gone, or its number now stands for something else."""
    if (path := _path(change, places)) is None:
        return None
    meaning = places[change["key"]].units.meaning(path)
    return path if change.get("meaning", meaning) == meaning else None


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


def _held(scenario: Scenario) -> Scenario:
    version = scenario.version.locked()
    version.refuse_if_published()
    if (current := Scenario.objects.filter(pk=scenario.pk).first()) is None:
        raise WrongState("Someone has deleted this scenario.")
    current.revision += 1
    return current


@transaction.atomic
def rename(scenario: Scenario, name: str) -> None:
    current = _held(scenario)
    current.name = _free_name(current.version, name, current.pk)
    current.save()


@transaction.atomic
def set_values(
    scenario: Scenario,
    user: User,
    places: Places,
    values: Mapping[str, Any],
    *,
    from_secrets: bool = False,
) -> None:
    """Set these paths, or with `BLANK` clear them. A colleague's other values stand."""
    current, component = _held(scenario), places.component
    current.changes = [
        *(c for c in current.changes if _path(c, {component.key: places}) not in values),
        *(
            {
                "key": component.key,
                "kind": component.kind,
                "place": places.place(path)._asdict(),
                "label": f"{component.title} › {places.label(path)}",
                "value": value,
                "meaning": places.units.meaning(path),
                "by": user.pk,
                "from_secrets": from_secrets,
            }
            for path, value in values.items()
            if value is not BLANK
        ),
    ]
    current.save()


@transaction.atomic
def drop_lost(scenario: Scenario) -> None:
    current = _held(scenario)
    places = {component.key: Places(component) for component in current.version.components.all()}
    current.changes = [change for change in current.changes if _path_in_its_unit(change, places)]
    current.save()


def adopt(scenario: Scenario, user: User, version: Version) -> list[str]:
    graph = Graph(version)
    resolved = resolve(scenario, graph)
    if resolved.lost:
        raise Refusal(lost_in_words(resolved))
    inputs, notices = resolved.inputs(graph), []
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


def lost_in_words(resolved: Resolved) -> str:
    labels = "; ".join(resolved.lost[:5])
    return f"It sets values that have since changed unit, or been removed or renamed: {labels}."
