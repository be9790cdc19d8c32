from copy import deepcopy
from decimal import Decimal

import pytest

from determinations.core.inputs.paths import set_value, value_at
from tests.fcas.samples import price, table
from tests.support import figures, meet_case, refusals, run

KIND = "safety-net-price"
SENSITIVITY = "Change in the price when a parameter is lower or higher"
UNEVEN = price(
    stations=[
        {
            "station": "Lake",
            "foregone_per_mw": "0.3",
            "fixed_foregone_mw": "0.5",
            "environmental_share": "0.1",
        },
        {
            "station": "Gorge",
            "foregone_per_mw": "0.2",
            "fixed_foregone_mw": "2",
            "environmental_share": "0.25",
        },
    ]
)


def changed(inputs, changes):
    inputs = deepcopy(inputs)
    for path, value in changes.items():
        set_value(inputs, path, str(value))
    return inputs


def test_the_worked_case_is_met():
    meet_case("worked-fcas.json")


def test_the_sources_tables_are_reproduced():
    record = meet_case("tas-fcas-2010.json")["price"].record

    def shown(title):
        rows = next(table.rows for table in record.tables if table.title == title)
        return [[record.text(cell, with_unit=False) for cell in row[1:]] for row in rows]

    assert shown("Average provision of 6 second raise") == [
        ["20.0", "36.0", "44.0"], ["80.0", "", "80.0"], ["", "7.2", "72.8"],
    ]  # fmt: skip
    portfolio = [row[1] for row in shown("Foregone generation for each MW provided")]
    assert portfolio == ["0.022", "0.237", "0.259"]
    assert shown("Variable opportunity cost") == [
        ["0.022", "80.00", "1.74"], ["0.178", "80.00", "14.21"], ["0.199", "", "15.95"],
    ]  # fmt: skip
    assert shown("Fixed opportunity cost") == [
        ["0.48", "80.00", "38.68", "237,216"],
        ["1.58", "80.00", "126.11", "773,335"],
        ["2.06", "", "164.80", "1,010,551"],
    ]


def test_a_price_needs_no_quote():
    found = figures(run(KIND, price()))
    assert (found["variable_price"], found["fixed_annual"]) == (20, 981120)
    assert "contract_total" not in found


@pytest.mark.parametrize(
    ("label", "path"),
    [
        ("Energy price", "energy_price"),
        ("Certificate price", "certificate_price"),
        ("Certificate probability", "certificate_probability"),
        ("Local requirement share", "local_requirement_share"),
        ("Foregone power per MW, Lake", "stations/0/foregone_per_mw"),
        ("Fixed foregone power, Gorge", "stations/1/fixed_foregone_mw"),
        ("Environmental share, Gorge", "stations/1/environmental_share"),
    ],
)
def test_a_sensitivity_is_what_calculating_again_gives(label, path):
    base = run(KIND, UNEVEN)
    row = next(row for row in table(base.record, SENSITIVITY) if row[0] == label)
    for side, factor in enumerate([Decimal("0.9"), Decimal("1.1")]):
        moved = figures(
            run(KIND, changed(UNEVEN, {path: Decimal(value_at(UNEVEN, path)) * factor}))
        )
        for column, name in ((2, "variable_price"), (4, "fixed_annual")):
            assert (row[column + side] or 0) == pytest.approx(moved[name] - figures(base)[name])


@pytest.mark.parametrize(("sensitivity", "share"), [("0.1", "0.88"), ("0.5", "1")])
def test_a_regime_takes_its_extra_time_from_the_others_and_stops_at_the_whole(sensitivity, share):
    base = run(KIND, UNEVEN | {"sensitivity": sensitivity})
    rest = 1 - Decimal(share)
    shares = {f"provision/{n}/time_share": v for n, v in enumerate([rest, rest, share])}
    change = (
        figures(run(KIND, changed(UNEVEN, shares)))["variable_price"]
        - figures(base)["variable_price"]
    )
    assert change < 0
    assert table(base.record, SENSITIVITY)[-1][3] == pytest.approx(change)


def test_a_quote_beyond_its_cap_is_warned_of():
    result = run(KIND, price(cap_mw="130", average_liability_mw="140"))
    assert len(result.record.warnings) == 2


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        (
            {"provision/2/time_share": "0.7"},
            "provision/2/time_share",
            "Gorge alone: 70.0%) add to 90.0%",
        ),
        ({"provision/1/time_share": "0.3"}, "provision/1/time_share", "20.0% in its first row"),
        ({"provision/1/mw": "40"}, "provision/1/mw", "Lake first the stations provide 76.0 MW"),
        ({"provision/0/station": "Lak"}, "provision/0/station", "Did you mean “Lake”"),
        ({"cap_mw": "-1"}, "cap_mw", "at least 0 MW"),
        ({"certificate_probability": "50"}, "certificate_probability", "give 0.5"),
    ],
)
def test_bad_input_is_refused_at_its_row(changes, path, words):
    assert words in refusals(KIND, changed(price(), changes))[path]


def test_a_cap_needs_the_system_requirement():
    assert "system_requirement_mw" in refusals(KIND, price(cap_mw="30", system_requirement_mw=None))
