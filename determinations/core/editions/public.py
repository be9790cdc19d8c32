"""The public edition, built by copying out what is known to be public and nothing else."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Any

from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.secrecy import Secrecy
from determinations.core.editions.spread import Place, Spread, current_record
from determinations.core.inputs.links import in_order, references
from determinations.core.inputs.paths import enclosing
from workings.record import CONFIDENTIAL, Cell, Chart, Entry, Node, Record, Ref, Table, used_nodes
from workings.renaming import renamed
from workings.scope import UNSCOPED, Scope

WITHHELD = "Charts, tables and notes that rest on confidential inputs are left out."
# What a version says about itself. Staff write these for publication.
DETAILS = set(Edition.model_fields) - {"components", "datasets", "public"}


def public_edition(full: Edition) -> Edition:
    spread = Spread(full)
    by_key = {component.key: component for component in full.components}
    copies: dict[str, _Copy] = {}
    for key in in_order({key: component.inputs for key, component in by_key.items()}):
        hides_text = {other for other, copy in copies.items() if copy.secrecy.hides_text}
        secrecy = Secrecy(by_key[key], list(spread.added[key]), hides_text)
        copies[key] = _Copy(by_key[key], secrecy, dict(copies), spread.unreleasable)
    made = {key: copy.component() for key, copy in copies.items()}
    components = [made[key] for key in by_key]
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
    unreleasable: set[Place]
    # The public id of each numbered step.
    numbering: dict[str, str] = field(default_factory=dict)
    clear: set[str] = field(default_factory=set)
    shown: dict[str, Node] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.record = current_record(self.full)
        named = self.record.figures | self.record.checks
        released = {named[name] for name in self.full.released if name in named}
        released -= {node for key, node in self.unreleasable if key == self.full.key}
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
                    kind=kind,
                    label=node.label,
                    unit=node.unit,
                    value=node.value,
                    scope=self._scope(node),
                )

    def _repeats_a_released_figure(self, name: str, node: Node) -> bool:
        linked = node.link is not None and node.link[1] in self.upstream[node.link[0]].shown
        return (
            linked
            and not self.secrecy.covers(name.removeprefix("input/"))
            and not self.secrecy.hides_text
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
        if node.kind == "found" and (node.rests_on is None or self.secrecy.hides_text):
            return False
        used = [*used_nodes(node.formula), *(node.rests_on or ())]
        return all(term in self.clear for term in used) and bool(
            used or not self.secrecy.hides_text
        )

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
            sources={p: source for p, source in full.sources.items() if self._may_be_cited(p)},
            confidential=secrecy.paths,
            released=full.released,
            restricted=self.restricted,
            year="" if secrecy.shapes_everything else full.year,
            row_ids={name: ids for name, ids in full.row_ids.items() if not secrecy.covers(name)},
        )

    def _scope(self, node: Node) -> Scope:
        return UNSCOPED if self.secrecy.hides_text else node.scope

    def _may_be_cited(self, path: str) -> bool:
        """The source of a row or a table is also the source of any secret inside it."""
        sources = self.full.sources
        # An outdated source of a cell is a copy of its row's or its table's.
        places = [p for p in enclosing(path) if p in sources] if sources[path].outdated else [path]
        return not any(self.secrecy.covers(p) or p in self.secrecy.holders for p in places)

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
        if self.restricted:
            record = self._restricted_record()
            # A gap in the numbering would show how many steps a confidential value led to.
            steps = [name for name in record.nodes if name.startswith("step/")]
            self.numbering = {name: f"step/{number}" for number, name in enumerate(steps)}
            record = renamed(record, self.numbering)
        else:
            record = self.record.model_copy(update={"suggestions": {}})
        return record.model_copy(
            update={"nodes": {name: self._relinked(node) for name, node in record.nodes.items()}}
        )

    def _relinked(self, node: Node) -> Node:
        """A link to a numbered step follows it to its public id."""
        if not (node.link and node.link[1].startswith("step/")):
            return node
        key, step = node.link
        if not self.upstream[key].restricted:
            return node
        public = self.upstream[key].numbering.get(step)
        return node.model_copy(update={"link": (key, public) if public else None})

    def _restricted_record(self) -> Record:
        full, hides_text = self.record, self.secrecy.hides_text
        tables = [] if hides_text else [*map(self._table, full.tables)]
        nodes = self._nodes(tables)
        figures, checks = (
            {name.removeprefix(prefix): name for name in nodes if name.startswith(prefix)}
            for prefix in ("figure/", "check/")
        )
        headlines = list(full.headlines)
        for name, place in full.omitted_headlines.items():
            headlines.insert(place, name)
        unsaid = [place for name, place in full.omitted_sentences.items() if name in figures]
        return Record(
            nodes=nodes,
            inputs=[self._entry(entry, nodes) for entry in full.inputs],
            figures=figures,
            checks=checks,
            headlines=[name for name in headlines if name in figures],
            summary=list(takewhile(self._may_be_said, full.summary[: min(unsaid, default=None)])),
            readings=[] if hides_text else full.readings,
            notes=[WITHHELD],
            charts=[chart for chart in full.charts if self._may_be_drawn(chart)],
            tables=tables,
            offers={name: rows for name, rows in full.offers.items() if self._may_be_offered(rows)},
            blocks=[
                block.model_copy(update={"columns": columns})
                for block in full.blocks
                if (columns := [c for c in block.columns if c in self.shown]) and not hides_text
            ],
            scope=UNSCOPED if self.secrecy.shapes_everything else full.scope,
            revision=full.revision,
        )

    @cached_property
    def _secretly_omitted(self) -> dict[str, Node]:
        """Figures that are missing because of a secret's value. They must look merely withheld."""
        omitted = self.record.omitted.items()
        return {
            name: node for name, node in omitted if not self.clear.issuperset(node.rests_on or ())
        }

    def _nodes(self, tables: list[Table]) -> dict[str, Node]:
        """What is shown, and a placeholder for each thing withheld that a reader could ask for.

        Neither which placeholders there are, nor their order, may depend on a secret's value.
        """
        full = self.record
        tabled = {c.node for t in tables for row in t.rows for c in row if isinstance(c, Ref)}
        # Inputs are stored in order of use, and a secret can decide that order.
        inputs = {
            name: full.nodes[name] for name in sorted(full.nodes) if name.startswith("input/")
        }
        nodes = {
            name: self.shown.get(name) or self._placeholder(name, node)
            for name, node in (inputs | full.nodes | self._secretly_omitted).items()
            if name in self.shown
            or (self._may_be_named(name, node) and (name in tabled or not name.startswith("step/")))
        }
        if any(table.varies for table in full.tables):
            withheld = sorted(n for n in nodes if n not in self.shown and not n.startswith("step/"))
            nodes |= {name: nodes.pop(name) for name in withheld}
        return nodes

    def _table(self, table: Table) -> Table:
        """Where blanks depend on values, a blank looks the same as a withheld number."""
        if not table.varies:
            return table
        hides = any(
            isinstance(cell, Ref) and cell.node not in self.shown
            for row in table.rows
            for cell in row
        )
        if not (hides or self._secretly_omitted):
            return table
        # The first columns name the rows. From the first number on, text stands in for a number.
        first = min(
            (n for row in table.rows for n, cell in enumerate(row) if isinstance(cell, Ref)),
            default=1,
        )
        rows = [
            [
                *row[:first],
                *(
                    c if isinstance(c, Ref) and c.node in self.shown else CONFIDENTIAL
                    for c in row[first:]
                ),
            ]
            for row in table.rows
        ]
        return table.model_copy(update={"rows": rows})

    def _can_follow(self, key: str, node: str) -> bool:
        """Whether a link's target can be named. Its name may repeat confidential text."""
        upstream = self.upstream.get(key)
        return upstream is None or not upstream.secrecy.hides_text or node in upstream.shown

    def _placeholder(self, name: str, node: Node) -> Node:
        marked = self.secrecy.covers(name.removeprefix("input/"))
        link = node.link if node.link and not marked and self._can_follow(*node.link) else None
        # A calculation may have fitted the places to the value.
        return Node(kind=node.kind, label=node.label, unit=node.unit._replace(places=0), link=link)

    def _may_be_named(self, name: str, node: Node) -> bool:
        """Where text is confidential, any label or name made from a row might repeat it."""
        if not self.secrecy.hides_text:
            return True
        # Which figures there are can depend on an option, so only the first is named.
        first = [self.record.figures[name] for name in self.record.headlines[:1]]
        if self.secrecy.shapes_everything and node.kind != "input" and name not in first:
            return False
        fixed_name = name.count("/") == 1 and not name.startswith("step/")
        return fixed_name and not self.secrecy.betrayed_by(name, node.label)

    def _may_be_said(self, sentence: list[Cell]) -> bool:
        named = [part.node for part in sentence if isinstance(part, Ref)]
        words = [part for part in sentence if isinstance(part, str)]
        public = bool(named) and all(node in self.shown for node in named)
        return (
            public and not self.secrecy.shapes_everything and not self.secrecy.betrayed_by(*words)
        )

    def _may_be_offered(self, rows: list[dict[str, Cell]]) -> bool:
        named = (cell.node for row in rows for cell in row.values() if isinstance(cell, Ref))
        return not self.secrecy.hides_text and all(node in self.clear for node in named)

    def _may_be_drawn(self, chart: Chart) -> bool:
        traced = (line.nodes and all(n in self.shown for n in line.nodes) for line in chart.series)
        telling_gap = self._secretly_omitted and any(None in line.y for line in chart.series)
        return not (self.secrecy.hides_text or telling_gap) and all(traced)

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
