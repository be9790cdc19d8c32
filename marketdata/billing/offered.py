"""Tariffs from the rows that a component offers, a row for each charge.

Each has `tariff`, `charge`, `unit` and `price`. It may have `previous_price`, `times`, `circuit`,
`block_of`, `above_kwh` and `typical_kwh`, and for its whole tariff `gst`, `region`, `clock` and
`block_span`.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from marketdata.billing.tariff import Charge, Tariff
from marketdata.billing.windows import read_times
from marketdata.errors import ReadError

NUMBERS = {"price", "previous_price", "above_kwh", "typical_kwh", "gst"}
OF_A_CHARGE = (
    "unit", "price", "previous_price", "times", "circuit", "block_of", "above_kwh", "typical_kwh",
)  # fmt: skip
OF_A_TARIFF = ("gst", "region", "clock", "block_span")


def tariffs_from(rows: Iterable[Mapping[str, Any]]) -> dict[str, Tariff]:
    """By name. Numbers are decimals or their text, and a blank is None or absent."""
    charges: dict[str, list[Charge]] = {}
    terms: dict[str, dict[str, Any]] = {}
    for row in rows:
        given: dict[str, Any] = {
            k: Decimal(v) if k in NUMBERS else v for k, v in row.items() if v not in (None, "")
        }
        tariff, name = given["tariff"], given["charge"]
        if "price" not in given:
            raise ReadError(f"{tariff}, {name} has no price.")
        if "times" in given:
            given["times"] = read_times(given["times"])
        own = {column: given[column] for column in OF_A_CHARGE if column in given}
        charges.setdefault(tariff, []).append(Charge(name, **own))
        shared = terms.setdefault(tariff, {})
        for column in (column for column in OF_A_TARIFF if column in given):
            if shared.setdefault(column, given[column]) != given[column]:
                raise ReadError(f"The charges of {tariff} differ in {column.replace('_', ' ')}.")
    return {name: Tariff(name, tuple(listed), **terms[name]) for name, listed in charges.items()}
