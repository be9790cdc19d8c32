"""Inputs that nobody marked, but that must be withheld since they would give a secret away."""

from collections.abc import Collection, Iterator
from itertools import permutations

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.links import references
from determinations.core.inputs.paths import covered, enclosing
from workings.record import Record, Ref, used_nodes

# A component's key, and an input's path or a node's id in it.
Place = tuple[str, str]


def current_record(component: ComponentEdition) -> Record:
    """A stale result was reached from other inputs, whose rows the marks may no longer fit."""
    return component.record if component.record and component.status == "current" else Record()


def holders(marks: Collection[str]) -> set[str]:
    """Each mark, and the row and the table that it stands in."""
    return {outer for mark in marks for outer in enclosing(mark)}


def inputs_behind(edition: Edition, key: str, node: str) -> list[tuple[Place, bool]]:
    """Every input that a node rests on, across links, and whether that input is itself a link."""
    components = {component.key: component for component in edition.components}
    found: dict[Place, bool] = {}
    waiting, seen = [(key, node)], set()
    while waiting:
        if (place := waiting.pop()) in seen or place[0] not in components:
            continue
        seen.add(place)
        key, name = place
        record = current_record(components[key])
        if name and (at := record.nodes.get(name)) is None:
            continue
        if name and at and not (at.kind == "found" and at.rests_on is None):
            if at.kind == "input":
                found[key, name.removeprefix("input/")] = at.link is not None
            waiting += [at.link] if at.link else []
            waiting += [(key, term) for term in [*used_nodes(at.formula), *(at.rests_on or ())]]
            continue
        # A simulated number, or a whole component, rests on all of its numbers and data.
        waiting += [(key, n) for n, each in record.nodes.items() if each.kind in ("input", "link")]
        for entry in record.inputs:
            waiting += [(entry.component, "")] if entry.component and not entry.table else []
            for path in [*entry.datasets, *([entry.name] if entry.dataset else [])]:
                found[key, path] = False
    return list(found.items())


class Spread:
    """Works out what an edition's marks withhold besides the marked inputs themselves.

    `added` gives each further path and the reason for it, by component.
    `unreleasable` names the figures that a confidential input repeats, which stay withheld.
    """

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._marks = {c.key: set(c.confidential) for c in edition.components}
        self.added: dict[str, dict[str, str]] = {key: {} for key in self._marks}
        self.unreleasable: set[Place] = set()
        growing = any(self._marks.values())
        while growing:
            growing = False
            for (key, path), reason in self._findings():
                if not covered(path, self._marks[key]):
                    self._marks[key].add(path)
                    self.added[key][path], growing = reason, True

    def _findings(self) -> Iterator[tuple[Place, str]]:
        yield from self._shared_files()
        for component in reversed(self._edition.components):
            if self._marks[component.key]:
                yield from self._ties(component)
                yield from self._origins(component)

    def _shared_files(self) -> Iterator[tuple[Place, str]]:
        """If any part of a file is confidential, withhold it from every input that reads it."""
        uses = []
        for component in self._edition.components:
            marks = self._marks[component.key]
            held = holders(marks)
            for path, reference in references(component.inputs, "dataset"):
                files = {reference["dataset"]}
                if info := self._edition.datasets.get(reference["dataset"]):
                    files |= {*info.packed, *(file.sha256 for file in info.files)}
                uses.append((component, path, files, covered(path, marks) or path in held))
        for (component, path, files, _), (other, _, others, marked) in permutations(uses, 2):
            if marked and files & others:
                yield (
                    (component.key, path),
                    f"It reads a file that is confidential in {other.title}.",
                )

    def _ties(self, component: ComponentEdition) -> Iterator[tuple[Place, str]]:
        record = current_record(component)
        for group in record.tied:
            paths = [name.partition("/")[2] for name in group]
            if any(covered(path, self._marks[component.key]) for path in paths):
                reason = "It adds up to a known total with a confidential input."
                yield from (((component.key, path), reason) for path in paths)
        for path, named in record.mentions.items():
            if any(covered(other, self._marks[component.key]) for other in named):
                yield (component.key, path), "It names something that is confidential."

    def _origins(self, component: ComponentEdition) -> Iterator[tuple[Place, str]]:
        """A confidential link must not be readable, or calculable, where it comes from."""
        record, marks = current_record(component), self._marks[component.key]
        origins = [
            node.link
            for name, node in record.nodes.items()
            if node.kind == "input" and node.link and covered(name.removeprefix("input/"), marks)
        ]
        origins += [
            (entry.component, "")
            for entry in record.inputs
            if entry.component
            and not (entry.table or isinstance(entry.cell, Ref))
            and entry.name in marks
        ]
        reason = f"It would give away a linked input that is confidential in {component.title}."
        for origin in origins:
            if origin not in self.unreleasable:
                self.unreleasable.add(origin)
                behind = inputs_behind(self._edition, *origin)
                if not any(covered(path, self._marks[key]) for (key, path), _ in behind):
                    yield from ((place, reason) for place, is_link in behind if not is_link)
