from decimal import Decimal as D

import pytest

from determinations import editing, publishing
from determinations.core.editions.public import public_edition
from determinations.runs import scheduling
from retail.calculations.meters.bills import write_bills
from tests.marketdata.meters import channel, days, nem12
from tests.retail.samples import FEED_IN, FLAT, rows
from tests.support import edition_of, figures, opened, published, refusals, run, stored

# Ten days from 1 July 2025. Meter n takes n kWh a half-hour, but none before 06:00 if n is odd.
SHAPES = {f"HOME{n}": [0 if n % 2 and half < 12 else n for half in range(48)] for n in range(1, 7)}
CHANNELS = [channel(days([shape] * 10), meter) for meter, shape in SHAPES.items()]
FILES = {"m.csv": nem12(*CHANNELS).content}
METERS = {"meters": {"files": ["m.csv"]}, "region": "QLD1", "gst": "0"}
NETWORK = METERS | {
    "network_prices": rows(
        "tariff_class tariff charge unit previous_price price",
        ["Homes", "N1", "Access", "$/day", 1, 1],
        ["Homes", "N1", "Day", "c/kWh", 10, 11],
        ["Homes", "N1", "Night", "c/kWh", 10, 5],
        ["Large", "N9", "Capacity", "$/kVA/month", 9, 9],
    ),
    "network_times": rows(
        "tariff charge times", ["N1", "Night", "00:00-06:00"], ["N1", "Day", "other times"]
    ),
    "only": ["N1"],
}


def test_who_gains_and_who_loses_on_a_network_tariff():
    result = run("meter-bills", NETWORK, FILES)
    # Each kWh by day costs a cent more, and each by night five cents less.
    changes = [D("3.6") * n if n % 2 else D("-2.4") * n for n in range(1, 7)]
    found = figures(result)
    assert (found["pay_more/N1"], found["pay_less/N1"], found["days"]) == (D("0.5"), D("0.5"), 10)
    assert found["change/mean/N1"] == pytest.approx(sum(changes) / 6)
    assert found["change/Highest fifth by use/N1"] == pytest.approx(changes[-1])
    assert (
        "".join(write_bills(result.arrays)).splitlines()[1] == "HOME1,360.00,0.00,0.00,46.00,49.60"
    )
    assert "less than a year" in result.record.warnings[0]


def test_add_ons_are_billed_only_where_they_are_used():
    extra = [channel(days([[1] * 48] * 10), "HOME1", suffix) for suffix in ("E2", "B1")]
    retail = FLAT | {
        "tariffs": [*FLAT["tariffs"], {"tariff": "Water", "margin": 0}],
        "usage": FLAT["usage"]
        + rows("tariff period network energy circuit", ["Water", "Any", 2, 80, "controlled"]),
        "fixed": FLAT["fixed"] + rows("tariff cost daily", ["Water", "Metering", 30]),
    }
    inputs = METERS | {"tariffs": {"from": "r"}, "feed_in": {"from": "f"}, "controlled": ["E2"]}
    components = [
        {"key": "r", "kind": "retail-tariff", "inputs": retail},
        {"key": "f", "kind": "feed-in-tariff", "inputs": FEED_IN},
        {"key": "m", "kind": "meter-bills", "inputs": inputs | {"add_ons": ["Water", "Solar"]}},
    ]
    bills = (
        opened(components, {"m.csv": nem12(*CHANNELS, *extra).content})
        .calculate()["m"]
        .arrays["columns"][-1]
    )
    assert bills[:2] == pytest.approx([(10 + 90 + 3 + 48) * 1.1 - 25.44, (10 + 240) * 1.1])


def test_one_meter_has_its_bill_itemised():
    record = run("meter-bills", NETWORK, {"m.csv": nem12(CHANNELS[1]).content}).record
    lines = [[record.text(cell) for cell in row] for row in record.tables[-1].rows]
    assert lines[2::2] == [["Night", "240.00 kWh", "$12.00"], ["Total", "", "$101.20"]]


def test_missing_days_are_named_whether_refused_or_left_out():
    files = {"m.csv": nem12(*CHANNELS[:5], CHANNELS[5][:3] + CHANNELS[5][5:]).content}
    assert (
        "HOME6 has missing or incomplete readings on 3 Jul 2025 to 4 Jul 2025"
        in refusals("meter-bills", NETWORK, files)["meters"]
    )
    result = run("meter-bills", NETWORK | {"incomplete": "leave-out"}, files)
    assert figures(result)["meters"] == 5 and "HOME6 (3 Jul" in result.record.warnings[0]
    assert figures(run("meter-bills", NETWORK | {"from": "2025-07-05"}, files))["days"] == 6


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"only": None}, "network_times", "cannot be billed from kWh"),
        ({"only": ["N2"]}, "only", "not among the tariffs"),
        ({"network_times": []}, "network_times", "N1: Day has no times"),
        ({"region": None}, "region", "A region is needed"),
        ({"controlled": ["E2"]}, "meters", "No meter has an import channel"),
        ({"to": "2024-01-01"}, "meters", "no days to bill"),
    ],
)
def test_bad_input_is_named(changes, path, words):
    assert words in refusals("meter-bills", NETWORK | changes, FILES)[path]


def test_meters_are_confidential_unless_staff_say_otherwise():
    component = {"key": "m", "kind": "meter-bills", "inputs": NETWORK, "released": ["pay_more/N1"]}
    public = public_edition(edition_of(opened([component], FILES)))
    shown = {
        n: v for n, v in public.component("m").record.figure_values().items() if v != "Confidential"
    }
    assert (shown, public.datasets) == ({"pay_more/N1": "0.5"}, {})
    assert "HOME" not in public.to_json()


def test_rolling_forward_twice(analyst):
    version = stored(
        analyst, [{"key": "m", "kind": "meter-bills", "inputs": NETWORK}], FILES, year="2025-26"
    )
    for daily in (2, 3):
        version = publishing.roll_forward(published(version), analyst)
        component = version.components.get()
        given = editing.as_file(component)
        assert "meters" in given.confidential_paths
        for row in given.inputs["network_prices"]:
            assert "price" not in row
            row["price"] = daily if row["charge"] == "Access" else row["previous_price"]
        editing.save_component(version, analyst, given, component.revision)
        scheduling.calculate(version, "analyst")
        assert float(
            version.components.get().record().figure("change/p10/N1").value
        ) == pytest.approx(10)


def test_two_tariffs_of_one_name_are_not_billed_as_one():
    retail = rows("tariff charge unit price", ["N1", "Supply", "c/day", 100])
    found = refusals("meter-bills", NETWORK | {"tariffs": retail}, FILES)
    assert "Two tariffs are named “N1”" in found["network_prices"]
