"""ASX Energy's logs as they are, with strips, options and other markets among the quarters."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from determinations.core import local
from determinations.core.calculating.kinds import KINDS
from determinations.core.inputs.links import Links
from marketdata import formats
from marketdata.files import File
from marketdata.tables import read_tables
from tests.support import figures, meet_case, refusals, run, shared

HEADER = '"time_aedt","code","volume","price_doll_mwh","date"\n'
QUARTERS = {"BQU2025": 90, "BQZ2025": 80, "BQH2026": 130, "BQM2026": 100}
HOURS = np.array([92, 92, 90, 91]) * 24
OUTRIGHT = [("09:00", code, 10, price, "2025-03-03") for code, price in QUARTERS.items()]
LEGS = [("10:00", code, 5, 0, "2025-03-04") for code in QUARTERS]
STRIP = ("10:00", "HQM2026", 5, 110, "2025-03-04")
IN_FILE = {"cut_off": "2025-03-31", "trades": {"files": ["log.csv"]}}


def log(*rows):
    return {"log.csv": HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)}


def typed(*rows):
    columns = ["product", "volume", "price", "date"]
    return {
        "cut_off": "2025-03-31",
        "trades": [dict(zip(columns, r[1:], strict=True)) for r in rows],
    }


def bases(result):
    return [float(v) for name, v in figures(result).items() if name.startswith("price/base")]


@pytest.mark.parametrize("name", ["strip-legs", "whole-log", "short-code"])
def test_the_known_faults(name):
    results = local.load(shared(f"faults/asx-{name}.json")).calculate()
    assert figures(results["c"])["price/base/2025-Q3"] == 102


def test_a_real_year_of_logs_goes_through_to_a_wec():
    results = meet_case("qld-wec-2025.json")
    left_out = [v for n, v in figures(results["futures"]).items() if n.startswith("left_out/base")]
    assert (round(min(left_out), 2), round(max(left_out), 2)) == (Decimal("0.34"), Decimal("0.59"))
    cost = figures(results["cost"])
    assert cost["proportion/peak"] == cost["search/best/peak_percentile"] == 0
    assert cost["search/best/wec"] > 100


def test_legs_at_zero_are_left_out_and_counted():
    others = [
        ("11:00", code, 1, 7, "2025-03-04") for code in ("EAH2026", "HQZ20260011000C", "GXU2025")
    ]
    result = run("contract-prices", IN_FILE, log(*OUTRIGHT, *LEGS, STRIP, *others))
    assert bases(result) == list(QUARTERS.values())
    assert figures(result)["left_out/base/2025-Q3"] == Decimal(1) / 3
    told = " ".join(result.record.warnings + result.record.notes)
    for words in ["4, with 20 of the 60 lots", "options are left out: 1", "other products are"]:
        assert words in told


def test_an_earlier_result_can_be_repeated_with_its_zeros():
    kind, raw = KINDS["contract-prices"], typed(OUTRIGHT[0], LEGS[0])
    links = replace(Links({}, dict), uncorrected=frozenset(["strip-legs"]))
    assert bases(kind.run(kind.parse(raw, links), raw)) == [60]


def test_allocated_legs_average_to_their_strip():
    shape = np.array(list(QUARTERS.values()))
    legs = shape * 110 / np.average(shape, weights=HOURS)
    # Neither a later trade nor a strip whose legs have prices may move these legs.
    later = ("09:00", "BQU2025", 0, 500, "2025-03-05")
    rows, allocating = [*OUTRIGHT, *LEGS, STRIP, later], {"strips": "allocate"}
    expected = pytest.approx((10 * shape + 5 * legs) / 15)
    assert bases(run("contract-prices", IN_FILE | allocating, log(*rows))) == expected
    assert bases(run("contract-prices", typed(*rows) | allocating)) == expected
    priced = [("10:00", code, 5, price, "2025-03-04") for code, price in QUARTERS.items()]
    priced.append(("10:00", "HQM2026", 5, round(np.average(shape, weights=HOURS), 2), "2025-03-04"))
    both = run("contract-prices", IN_FILE | allocating, log(*priced, *rows))
    assert bases(both) == pytest.approx((15 * shape + 5 * legs) / 20)


def test_a_leg_that_cannot_be_allocated_is_still_no_price():
    result = run(
        "contract-prices", IN_FILE | {"strips": "allocate"}, log(*OUTRIGHT[:3], *LEGS, STRIP)
    )
    assert bases(result) == [90, 80, 130]
    assert "had not yet traded" in result.record.warnings[0]
    assert (
        "Base 2026-Q2 has no"
        in refusals("contract-prices", IN_FILE | {"year": "2025-26"}, log(*OUTRIGHT[:3], *LEGS))[
            "trades"
        ]
    )


def test_one_digit_is_the_nearest_year_that_has_not_ended():
    rows = [("", "BQH0", 1, 50, "2025-03-03"), ("", "BQZ5", 1, 60, "2025-03-03")]
    for result in run("contract-prices", typed(*rows)), run("contract-prices", IN_FILE, log(*rows)):
        assert {"price/base/2030-Q1", "price/base/2025-Q4"} <= set(figures(result))


def test_both_layouts_are_recognised_and_a_fault_names_its_file():
    older = '"","time_AEDT","code","volume","price_$_MWh","date"\n'
    older += '"1","08:38","BQU2025",30,70,2025-03-01\n'
    files = log(*OUTRIGHT) | {"older.csv": older}
    tables = read_tables([File(name, text.encode()) for name, text in files.items()])
    assert formats.recognise(tables).name == "futures-log"
    inputs = IN_FILE | {"trades": {"files": [*files]}}
    result = run("contract-prices", inputs, files)
    assert (bases(result)[0], result.record.warnings) == (75, [])
    files["older.csv"] = log(("08:38", "BQU2025", "", 70, "2025-03-01"))["log.csv"]
    assert (
        "older.csv, line 2, column volume" in refusals("contract-prices", inputs, files)["trades"]
    )


def test_a_broker_checks_prices_and_any_scheme_has_certificates():
    inputs = typed(*OUTRIGHT[:2])
    inputs["trades"].append(
        {"date": "2025-03-03", "product": "VEEC", "period": "2026", "price": 105, "volume": 1}
    )
    inputs["broker"] = [{"product": "BQU25", "price": "90.45"}, {"product": "BQZ25", "price": "84"}]
    result = run("contract-prices", inputs)
    assert bases(result) == [90, 80]
    assert figures(result)["broker_gap/base/2025-Q3"] == Decimal("0.005")
    assert result.record.figure("price/veec/2026").show() == "$105.00/VEEC"
    assert [w[:35] for w in result.record.warnings] == ["The broker's price for Base 2025-Q4"]


def test_a_damaged_code_does_not_pass_for_another_product():
    damaged = log(*OUTRIGHT, ("09:00", "BQU 2025", 1, 90, "2025-03-03"))
    assert "line 6, column code" in refusals("contract-prices", IN_FILE, damaged)["trades"]


def test_last_years_log_does_not_pass_for_this_years():
    def stale(cut_off):
        result = run("contract-prices", IN_FILE | {"cut_off": cut_off}, log(*OUTRIGHT))
        return [text for text in result.record.warnings if "The trades stop on 3 Mar" in text]

    assert (len(stale("2025-03-31")), len(stale("2026-03-31"))) == (0, 1)
