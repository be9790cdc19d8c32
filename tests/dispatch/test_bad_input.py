"""Each fault is named when the inputs are read, before anything is run."""

import pytest

from hedging.calculations.dispatch import study
from hedging.dispatch_example import invented_market
from tests.dispatch.samples import HISTORY, KIND, TRACES, dispatch_inputs, edited, files_of
from tests.support import refusals

BACKCAST = {"year": None, "backcast_from": "2024-02-01", "backcast_to": "2024-02-05"}
FILES = files_of(invented_market(after="2024-02-06"))


@pytest.fixture(autouse=True)
def nothing_runs(monkeypatch):
    monkeypatch.setattr(study, "Study", None)


def refused(changes, files=None):
    return refusals(KIND, dispatch_inputs(**BACKCAST | changes), FILES | (files or {}))


def without_victoria():
    inputs = dispatch_inputs()
    tables = ("stations", "farms", "storage", "links")
    return {t: [row for row in inputs[t] if "VIC1" not in row.values()] for t in tables}


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        (edited("stations", "Coastal gas", fuel="Gass"), "stations/4/fuel", "Did you mean “Gas”"),
        (edited("fuels", "Gas", type="nuclear"), "fuels/2/type", "nuclear"),
        (edited("fuels", "Gas", past_price=None), "fuels/2/past_price", "needed"),
        (edited("links", "Southern link", to_region="SA1"), "links/1/to_region", "leads nowhere"),
        (edited("links", "Southern link", to_region="VIC1"), "links/1/to_region", "two different"),
        (
            edited("stations", "River hydro", energy_gwh="15000"),
            "stations/8/energy_gwh",
            "14,664 GWh",
        ),
        (edited("stations", "River hydro", energy_gwh=None), "stations/8/energy_gwh", "needed"),
        (
            edited("stations", "River hydro", min_mw="100"),
            "stations/8/min_mw",
            "more than the yearly",
        ),
        (edited("stations", "Coastal gas", heat_rate=None), "stations/4/heat_rate", "burns fuel"),
        (edited("stations", "Coastal gas", min_mw="900"), "stations/4/min_mw", "one unit"),
        (edited("stations", "Coastal gas", repair_hours=None), "stations/4/repair_hours", "repair"),
        (edited("stations", "Coastal gas", region="TAS1"), "history", "no history for Tasmania"),
        (edited("stations", "Coastal gas", mw="45000"), "stations", "Check their units"),
        (edited("farms", "New solar", to="2020-01-01"), "farms/6/to", "before its first day"),
        (edited("storage", "Southern battery", region="SA1"), "storage/1/region", "no supply"),
        (without_victoria(), "stations", "Victoria has no supply"),
        ({"renewables": None}, "renewables", "has wind or solar farms"),
        ({"backcast_to": None}, "backcast_to", "first day and its last"),
        (
            {"backcast_from": "2025-01-01", "backcast_to": "2025-02-01"},
            "backcast_from",
            "no whole day",
        ),
        ({"calibrate_to": "2024-01-10"}, "calibrate_to", "10 days to fit"),
        ({"backcast_from": None, "backcast_to": None}, "year", "needed"),
        ({"year": "2025-26"}, "history", "A full year is needed"),
        ({"chart_day": "2024-01-02"}, "chart_day", "not among the days"),
        (
            {"parameters": [{"parameter": "withheld", "value": "5"}]},
            "parameters/0/value",
            "0 to 0.5",
        ),
        (
            {"parameters": [{"parameter": "water_value", "region": "QLD1", "value": "50"}]},
            "parameters/0/parameter",
            "no such parameter",
        ),
        (
            {"forecasts": [{"region": "QLD1", "rooftop_mw": "4000"}]},
            "forecasts/0/rooftop_mw",
            "rooftop files",
        ),
    ],
)
def test_a_fault_is_named_at_its_input(changes, path, words):
    assert words in refused(changes)[path]


@pytest.mark.parametrize(
    ("name", "old", "new", "path", "words"),
    [
        (TRACES, b"2024-", b"2021-", "renewables", "shares no day with history"),
        (TRACES, b"NSW1-WIND", b"NSW1-HYDRO", "renewables", "no wind trace for New South Wales"),
        (TRACES, b",0.0\n", b",850\n", "renewables", "not MW or a percentage"),
        (TRACES, b"interval_start", b"time", "renewables", "what does each time mark"),
        (HISTORY, b"VIC1,2024-", b"VIC1,2021-", "history", "Victoria shares no day"),
    ],
)
def test_a_fault_in_the_files_is_named(name, old, new, path, words):
    assert words in refused({}, {name: FILES[name].replace(old, new)})[path]


def test_a_region_whose_plant_has_all_closed_has_no_supply():
    inputs = dispatch_inputs()
    closed = {
        table: [
            row | {"to": "2024-02-02"} if row["region"] == "VIC1" else row for row in inputs[table]
        ]
        for table in ("stations", "farms")
    }
    assert "Victoria has no supply in service on 3 Feb 2024" in refused(closed)["stations"]


def test_a_forecast_in_the_wrong_units_is_refused():
    changes = {"year": "2025-26", "forecasts": [{"region": "QLD1", "energy_gwh": "52"}]}
    assert "Check its units" in refused(changes, files_of())["forecasts/0/energy_gwh"]
