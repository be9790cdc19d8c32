"""What an uploaded workbook would change, and accepting it as ordinary edits."""

from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field

from django.db import transaction

from accounts.models import User
from determinations.core.editions.comparison import Difference, moved_figures
from determinations.core.inputs.flat import row_names, typed_tables
from determinations.core.inputs.links import Raw, Upstream
from determinations.core.inputs.parsing import in_words
from determinations.core.inputs.paths import enclosing
from determinations.editing.change_log import describe, differences
from determinations.errors import Conflict
from determinations.models import Component, Version
from determinations.runs.graph import Graph
from marketdata.errors import ReadError
from workbench.saving import save_inputs
from workbench.trial import Trial, leading_figures
from workbench.workbook.returning import Returned
from workbench.workbook.sections import Remark
from workings import Problem, Refusal
from workings.record import Record

# By component: the revision that was read, and the inputs to save.
Edits = Mapping[str, tuple[int, Raw]]


@dataclass
class Proposal:
    graph: Graph
    sheets: list[Returned]
    # By key: what changes, from what, to what.
    changes: dict[str, list[list[str]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.taken = {s.key: s for s in self.sheets if s.changed and s.standing == "read"}
        links, self._moving = self.graph.links(), set(self.taken)
        for key in self.taken:
            self._moving.update(self.graph.dependants(key))
        # Their results are about to change, so no rule should be judged by them.
        waiting = {
            k: Upstream(k, c.kind, c.raw) for k, c in links.components.items() if k in self._moving
        }
        links.components = {**links.components, **waiting}
        for sheet in (sheet for sheet in self.sheets if sheet.changed):
            component = self.graph.components[sheet.key]
            with suppress(ReadError):
                self.changes[sheet.key] = _changes(component, sheet.inputs)
            if sheet.key in self.taken and not sheet.findings.problems:
                try:
                    component.definition.parse(sheet.inputs, links)
                except Refusal as refusal:
                    _place(refusal, component, sheet)

    @property
    def refused(self) -> bool:
        return any(sheet.findings.problems for sheet in self.sheets)

    def edits(self) -> Edits:
        components = self.graph.components
        return {key: (components[key].revision, sheet.inputs) for key, sheet in self.taken.items()}

    def effects(self) -> list[Difference] | None:
        """The headlines and checks that would move, or None if that would take a worker.

        Raises `Refusal` if the calculation would.
        """
        trial = Trial(self.graph)
        tried = trial.run({key: sheet.inputs for key, sheet in self.taken.items()}, self._moving)
        if tried.failures:
            raise Refusal(Problem("", failure) for failure in tried.failures)
        if tried.for_a_worker:
            return None
        saved = trial.run({}, self._moving)
        return [
            item._replace(label=f"{component.title}: {item.label}")
            for key, component in self.graph.components.items()
            if key in self._moving and (was := saved.record(key)) and (now := tried.record(key))
            for item in moved_figures(*_leading(was, now))
        ]


def _leading(*records: Record) -> list[Record]:
    """Each with only the figures that any of them leads with."""
    names = {name for record in records for name in leading_figures(record)}
    return [
        r.model_copy(update={"figures": {n: node for n, node in r.figures.items() if n in names}})
        for r in records
    ]


def _changes(component: Component, inputs: Raw) -> list[list[str]]:
    before, after = copy(component), copy(component)
    after.inputs = inputs
    for side in (before, after):
        side.sources, side.confidential = {}, []
    found = differences(describe(before), describe(after))
    for name, spec in typed_tables(component.definition.inputs, inputs).items():
        was, now = (row_names(spec, raw.get(name) or []) for raw in (component.inputs, inputs))
        kept = set(was) & set(now)
        was, now = ([row for row in rows if row in kept] for rows in (was, now))
        if was != now:
            found.append(
                [f"{spec.label}: order of rows", *("; ".join(r)[:200] for r in (was, now))]
            )
    return found


def _place(refusal: Refusal, component: Component, sheet: Returned) -> None:
    addresses = sheet.findings.addresses
    for problem in refusal.problems:
        cell = next((addresses[p] for p in reversed(enclosing(problem.path)) if p in addresses), "")
        sheet.findings.problems.append(Remark(cell, in_words(component.definition.inputs, problem)))


def accept(version: Version, user: User, edits: Edits) -> dict[str, list[str]]:
    """Save all of the edits, or none. Returns each component's notices, by its key."""
    with transaction.atomic():
        graph = Graph(version.locked())
        current = {key: component.revision for key, component in graph.components.items()}
        if any(current.get(key) != revision for key, (revision, _) in edits.items()):
            raise Conflict
        return {k: save_inputs(version, user, k, edits[k][1]) for k in graph.order if k in edits}
