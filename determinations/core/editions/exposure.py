"""What an approver needs to know about a version's secrets before publishing it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from determinations.core.calculating.kinds import kind_named
from determinations.core.editions.comparison import labelled_inputs
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.spread import Spread, current_record, inputs_behind
from determinations.core.inputs.parsing import locate
from determinations.core.inputs.paths import covered
from marketdata.spelling import numbers_in
from workings.record import CONFIDENTIAL, DEFAULT_NOTE, Node, Ref


class Secret(NamedTuple):
    component: str
    label: str
    # A number as it is shown, or nothing for a row, a table or a text.
    value: str
    # Why it is withheld, where nobody marked it.
    reason: str


def secrets(full: Edition) -> list[Secret]:
    """Every input that is withheld."""
    added, found = Spread(full).added, []
    for component in full.components:
        model, nodes = kind_named(component.kind).inputs, current_record(component).nodes
        for path, reason in (
            dict.fromkeys(component.confidential, "") | added[component.key]
        ).items():
            node = nodes.get(f"input/{path}")
            label = node.label if node else locate(model, path)
            found.append(Secret(component.title, label, node.show() if node else "", reason))
    return found


def withheld_headlines(full: Edition, public: Edition) -> list[str]:
    found = []
    for component, copy in zip(full.components, public.components, strict=True):
        record, shown = current_record(component), current_record(copy).nodes
        for name, node in component.headlines() if record.nodes else ():
            if (seen := shown.get(record.figures[name])) is None or seen.withheld:
                found.append(f"{component.title}: {component.headline_label(node)}")
    return found


def warnings(full: Edition, public: Edition, published: Iterable[Edition] = ()) -> list[str]:
    """Ways in which a reader might learn a secret. `published` holds earlier public editions."""
    marks = {component.key: set(component.confidential) for component in public.components}
    if not any(marks.values()):
        return []
    return [*_one_secret(full, public, marks), *_repeats(full, public, marks, published)]


def no_longer_withheld(
    earlier_full: Edition, earlier_public: Edition, public: Edition
) -> Iterator[str]:
    """A warning for each component that shows inputs which an earlier version withheld."""
    for whole, shown in zip(earlier_full.components, earlier_public.components, strict=True):
        if shown.confidential and (now := public.component(whole.key)):
            hidden = set(_readable_inputs(whole)) - set(_readable_inputs(shown))
            if labels := [label for label in _readable_inputs(now) if label in hidden]:
                more = f", and so are {len(labels) - 1:,} more of its inputs" if labels[1:] else ""
                yield (
                    f"{now.title}: {labels[0]} was withheld in version {earlier_full.number} of "
                    f"{earlier_full.title}, and is now public{more}."
                )


def _readable_inputs(component: ComponentEdition) -> Iterator[str]:
    """By their labels, which name their rows and so stay the same when rows move."""
    record = current_record(component)
    for label, cell in labelled_inputs(record, {}):
        if not (
            record.nodes[cell.node].withheld if isinstance(cell, Ref) else cell == CONFIDENTIAL
        ):
            yield label


def _one_secret(full: Edition, public: Edition, marks: dict[str, set[str]]) -> Iterator[str]:
    for copy in public.components:
        for name, node in current_record(copy).nodes.items():
            if node.kind != "released":
                continue
            behind = [
                place for place, is_link in inputs_behind(full, copy.key, name) if not is_link
            ]
            hidden = [(key, path) for key, path in behind if covered(path, marks[key])]
            if len(hidden) == 1 and (owner := full.component(hidden[0][0])):
                secret = current_record(owner).nodes.get(f"input/{hidden[0][1]}")
                if secret:
                    yield (
                        f"{copy.title}: {node.label} is released, and rests on just one secret "
                        f"number, {secret.label}. A reader may be able to work it out."
                    )


def _repeats(
    full: Edition, public: Edition, marks: dict[str, set[str]], published: Iterable[Edition]
) -> Iterator[str]:
    places: dict[Decimal, list[str]] = defaultdict(list)
    for value, place in _public_numbers(public):
        places[value].append(place)
    for earlier in published:
        for value, place in _public_numbers(earlier):
            places[value].append(f"{place}, in version {earlier.number} of {earlier.title}")
    for component in full.components:
        for node in _secret_numbers(component, marks[component.key]):
            if found := places.get(Decimal(node.value or 0)):
                more = f", and in {len(found) - 1:,} more places" if found[1:] else ""
                yield (
                    f"{component.title}: {node.label} is confidential, but the same value is "
                    f"public in {found[0]}{more}."
                )


def _secret_numbers(component: ComponentEdition, marks: set[str]) -> Iterator[Node]:
    for name, node in current_record(component).nodes.items():
        if node.kind == "input" and covered(name.removeprefix("input/"), marks):
            yield node


def _public_numbers(edition: Edition) -> Iterator[tuple[Decimal, str]]:
    """Each public number and where it appears, leaving out zeros and defaults."""
    texts = {
        f"the {name}": getattr(edition, name) for name in ("title", "note", "reasons", "findings")
    }
    responses = edition.consultation.responses() if edition.consultation else []
    texts["the responses to submissions"] = "; ".join(text for _, _, text in responses)
    for component in edition.components:
        texts[f"the sources of {component.title}"] = "; ".join(map(str, component.sources.values()))
        for node in current_record(component).nodes.values():
            if (
                node.value
                and node.kind != "check"
                and node.note != DEFAULT_NOTE
                and Decimal(node.value)
            ):
                yield Decimal(node.value), f"{component.title}: {node.label}"
    for place, text in texts.items():
        yield from ((value, place) for value in numbers_in(text) if value)
