"""Small inputs that the pricing tests vary."""

from decimal import Decimal

import pytest

from pricing.calculations.period import later

# A year's interest at the WACC that the samples use.
W = Decimal("1.06")
CPI = [
    {"quarter": "2018-12", "index": "100"},
    {"quarter": "2019-12", "index": "102"},
    {"quarter": "2020-12", "index": "105.06"},
]


def near(value):
    return pytest.approx(Decimal(value), abs=Decimal("1e-9"))


def owed(*shortfalls):
    """What mid-year shortfalls have grown to by the middle of the year after the last."""
    return sum(amount * W**age for age, amount in enumerate(reversed(shortfalls), 1))


def years(*rows, first="2019-20"):
    return [{"year": later(first, count)} | row for count, row in enumerate(rows)]


def link(key, figure):
    return {"from": key, "figure": figure}


def component(key, kind, inputs):
    return {"key": key, "kind": kind, "inputs": inputs}


def revenue_cap(*rows, **inputs):
    return {"first_year_revenue": "1000", "years": years(*rows), "cpi": CPI} | inputs


def price(tariff_class, previous, proposed, quantity=1000, **cells):
    return {
        "tariff_class": tariff_class,
        "tariff": "Flat",
        "charge": "Energy",
        "unit": "$/kWh",
        "previous_price": str(previous),
        "proposed_price": str(proposed),
        "quantity": str(quantity),
    } | cells


def proposal(*prices, **inputs):
    """With no other inputs, the side constraint's limit is 1.02."""
    return {"allowed_revenue": "10000", "cpi_change": "0", "x": "0", "prices": [*prices]} | inputs


def table(result, title):
    """A result table as it is shown: each row's text, by heading."""
    record = result.record
    found = next(table for table in record.tables if table.title.startswith(title))
    return [dict(zip(found.headings, map(record.text, row), strict=True)) for row in found.rows]


def column(result, title, heading):
    return [row[heading] for row in table(result, title)]
