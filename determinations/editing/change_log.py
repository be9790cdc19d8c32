"""The change log: who changed what, from what to what."""

from collections.abc import Mapping
from typing import Any

from accounts.models import User
from determinations.core.calculating.file import Citation
from determinations.core.inputs.flat import Item, flatten
from determinations.core.inputs.parsing import locate
from determinations.models import Change, Component, Dataset, Version
from workings import Refusal

SOURCE = "Source of "


def log(
    version: Version, user: User | None, action: str, details: Any = (), comment: str = ""
) -> None:
    Change.objects.create(
        version=version,
        who=user.username if user else "Command line",
        action=action[:300],
        details=list(details),
        comment=comment,
    )


def differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[list[str]]:
    labels = dict.fromkeys([*after, *before])
    rows = ([label, before.get(label, ""), after.get(label, "")] for label in labels)
    return [row for row in rows if row[1] != row[2]]


def describe(component: Component) -> dict[str, str]:
    """Everything that staff can set on a component, in words."""
    model = component.definition.inputs
    titles = dict(component.version.components.values_list("key", "title"))
    items = list(flatten(model, component.inputs))
    labels = {item.path: item.label for item in items}
    described = {"Title": component.title} | {item.label: show_item(item, titles) for item in items}
    for path, citation in component.sources.items():
        text = str(Citation(**citation))
        described[f"{SOURCE}{labels.get(path) or locate(model, path)}"] = text
    for path in component.confidential:
        described[f"Confidential: {labels.get(path) or locate(model, path)}"] = "Yes"
    for name in component.unsure:
        described[f"Marks to be confirmed: {locate(model, name)}"] = "Yes"
    return described | {f"Released: {name}": "Yes" for name in component.released}


def show_item(item: Item, titles: Mapping[str, str]) -> str:
    if item.raw is None:
        return "None"
    if not isinstance(item.raw, dict):
        return item.spec.show(item.raw)
    if "from" in item.raw:
        target = [titles.get(item.raw["from"], item.raw["from"]), item.raw.get("figure")]
        return "Linked to " + ": ".join(filter(None, target))
    dataset = Dataset.objects.filter(pk=item.raw["dataset"]).first()
    if dataset is None:
        raise Refusal("This dataset has been deleted. Upload its files again.", item.path)
    options = "".join(f", {name} {value}" for name, value in item.raw.get("options", {}).items())
    return f"{dataset.describe()} ({dataset.id[:8]}{options})"
