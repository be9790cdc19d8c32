"""What-if on a published version. It reads only the public edition, and writes nothing."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cache
from typing import Any

from django.http import HttpRequest

from determinations.browsing.allowance import Allowance
from determinations.core.calculating.kinds import KINDS, kind_named
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.scenario import Scenario
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import linked_keys
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.parsing import spec_at
from determinations.core.inputs.paths import input_name, set_value
from determinations.core.inputs.specs import Choice
from determinations.storage import files as storage
from determinations.storage.datasets import open_dataset
from workings import Problem, Refusal, Unit
from workings.record import Record

MOST_CHANGES = 200
MOST_PROBLEMS = 10


def scenario(edition: Edition, request: HttpRequest | None = None) -> Scenario:
    """Given a request, its work is bounded and waits its turn."""
    budget = Allowance(edition, request) if request is not None else None
    return Scenario(edition, cache(open_dataset), cache(storage.load_arrays), budget)


def changeable(component: ComponentEdition) -> dict[str, Spec]:
    """The public numbers and options, by path. A simulation has none, so none is ever started."""
    if component.simulated or component.record is None or component.kind not in KINDS:
        return {}
    model, paths = kind_named(component.kind).inputs, {}
    for name, node in component.record.nodes.items():
        path = name.removeprefix("input/")
        typed = path == input_name(path) or isinstance(component.inputs.get(input_name(path)), list)
        if node.kind == "input" and not node.withheld and typed and (spec := spec_at(model, path)):
            unit = component.record.nodes[component.record.input_node(path)].unit
            paths[path] = _in_unit(spec, unit)
    if not component.restricted:
        listed = {entry.name for entry in component.record.inputs}
        specs = specs_of(model).items()
        paths |= {n: s for n, s in specs if n in listed and (isinstance(s, Choice) or s.nullable)}
    advice = kind_named(component.kind).advice_off
    return {path: spec for path, spec in paths.items() if path not in advice}


def _in_unit(spec: Any, unit: Unit) -> Any:
    """Where a number has its unit from its row, what is typed is read in that."""
    return replace(spec, unit=unit) if getattr(spec, "takes_any_unit", False) else spec


def try_out(
    edition: Edition,
    component: ComponentEdition,
    changes: Mapping[str, Any],
    request: HttpRequest | None = None,
) -> dict[str, Record]:
    """The results that these raw values, by path, would move."""
    if len(changes) > MOST_CHANGES:
        raise Refusal(f"A what-if can change at most {MOST_CHANGES} values.", "changes")
    allowed = changeable(component)
    if refused := [
        path
        for path, value in changes.items()
        if path not in allowed or isinstance(value, dict | list)
    ]:
        message = (
            "What-if takes a value for a public number or option, and never starts a simulation."
        )
        raise Refusal(Problem(path[:200], message) for path in refused[:MOST_PROBLEMS])
    raw = deepcopy(component.inputs)
    for path, value in changes.items():
        set_value(raw, path, value)
    return scenario(edition, request).results({component.key: raw})


def held_still(edition: Edition, moved: Mapping[str, Record]) -> list[str]:
    """What was not recalculated although something that it rests on moved."""
    held = []
    for component in edition.components:
        if component.simulated and moved.keys() & linked_keys(component.inputs):
            held.append(f"{component.title} is a simulation, and stays as published.")
        elif component.key in moved and any(
            n.kind == "released" for n in moved[component.key].nodes.values()
        ):
            held.append(
                f"Released figures of {component.title} rest on confidential inputs, and stay "
                f"as published."
            )
    return held
