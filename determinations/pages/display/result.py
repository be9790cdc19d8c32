"""A component's record as HTML, with every number a link to its workings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any
from urllib.parse import quote

from django.core.paginator import Paginator
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.located import Located
from determinations.exports.chart_data import data_rows, plotly_figure
from determinations.pages.display.links import figure
from determinations.runs.graph import STATUS_LABELS
from workings.record import Cell, Chart, Entry, Record, Ref, Table

ROWS_ON_A_PAGE = 200
MOST_ROWS_IN_FULL = 40


def table_html(
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Sequence[bool],
    *,
    labelled: bool = False,
) -> SafeString:
    """Cells are HTML already. Built here because a template is slow over many rows.

    `labelled` gives each number its heading, for a phone to show the rows as cards.
    """
    classes = [' class="number"' if is_number else "" for is_number in numeric]
    head = "".join(
        f'<th scope="col"{c}>{escape(h)}</th>' for h, c in zip(headings, classes, strict=True)
    )
    if labelled:
        names = numeric.index(True)
        classes[names:] = [
            f'{c} data-label="{escape(h)}"'
            for h, c in zip(headings[names:], classes[names:], strict=True)
        ]
    body = "".join(
        "<tr>"
        + "".join(f"<td{c}>{cell}</td>" for cell, c in zip(row, classes, strict=True))
        + "</tr>"
        for row in rows
    )
    return mark_safe(f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>")


def _needs_cards(numeric: Sequence[bool], rows: int) -> bool:
    """Whether a phone would hide its numbers: behind columns of names, or by their count."""
    names = numeric.index(True) if any(numeric) else 0
    wide = len(numeric) >= 7 and rows <= MOST_ROWS_IN_FULL
    return (names >= 2 and len(numeric) >= 5) or (names == 1 and wide)


def chart_context(chart: Chart, name: str) -> dict[str, Any]:
    headings, rows = data_rows(chart)
    escaped = ([escape(cell) for cell in row] for row in rows)
    table = table_html(headings, escaped, [index > 0 for index in range(len(headings))])
    return {
        "id": name,
        "title": chart.title,
        "note": chart.note,
        "figure": plotly_figure(chart),
        "table": table,
    }


@dataclass
class Shown:
    """A component as templates show it. `query` keeps staff in the public edition on each link."""

    edition: Edition
    component: ComponentEdition
    query: str = ""
    # The number of the one long table that is not at its first page, and that page.
    paging: tuple[str, str] = ("", "")

    @cached_property
    def record(self) -> Record:
        return self.component.record or Record()

    @cached_property
    def base(self) -> str:
        return reverse(
            "component", args=[self.edition.slug, self.edition.number, self.component.key]
        )

    @property
    def url(self) -> str:
        return self.base + self.query

    @property
    def status_label(self) -> str:
        return STATUS_LABELS[self.component.status]

    @property
    def description(self) -> str:
        return KINDS[self.component.kind].description

    def other(self, key: str) -> "Shown | None":
        component = self.edition.component(key)
        return Shown(self.edition, component, self.query) if component else None

    def workings_url(self, node: str) -> str:
        return f"{self.base}workings/?of={quote(node)}{self.query.replace('?', '&')}"

    def cell(self, cell: Cell, *, with_unit: bool = True) -> SafeString:
        if not isinstance(cell, Ref):
            # Years and dates would otherwise break at their hyphens.
            unbroken = "-" in cell and len(cell) <= 12
            return mark_safe(
                f'<span class="unbroken">{escape(cell)}</span>' if unbroken else escape(cell)
            )
        node = self.record.nodes[cell.node]
        text = escape(node.show(with_unit=with_unit))
        style = "withheld" if node.withheld else "figure"
        if node.kind == "check" and not node.withheld:
            style = "pass" if node.passed else "fail"
        return mark_safe(
            f'<a class="{style}" href="{escape(self.workings_url(cell.node))}">{text}</a>'
        )

    def sentences(self) -> list[SafeString]:
        said = ["".join(map(self.cell, sentence)) for sentence in self.record.summary]
        said[:1] = [escape(self.component.lead_in) + first for first in said[:1]]
        return [*map(mark_safe, said)]

    def headlines(self) -> list[tuple[str, SafeString]]:
        return [
            (
                self.component.headline_label(node),
                self._tabled(Ref(self.record.figures[n]), None, False),
            )
            for n, node in self.component.headlines()
        ]

    def table(self, table: Table) -> dict[str, Any]:
        units = self.record.column_units(table)
        numeric = [any(isinstance(row[i], Ref) for row in table.rows) for i in range(len(units))]
        number = next(n for n, other in enumerate(self.all_tables, 1) if other is table)
        asked = self.paging[1] if self.paging[0] == str(number) else None
        page = Paginator(table.rows, ROWS_ON_A_PAGE).get_page(asked)
        bare = "Unit" in table.headings
        rows = (
            [self._tabled(cell, unit, bare) for cell, unit in zip(row, units, strict=True)]
            for row in page
        )
        cards = _needs_cards(numeric, len(table.rows))
        html = table_html(self.record.headings(table), rows, numeric, labelled=cards)
        return {
            "id": f"table-{quote(self.component.key)}-{number}",
            "cards": cards,
            "page": page,
            "pages": f"{self.base}{self.query or '?'}{'&' * bool(self.query)}table={number}&page=",
            "title": table.title,
            "note": table.note,
            "html": html,
            "rows": len(table.rows),
            "download": f"{self.base}tables/{number}/{self.query}",
        }

    def _tabled(self, cell: Cell, shared: str | None, bare: bool) -> SafeString:
        """A number has its unit unless its column's heading, or a cell of its row, gives it."""
        if (
            isinstance(cell, Ref)
            and not (shared or bare)
            and self.record.nodes[cell.node].scope.unit
        ):
            return figure(Located(self.edition, self.component, cell.node), self.query)
        return self.cell(cell, with_unit=shared is None)

    @cached_property
    def result_tables(self) -> list[Table]:
        return [*self.record.tables, *filter(None, [self.record.untabled()])]

    @cached_property
    def all_tables(self) -> list[Table]:
        """Results, then inputs. A table's CSV goes by its place here."""
        return [*self.result_tables, *(entry.table for entry in self.record.inputs if entry.table)]

    def tables(self) -> list[dict[str, Any]]:
        return [self.table(table) for table in self.result_tables]

    def lead_table(self) -> dict[str, Any] | None:
        tables = self.record.tables
        return (
            self.table(tables[0]) if tables and len(tables[0].rows) <= MOST_ROWS_IN_FULL else None
        )

    def chart(self, index: int) -> dict[str, Any]:
        return chart_context(
            self.record.charts[index], f"chart-{quote(self.component.key)}-{index}"
        )

    def lead_chart(self) -> dict[str, Any] | None:
        return self.chart(0) if self.record.charts else None

    def other_charts(self) -> list[dict[str, Any]]:
        return [self.chart(index) for index in range(1, len(self.record.charts))]

    def inputs(self) -> list[dict[str, Any]]:
        return [self._input(entry) for entry in self.record.inputs]

    def _input(self, entry: Entry) -> dict[str, Any]:
        dataset = self.edition.datasets.get(entry.dataset)
        return {
            "entry": entry,
            "value": self.cell(entry.cell),
            "table": entry.table and self.table(entry.table),
            "dataset": dataset,
            "linked": self.other(entry.component),
            "source": self.component.source_of(entry.name),
            "confidential": self.component.is_confidential(entry.name),
        }
