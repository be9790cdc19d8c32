"""The PDF report. Everything reaches the template as JSON data, never as Typst source."""

import json
from datetime import date
from pathlib import Path
from typing import Any

import typst

from determinations.core.editions.decision import (
    BILL,
    Decided,
    applying,
    decision,
    in_reading_order,
    leading,
    measured_against,
    period_of,
)
from determinations.core.editions.edition import ComponentEdition, Consultation, Edition
from determinations.core.inputs.paths import InputPath
from determinations.exports.chart_images import chart_svg
from determinations.exports.prose import as_tree
from determinations.exports.publisher import Publisher
from workings.record import Entry, Record, Ref, Table

TEMPLATE = Path(__file__).with_name("report.typ")
MOST_ROWS = 500
# A wider table is set as several, each repeating the first column.
MOST_COLUMNS = 8


def report(
    edition: Edition, last_year: Edition | None = None, publisher: Publisher | None = None
) -> bytes:
    opening = {"decision": _decision(edition, last_year), "publisher": _publisher(publisher)}
    data = json.dumps(_document(edition, last_year) | opening)
    pdf = typst.compile(str(TEMPLATE), root=str(TEMPLATE.parent), sys_inputs={"data": data})
    assert isinstance(pdf, bytes)
    return pdf


def _publisher(publisher: Publisher | None) -> dict[str, Any]:
    publisher = publisher or Publisher()
    logo = Path(publisher.logo)
    return {
        "name": publisher.name,
        "contact": " · ".join(publisher.contact),
        "logo": list(logo.read_bytes()) if logo.is_file() else None,
    }


def _decision(edition: Edition, last_year: Edition | None) -> dict[str, Any]:
    decided = decision(edition, last_year)
    cards = leading(decided)
    by_basis: dict[str, list[Decided]] = {}
    for each in in_reading_order(decided):
        by_basis.setdefault(each.basis, []).append(each)
    return {
        "when": applying(edition, period_of(edition)),
        "against": measured_against(decided),
        "cards": [
            {
                "title": each.title,
                "value": each.at.shown.show(),
                "basis": each.basis,
                "change": each.change
                and f"{each.change}{f' ({each.rise})' * bool(each.rise)} on the year before",
            }
            for each in cards
        ],
        "tables": [_prices(edition, basis, listed) for basis, listed in by_basis.items()],
    }


def _prices(edition: Edition, basis: str, listed: list[Decided]) -> dict[str, Any]:
    shown = listed[:MOST_ROWS]
    columns = {
        "Item": [each.title for each in shown],
        edition.year or "Amount": [each.at.shown.show() for each in shown],
        "With GST": [each.with_gst.shown.show() if each.with_gst else "" for each in shown],
        "Year before": [each.before.shown.show() if each.before else "" for each in shown],
        "Change": [each.rise or each.change for each in shown],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    name = "Typical bills" if all(each.role == BILL for each in shown) else "Prices"
    return {
        "title": f"{name}, {basis}" if basis else "Other figures",
        "headings": list(filled),
        "numeric": [heading != "Item" for heading in filled],
        "rows": list(zip(*filled.values(), strict=True)),
        "note": f"The first {MOST_ROWS} of {len(listed):,}." if listed[MOST_ROWS:] else "",
    }


def _day(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _document(edition: Edition, last_year: Edition | None) -> dict[str, Any]:
    # Last year's figures are shown beside this year's, and may rest on its secrets.
    secret = edition.holds_secrets or bool(last_year and last_year.holds_secrets)
    facts = {
        "Status": f"{edition.standing}, version {edition.number}",
        "Jurisdiction": edition.jurisdiction,
        "Year": edition.year,
        "Published": _day(edition.published_at),
        "Effective from": _day(edition.effective_from),
        "Consultation closes": _day(edition.consultation_closes),
        "Legal basis": edition.legal_basis,
        "Calculated with": f"Gazettal {edition.program}",
        "Withdrawn": edition.withdrawal,
    }
    return {
        "title": edition.title,
        "note": edition.note,
        "standing": edition.standing + (". Confidential: not for release" if secret else ""),
        "settled": edition.standing.lower().endswith("final") and edition.stage != "draft",
        "digest": edition.digest,
        "facts": [[name, value] for name, value in facts.items() if value],
        "failed": [f"{title}: {label}" for title, label in edition.failed_checks()],
        "findings": as_tree(edition.findings),
        "reasons": as_tree(edition.reasons),
        "consultation": edition.consultation and _consultation(edition.consultation),
        "components": [_component(edition, component) for component in edition.components],
    }


def _consultation(consultation: Consultation) -> dict[str, Any]:
    rows: Any = consultation.who_raised_what()
    table = Table(
        title="Who raised what", headings=["Stakeholder", *consultation.topics()], rows=rows
    )
    return {
        "summary": consultation.summary(),
        "tables": _tables(Record(), table) if rows else [],
        "responses": consultation.responses(),
    }


def _component(edition: Edition, component: ComponentEdition) -> dict[str, Any]:
    current = component.record is not None and component.status == "current"
    record = component.record if current and component.record else Record()
    headlines = [f"{label}: {node.show()}" for label, node in component.labelled_headlines()]
    sentences = record.sentences()
    sentences[:1] = [component.lead_in + first for first in sentences[:1]]
    single: Any = [[e.label, _input_text(edition, record, e)] for e in record.inputs if not e.table]
    inputs = (
        [Table(title="Values and options", headings=["Input", "Value"], rows=single)]
        if single
        else []
    )
    results = [*record.tables, *filter(None, [record.untabled()])]
    labels = {entry.name: entry.label for entry in record.inputs}
    return {
        "title": component.title,
        "answer": (sentences or headlines) if current else ["This has no current result."],
        "notes": [*record.warnings, *record.readings, *record.notes],
        "charts": [{"title": c.title, "note": c.note, "svg": chart_svg(c)} for c in record.charts],
        "results": [part for table in results for part in _tables(record, table)],
        "inputs": [
            p
            for t in [*inputs, *(e.table for e in record.inputs if e.table)]
            for p in _tables(record, t)
        ],
        "sources": [
            f"{_cited(record, labels, path)}: {source}"
            for path, source in component.sources.items()
        ],
    }


def _cited(record: Record, labels: dict[str, str], path: str) -> str:
    name, row, _ = InputPath.parse(path)
    node = record.nodes.get(f"input/{path}")
    return (
        node.label if node else labels.get(name, name) + ("" if row is None else f", row {row + 1}")
    )


def _input_text(edition: Edition, record: Record, entry: Entry) -> str:
    linked = edition.component(entry.component)
    text = f"From {linked.title}" if linked else record.text(entry.cell)
    return text + (" (default)" if entry.default else "")


def _tables(record: Record, table: Table) -> list[dict[str, Any]]:
    units, headings, rows = (
        record.column_units(table),
        record.headings(table),
        table.rows[:MOST_ROWS],
    )
    note = table.note
    if len(table.rows) > MOST_ROWS:
        note += (
            f" These are the first {MOST_ROWS} of {len(table.rows):,} rows. The workbook "
            f"has them all."
        )
    others = list(range(1, len(headings)))
    count = max(-(-len(others) // (MOST_COLUMNS - 1)), 1)
    size = -(-len(others) // count)
    return [
        {
            "title": table.title + (", continued" if part else ""),
            "headings": [headings[c] for c in columns],
            "numeric": [any(isinstance(row[c], Ref) for row in rows) for c in columns],
            "rows": [
                [record.text(row[c], with_unit=units[c] is None) for c in columns] for row in rows
            ],
            "note": note if part == count - 1 else "",
        }
        for part in range(count)
        for columns in [[0, *others[part * size : (part + 1) * size]]]
    ]
