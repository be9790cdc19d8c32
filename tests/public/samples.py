"""Small determinations of real kinds, with figures that can be checked by hand."""

from determinations import editing, publishing
from tests.support import changed, published, stored


def final(analyst, components, **details):
    version = stored(analyst, components, **details)
    editing.save_details(version, analyst, {"stage": "final"}, version.revision)
    return published(version)


def cap(year, typed=False, marks=None, **inputs):
    """Revenue of 1,000,000 grows by 2% and then 3%, less 1%. 2019-20 fell short by 100,000."""
    years = [
        {"year": "2019-20", "actual_revenue": "900000", "wacc": "0", "volume_kwh": "1000000"},
        {"year": "2020-21", "cpi_change": "0.02", "wacc": "0", "volume_kwh": "1000000"},
        {"year": "2021-22", "cpi_change": "0.03", "volume_kwh": "1250000"},
        {"year": "2022-23", "cpi_change": "0.03", "volume_kwh": "1250000"},
    ]
    given = {"first_year_revenue": "1000000", "x": "0.01", "threshold": "0.05", "years": years}
    given |= {"decision_year": year} if typed else {}
    return {
        "key": "cap",
        "kind": "revenue-cap",
        "title": "Control charge",
        "inputs": given | inputs,
    } | (marks or {})


def two_years(analyst, **options):
    """The finals for 2020-21 and 2021-22."""
    return [
        final(analyst, [cap(year, **options)], title=f"System control {year}", year=year)
        for year in ("2020-21", "2021-22")
    ]


def amended(version, analyst, effective_from, key, **inputs):
    amendment = publishing.start_next(version, analyst, "amended")
    editing.save_details(amendment, analyst, {"effective_from": effective_from}, amendment.revision)
    changed(amendment, analyst, key, **inputs)
    return published(amendment)


def charge(tariff, name, unit, previous, price, tariff_class="Residential"):
    row = {"tariff_class": tariff_class, "tariff": tariff, "charge": name, "unit": unit}
    return row | {"previous_price": previous, "price": price}


CHARGES = [
    charge("Anytime", "Access", "$/day", "0.90", "1.00"),
    charge("Anytime", "Energy", "c/kWh", "10", "12"),
    charge("Time of use", "Peak", "c/kWh", "20", "21"),
    charge("Time of use", "Off-peak", "c/kWh", "5", "4"),
]
CUSTOMERS = [
    {"customer": "A small home", "tariff": "Anytime", "charge": name, "quantity": quantity}
    for name, quantity in (("Access", "365"), ("Energy", "4000"))
]


def price_list(marks=None, **inputs):
    given = {"distribution": CHARGES, "customers": CUSTOMERS} | inputs
    return {"key": "list", "kind": "price-list", "title": "Price list", "inputs": given} | (
        marks or {}
    )


FEES = {
    "key": "fees",
    "kind": "price-cap",
    "title": "Fees",
    "inputs": {
        "years": [{"year": "2021-22", "cpi_change": "0.05"}],
        "prices": [
            {"service": "Meter test", "year": "2020-21", "cap": "80", "price": "80"},
            {"service": "Meter test", "year": "2021-22", "x": "0", "price": "83"},
        ],
    },
    "sources": {"years": "The statistician's bulletin", "prices": "The distributor's proposal"},
}


def network(analyst, components=None, **details):
    details = {"title": "Network prices 2021-22", "year": "2021-22"} | details
    return final(analyst, components or [price_list(), FEES], **details)
