"""Which numbers of each pricing kind are the prices and bills that a determination leads with."""

from collections.abc import Iterator
from typing import Any

from determinations.core.calculating.prices import Figures, Price, input_rows
from marketdata.years import Year
from workings.record import CONFIDENTIAL, Record, Ref

WITHOUT_GST, WITH_GST = "excluding GST", "with GST"


def _node(cell: Any) -> str:
    return cell.node if isinstance(cell, Ref) else ""


def _charge(row: dict[str, Any], **nodes: Any) -> Price:
    return Price(
        name="{tariff_class}/{tariff}/{charge}".format_map(row),
        label=row["charge"],
        tariff="{tariff_class}, {tariff}".format_map(row),
        unit=row["unit"],
        basis=WITHOUT_GST,
        **nodes,
    )


def _named_rows(record: Record, *tables: str) -> list[dict[str, Any]]:
    rows = (row for table in tables for row in input_rows(record, table))
    return [row for row in rows if row.get("charge", CONFIDENTIAL) != CONFIDENTIAL]


def _proposed(record: Record, year: str) -> Iterator[Price]:
    for row in _named_rows(record, "prices"):
        yield _charge(
            row, node=_node(row.get("proposed_price")), previous=_node(row.get("previous_price"))
        )


def _bills(record: Record, year: str) -> Iterator[Price]:
    taxed = any(name.startswith("bill_after_with_gst/") for name in record.figures)
    suffix, basis = ("_with_gst", WITH_GST) if taxed else ("", WITHOUT_GST)
    after, before = (f"bill_{when}{suffix}/{{customer}}" for when in ("after", "before"))
    return Figures(after, "{customer}", before, bill=True, basis=basis)(record, year)


def _listed(record: Record, year: str) -> Iterator[Price]:
    if any(entry.name == "indicative" and entry.cell == "Yes" for entry in record.inputs):
        return
    by_label = {node.label: name for name, node in record.nodes.items()}
    for row in _named_rows(record, "distribution", "transmission", "schemes", "metering", "parts"):
        price = _charge(row, node="")
        yield price._replace(
            name=f"total/{price.name}",
            node=f"figure/total/{price.name}",
            with_gst=f"figure/total_with_gst/{price.name}",
            previous=by_label.get(f"Previous total, {price.tariff}, {price.label}", ""),
        )
    yield from _bills(record, year)


def _services(record: Record, year: str) -> Iterator[Price]:
    """Each service's price where one is given, and its cap."""
    given = {
        (r.get("service"), r.get("year")): r.get("price") for r in input_rows(record, "prices")
    }
    caps = Figures("cap/{service}/{year}", "{service}", "cap/{service}/{last_year}")
    for cap in caps(record, year):
        now, before = (_node(given.get((cap.label, y))) for y in (year, Year(year).later(-1)))
        yield Price(f"price/{cap.label}", cap.label, now, before, basis=WITHOUT_GST)
        yield cap._replace(label=f"{cap.label} (cap)", basis=WITHOUT_GST)


def _allowance(record: Record, year: str) -> Iterator[Price]:
    before = Year(year).later(-1) if year else ""
    yield Price("charge", "Charge", "figure/charge", f"figure/charge/{before}", basis=WITHOUT_GST)
    yield Price(
        "allowed_revenue", "Allowed revenue", "figure/allowed_revenue", f"figure/tar/{before}"
    )


PROPOSAL = [_proposed, _bills]
PRICE_LIST = [_listed]
PRICE_CAP = [_services]
REVENUE_CAP = [_allowance]
QUOTED_SERVICE = [Figures("price", basis=WITHOUT_GST)]
AVERAGE_CAP = [Figures("average_cap/{year}", "Average revenue cap", "average_cap/{last_year}")]
