"""Each class's total energy cost, as the price that a determination leads with."""

from collections.abc import Iterator

from determinations.core.calculating.prices import Figures, Price, input_rows
from workings.record import Record, Ref


def total_costs(record: Record, year: str) -> Iterator[Price]:
    before = {row["settlement_class"]: row.get("previous") for row in input_rows(record, "classes")}
    for price in Figures("tec/{group}", "{group}", basis="excluding GST")(record, year):
        last = before.get(price.label)
        yield price._replace(previous=last.node if isinstance(last, Ref) else "")
