"""The version and its scenarios as columns of one table."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from determinations.core.editions.comparison import difference
from determinations.core.inputs.flat import Item
from determinations.core.inputs.paths import covered
from determinations.editing.change_log import show_item
from determinations.models.run import ACTIVE, State
from determinations.runs.graph import Graph
from workbench.models import Scenario, ScenarioRun
from workbench.options.resolving import Overlay, Resolved, resolve
from workbench.trial import Trial, leading_figures
from workings.record import Node, Record

MOST_ROWS = 500
NOT_THERE = "Not there"


class Cell(NamedTuple):
    text: str
    change: str = ""
    # "same", "differs", "pass" or "fail".
    style: str = ""


class Row(NamedTuple):
    label: str
    cells: list[Cell]


class Section(NamedTuple):
    """One component's rows, and how many `more` were left off."""

    title: str
    rows: list[Row]
    more: int
    # No scenario moves any of its figures, and no check fails.
    still: bool


@dataclass
class Column:
    scenario: Scenario
    resolved: Resolved
    records: dict[str, Record | None] = field(default_factory=dict)
    problem: str = ""
    needs_worker: bool = False
    # Its run, while that is under way.
    run: ScenarioRun | None = None


class SideBySide:
    def __init__(self, graph: Graph, scenarios: list[Scenario], *, everything: bool) -> None:
        """With `everything`, each figure that moves is listed, and not only the headlines."""
        self._graph, self._trial, self._everything = graph, Trial(graph), everything
        runs = ScenarioRun.objects.filter(scenario__in=scenarios)
        self._runs = {run.scenario_id: run for run in runs}
        self.columns = [self._column(scenario) for scenario in scenarios]

    def _column(self, scenario: Scenario) -> Column:
        graph = self._graph
        column = Column(scenario, resolve(scenario, graph))
        if column.resolved.lost:
            column.problem = column.resolved.lost_in_words
            return column
        run = self._runs.get(scenario.pk)
        run = run if run and run.fingerprint == column.resolved.fingerprint(graph) else None
        if run and run.state == State.DONE:
            column.records = {k: Record.model_validate_json(t) for k, t in run.figures.items()}
            column.problem = run.message
            return column
        tried = self._trial.run(column.resolved.inputs())
        column.records = {key: tried.record(key) for key in graph.order}
        column.run = run if run and run.state in ACTIVE else None
        column.needs_worker = bool(tried.for_a_worker) and not column.run
        failure = [run.message] if run and run.state == State.FAILED else []
        column.problem = " ".join([*tried.failures, *failure])
        return column

    def inputs(self) -> Iterator[Row]:
        for key, component in self._graph.components.items():
            overlays = [column.resolved.overlays[key] for column in self.columns]
            given = [{d.label: d for d in _differences(overlay)} for overlay in overlays]
            every = {label: d for differences in given for label, d in differences.items()}
            for label, (_, _, now, _) in sorted(every.items(), key=lambda item: item[1].position):
                texts = [own[label].text if label in own else now for own in given]
                cells = [Cell(text, style="same" if text == now else "differs") for text in texts]
                yield Row(f"{component.title} › {label}", [Cell(now), *cells])

    @cached_property
    def results(self) -> list[Section]:
        return [self._section(key) for key in self._graph.components]

    def _section(self, key: str) -> Section:
        records = [self._trial.base.record(key), *(c.records.get(key) for c in self.columns)]
        leading = {name for r in filter(None, records) for name in leading_figures(r)}
        named, rows, still = [*map(_named, records)], [], all(records)
        for name, node in {n: node for nodes in named for n, node in nodes.items()}.items():
            base = named[0].get(name)
            first, *others = (_cell(base, nodes.get(name), bool(nodes)) for nodes in named)
            styles = {cell.style for cell in (first, *others)}
            still = still and styles.isdisjoint({"differs", "fail"})
            if name in leading or "fail" in styles or ("differs" in styles and self._everything):
                first = first._replace(style="") if first.style == "same" else first
                rows.append(Row(node.label, [first, *others]))
        rows = rows or [Row("Result", [NOT_CALCULATED] * len(records))]
        title = self._graph.components[key].title
        return Section(title, rows[:MOST_ROWS], len(rows[MOST_ROWS:]), still)

    @property
    def still(self) -> list[str]:
        return [section.title for section in self.results if section.still]


NOT_CALCULATED = Cell("Not calculated", style="same")


class _Difference(NamedTuple):
    """A value or a row that a scenario gives, as `text`, beside what the version has `now`."""

    position: int
    label: str
    now: str
    text: str


def _differences(overlay: Overlay) -> Iterator[_Difference]:
    places = overlay.places
    for at, path in enumerate(places.paths() if overlay.values or overlay.rows else ()):
        if path in overlay.rows:
            yield _Difference(at, places.label(path), NOT_THERE, "Added")
        elif path in overlay.values:
            now = NOT_THERE if covered(path, overlay.rows.keys()) else places.shown(path)
            text = show_item(Item("", "", places.spec(path), overlay.values[path]), {})
            yield _Difference(at, places.label(path), now, text)


def _named(record: Record | None) -> dict[str, Node]:
    if record is None:
        return {}
    checks = {f"check {name}": node for name, node in record.checks.items()}
    return {name: record.nodes[node] for name, node in (record.figures | checks).items()}


def _cell(base: Node | None, node: Node | None, calculated: bool) -> Cell:
    if node is None:
        return (
            Cell(NOT_THERE, style="differs" if base else "same") if calculated else NOT_CALCULATED
        )
    if node.kind == "check":
        return Cell(node.show(), style="pass" if node.passed else "fail")
    moved = difference("", base, node)
    return Cell(node.show(), moved.change, "differs") if moved else Cell(node.show(), style="same")
