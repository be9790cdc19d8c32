"""The public edition, built by copying out what is known to be public and nothing else."""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from determinations.core.edition import ComponentEdition, Edition
from determinations.core.links import in_order, references
from determinations.core.secrecy import Secrecy, confidential_elsewhere
from workings.record import CONFIDENTIAL, Cell, Chart, Entry, Node, Record, Ref, used_nodes

WITHHELD = "Charts, tables and notes that rest on confidential inputs are left out."
# What a version says about itself. Staff write these for publication.
DETAILS = set(Edition.model_fields) - {"components", "datasets", "public"}


def public_edition(full: Edition) -> Edition:
    hidden = confidential_elsewhere(full)
    by_key = {component.key: component for component in full.components}
    copies: dict[str, _Copy] = {}
    for key in in_order({key: component.inputs for key, component in by_key.items()}):
        sealed = {other for other, copy in copies.items() if copy.secrecy.sealed}
        copies[key] = _Copy(by_key[key], Secrecy(by_key[key], hidden[key], sealed), dict(copies))
    components = [copies[key].component() for key in by_key]
    used = {r["dataset"] for c in components for _, r in references(c.inputs, "dataset")}
    return Edition(
        public=True,
        components=components,
        datasets={name: info for name, info in full.datasets.items() if name in used},
        **{name: getattr(full, name) for name in DETAILS},
    )


@dataclass
class _Copy:
    """One component's public side.

    `clear` names the nodes that rest on nothing confidential. `shown` holds those and the released
    ones. Releasing a figure does not clear it, so what rests on it is withheld until released too.
    """

    full: ComponentEdition
    secrecy: Secrecy
    upstream: dict[str, "_Copy"]
    clear: set[str] = field(default_factory=set)
    shown: dict[str, Node] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A stale result was reached from other inputs, whose rows the marks may no longer fit.
        self.record = (
            self.full.record if self.full.record and self.full.status == "current" else Record()
        )
        named = self.record.figures | self.record.checks
        released = {named[name] for name in self.full.released if name in named}
        leaves = [n for n, node in self.record.nodes.items() if node.kind in ("input", "link")]
        whole_links = [e.component for e in self.record.inputs if e.component and not e.table]
        self.restricted: bool = (
            bool(self.secrecy.paths)
            or not all(map(self._is_public_leaf, leaves))
            or any(self.upstream[key].restricted for key in whole_links)
        )
        for name, node in self.record.nodes.items():
            if self._is_public(name, node):
                self.clear.add(name)
            if name in self.clear or self._repeats_a_released_figure(name, node):
                self.shown[name] = node
            elif name in released:
                kind: Any = "check" if node.kind == "check" else "released"
                self.shown[name] = Node(
                    kind=kind, label=node.label, unit=node.unit, value=node.value
                )

    def _repeats_a_released_figure(self, name: str, node: Node) -> bool:
        linked = node.link is not None and node.link[1] in self.upstream[node.link[0]].shown
        return (
            linked
            and not self.secrecy.covers(name.removeprefix("input/"))
            and not self.secrecy.sealed
        )

    def _is_public_leaf(self, name: str) -> bool:
        node = self.record.nodes[name]
        if node.kind == "input" and self.secrecy.covers(name.removeprefix("input/")):
            return False
        return node.link is None or node.link[1] in self.upstream[node.link[0]].clear

    def _is_public(self, name: str, node: Node) -> bool:
        if node.kind in ("input", "link"):
            return self._is_public_leaf(name)
        if not self.restricted:
            return True
        if self.secrecy.shapes_everything or self.secrecy.betrayed_by(name, node.label, node.note):
            return False
        if node.kind == "found" and (node.rests_on is None or self.secrecy.sealed):
            return False
        used = list(used_nodes(node.formula)) or node.rests_on or []
        return all(term in self.clear for term in used) and bool(used or not self.secrecy.sealed)

    def component(self) -> ComponentEdition:
        full, secrecy = self.full, self.secrecy
        return ComponentEdition(
            key=full.key,
            kind=full.kind,
            kind_title=full.kind_title,
            title=full.title,
            status=full.status,
            simulated=full.simulated,
            inputs={name: self._raw(name, value) for name, value in full.inputs.items()},
            record=self._record() if self.record.nodes else None,
            arrays="" if self.restricted else full.arrays,
            sources={p: source for p, source in full.sources.items() if not secrecy.covers(p)},
            confidential=secrecy.paths,
            released=full.released,
            restricted=self.restricted,
        )

    def _raw(self, path: str, value: Any) -> Any:
        if self.secrecy.covers(path):
            return CONFIDENTIAL
        if isinstance(value, list) and all(isinstance(row, dict) for row in value):
            return [
                {c: self._raw(f"{path}/{n}/{c}", v) for c, v in row.items()}
                for n, row in enumerate(value)
            ]
        if (
            isinstance(value, dict)
            and "figure" in value
            and not self._can_follow(value["from"], f"figure/{value['figure']}")
        ):
            return CONFIDENTIAL
        # A link or a dataset would give away whatever is confidential inside it.
        return CONFIDENTIAL if path in self.secrecy.holders else value

    def _record(self) -> Record:
        full = self.record
        if not self.restricted:
            return full.model_copy(update={"suggestions": {}})
        nodes = {
            name: self.shown.get(name) or self._placeholder(name, node)
            for name, node in full.nodes.items()
            if name in self.shown or self._may_be_named(name, node)
        }
        figures = {name: node for name, node in full.figures.items() if node in nodes}
        return Record(
            nodes=nodes,
            inputs=[self._entry(entry, nodes) for entry in full.inputs],
            figures=figures,
            checks={name: node for name, node in full.checks.items() if node in nodes},
            headlines=[name for name in full.headlines if name in figures],
            summary=list(takewhile(self._may_be_said, full.summary)),
            readings=[] if self.secrecy.sealed else full.readings,
            notes=[WITHHELD],
            charts=[chart for chart in full.charts if self._may_be_drawn(chart)],
            tables=[] if self.secrecy.sealed else full.tables,
            offers={name: rows for name, rows in full.offers.items() if self._may_be_offered(rows)},
            blocks=[
                block.model_copy(update={"columns": columns})
                for block in full.blocks
                if (columns := [c for c in block.columns if c in self.shown])
                and not self.secrecy.sealed
            ],
        )

    def _can_follow(self, key: str, node: str) -> bool:
        """Whether a link's target can be named. A sealed component's names may be confidential."""
        upstream = self.upstream.get(key)
        return upstream is None or not upstream.secrecy.sealed or node in upstream.shown

    def _placeholder(self, name: str, node: Node) -> Node:
        marked = self.secrecy.covers(name.removeprefix("input/"))
        link = node.link if node.link and not marked and self._can_follow(*node.link) else None
        # A calculation may have fitted the places to the value.
        return Node(kind=node.kind, label=node.label, unit=node.unit._replace(places=0), link=link)

    def _may_be_named(self, name: str, node: Node) -> bool:
        """Where text is confidential, any label or name made from a row might repeat it."""
        if not self.secrecy.sealed:
            return True
        fixed_name = name.count("/") == 1 and not name.startswith("step/")
        return fixed_name and not self.secrecy.betrayed_by(node.label)

    def _may_be_said(self, sentence: list[Cell]) -> bool:
        named = [part.node for part in sentence if isinstance(part, Ref)]
        words = [part for part in sentence if isinstance(part, str)]
        public = bool(named) and all(node in self.shown for node in named)
        return (
            public and not self.secrecy.shapes_everything and not self.secrecy.betrayed_by(*words)
        )

    def _may_be_offered(self, rows: list[dict[str, Cell]]) -> bool:
        named = (cell.node for row in rows for cell in row.values() if isinstance(cell, Ref))
        return not self.secrecy.sealed and all(node in self.clear for node in named)

    def _may_be_drawn(self, chart: Chart) -> bool:
        traced = (line.nodes and all(n in self.shown for n in line.nodes) for line in chart.series)
        return not self.secrecy.sealed and all(traced)

    def _entry(self, entry: Entry, nodes: dict[str, Node]) -> Entry:
        def cell(path: str, value: Cell) -> Cell:
            if isinstance(value, Ref):
                return value if value.node in nodes else CONFIDENTIAL
            return CONFIDENTIAL if self.secrecy.covers(path) else value

        if self.secrecy.covers(entry.name):
            masked = cell(entry.name, entry.cell) if isinstance(entry.cell, Ref) else CONFIDENTIAL
            return Entry(name=entry.name, label=entry.label, cell=masked)
        copy = entry.model_copy()
        if entry.table:
            rows = [
                [
                    cell(f"{entry.name}/{n}/{column}", value)
                    for column, value in zip(entry.columns, row, strict=True)
                ]
                for n, row in enumerate(entry.table.rows)
            ]
            copy.table = entry.table.model_copy(update={"rows": rows})
            copy.datasets = {p: d for p, d in entry.datasets.items() if not self.secrecy.covers(p)}
            if entry.name in self.secrecy.holders:
                copy.dataset = copy.component = ""
        return copy
