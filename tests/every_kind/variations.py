"""Small calculations that give the figures that no example gives, for the reference to list."""

from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links, Upstream
from determinations.core.local import run_here
from tests.every_kind.examples import calculated
from tests.reserves.fleets import study, unit
from tests.support import opened

CPI = [{"quarter": "2018-12", "index": "114.1"}, {"quarter": "2019-12", "index": "116.2"}]
REAL_RATES = {"real_wacc": "0.03", "cpi_change": "0.02"}


def rows(*changes):
    """Change the first rows of a table, and keep only those."""
    return lambda table: [row | change for row, change in zip(table, changes, strict=False)]


# An example, one of its components, and other inputs for it. None leaves an input out.
VARIATIONS = [
    (
        "energy-cost",
        "prices",
        {"broker": [{"product": "base", "period": "2021-Q3", "price": "42"}]},
    ),
    ("energy-cost", "prices", {"weighting": "year-ahead", "year": None, "previous": None}),
    (
        "energy-cost",
        "market",
        dict.fromkeys(["rooftop_mw", "profiles", "weather", "peaks"])
        | {"demand_sets": 1, "outage_sets": 1},
    ),
    *(
        (
            "energy-cost",
            "total",
            {
                "classes": [
                    {"settlement_class": "Homes", "wec": "70", "prudential": "2"}
                    | {"loss_factor": "1.06", "schemes": ["LRET"]}
                ],
                "previous_classes": [{"settlement_class": "Homes", "wec": "75"}],
                "class_ancillary": [{"settlement_class": "Homes", "amount": "0.5"}],
                "fees": [{"fee": "Retail", "per_connection": "0.03"}],
                "past_wecs": None,
                "connection_mwh": energy,
            },
        )
        for energy in (None, "5")
    ),
    (
        "system-control-charges",
        "system-control-cap",
        {
            "years": rows(
                {"actual_revenue": "10000000"} | REAL_RATES,
                {"actual_revenue": "9000000"} | REAL_RATES,
            )
        },
    ),
    (
        "distribution-pricing",
        "distribution",
        {
            "side_constraint_on": "price",
            "customers": [
                {"customer": "Home", "tariff": "Anytime", "charge": "Energy", "quantity": "4600"}
            ],
        },
    ),
    (
        "distribution-pricing",
        "distribution",
        {"formula": "2022", "s": None, "previous_aar": "880000000", "previous_tar": "885000000"},
    ),
    (
        "distribution-pricing",
        "transmission-account",
        {"clears": False, "years": rows({}, {"wacc": None} | REAL_RATES)},
    ),
    (
        "distribution-pricing",
        "fees",
        {"years": None, "cpi": CPI, "prices": rows({}, {}), "decision_year": "2020-21"},
    ),
    (
        "distribution-pricing",
        "quote",
        {"escalation": rows({"cpi_change": None}), "cpi": CPI, "contractor_on_cost": "0.1"}
        | {"fleet": "200", "margin": "0.05", "tax": "0.02", "cap": "5000"},
    ),
]


def sampled_study(first_day):
    """Three days of two units, with a node that has its own forecast."""
    limits = (f"{s}_{way}_mw" for s in ("summer", "winter") for way in ("forward", "back"))
    return study(
        [unit("Base", 20, spinning_mw=30), unit("Peak", 60, min_mw=10, spinning_mw=30)],
        [90] * 144,
        first=f"{first_day} 00:00",
        interruptible_mw=40,
        commitment="sampled",
        exact_days=2,
        nodes=[{"node": "Town"}, {"node": "Mine", "energy_gwh": "0.7"}],
        lines=[{"from_node": "Town", "to_node": "Mine"} | dict.fromkeys(limits, 50)],
    )


def varied():
    """Each variation's kind and record."""
    for example, key, changes in VARIATIONS:
        source, edition, _ = calculated(example)
        upstream = {
            c.key: Upstream(c.key, c.kind, c.inputs, lambda c=c: c.record)
            for c in edition.components
        }
        component = upstream[key]
        raw = component.raw | {
            name: change(component.raw[name]) if callable(change) else change
            for name, change in changes.items()
        }
        raw = {name: value for name, value in raw.items() if value is not None}
        links = Links(upstream, source.open_dataset, edition.year)
        result = run_here(KINDS[component.kind], raw, links, lambda fraction, message: None)
        yield component.kind, result.record
    for first_day in ("2015-01-01", "2015-07-01"):
        file = opened([{"key": "it", "kind": "margin-study", "inputs": sampled_study(first_day)}])
        yield "margin-study", file.calculate()["it"].record
