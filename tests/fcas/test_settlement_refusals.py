import pytest

from tests.fcas.samples import as_csv, intervals, loop, settlement, without
from tests.fcas.test_settlement import CHANGING, FILE, KIND, PERIODS
from tests.support import figures, refusals, run

ROWS = intervals("2019-06-30 23:45", 5)
DISPATCH = {"dispatch_prices": {"files": ["dispatch.csv"]}}


def with_cell(row, **cells):
    rows = [dict(each) for each in ROWS]
    rows[row] |= cells
    return rows


def dispatch(rows, region="TAS1"):
    """An MMS report, in which the physical run of an intervention has other prices."""
    lines = [
        "C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC",
        "I,DISPATCH,PRICE,1,SETTLEMENTDATE,REGIONID,INTERVENTION,RRP,RAISE6SECRRP,RAISE60SECRRP,RAISE5MINRRP",
    ]
    for row in rows:
        start = f"D,DISPATCH,PRICE,1,{row['interval_end'].replace('-', '/')}"
        lines.append(
            f"{start},{region},0,50,{row['price_6s']},{row['price_60s']},{row['price_5min']}"
        )
        lines += [f"{start},{region},1,50,999,999,999", f"{start},VIC1,0,50,777,777,777"]
    return {"dispatch.csv": "\n".join([*lines, f'C,"END OF REPORT",{len(lines) + 1}\n'])}


def test_only_the_regions_pricing_run_is_used():
    result = run(KIND, settlement(without(ROWS, "price"), **DISPATCH), dispatch(ROWS))
    assert figures(result)["floating"] == pytest.approx(loop(ROWS)["floating"])


@pytest.mark.parametrize("missing", [0, 2, 4])
def test_an_interval_that_the_dispatch_files_lack_is_named(missing):
    files = dispatch(ROWS[:missing] + ROWS[missing + 1 :])
    refused = refusals(KIND, settlement(without(ROWS, "price"), **DISPATCH), files)
    clock = ROWS[missing]["interval_end"][11:16]
    assert (
        f"{clock} has a 6 second liability and no price" in refused[f"intervals/{missing}/price_6s"]
    )


def test_a_price_is_not_needed_where_there_is_no_liability():
    rows = with_cell(1, liability_60s="0")
    expected = loop(rows)["net"]
    del rows[1]["price_60s"]
    assert figures(run(KIND, settlement(rows)))["net"] == pytest.approx(expected)


def test_two_prices_for_one_interval_are_refused():
    refused = refusals(KIND, settlement(with_cell(3, price_5min="1"), **DISPATCH), dispatch(ROWS))
    assert "differs from the dispatch files" in refused["intervals/3/price_5min"]


def test_dispatch_files_for_other_regions_are_refused():
    refused = refusals(KIND, settlement(ROWS, **DISPATCH), dispatch(ROWS, "SA1"))
    assert (
        "no prices for Tasmania, only for South Australia, Victoria" in refused["dispatch_prices"]
    )


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"price_60s": ""}, "a 60 second liability and no price"),
        ({"liability_5min": ""}, "no 5 minute liability"),
        ({"liability_6s": "-1"}, "a negative 6 second liability"),
        ({"self_6s": "-1"}, "a negative 6 second self provision"),
        ({"liability_6s": "1e9"}, "a 6 second liability too large"),
        ({"price_6s": "1e9"}, "a 6 second price too large"),
    ],
)
def test_a_fault_in_a_file_names_its_interval(cells, words):
    refused = refusals(KIND, settlement(FILE), {"liabilities.csv": as_csv(with_cell(2, **cells))})
    assert f"ending 1 Jul 2019 00:00 has {words}" in refused["intervals"]


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"cap_mw": "-5"}, "cap_mw", "at least 0 MW"),
        ({"caps": [{"quarter": "2019-Q3", "cap_mw": "-5"}]}, "caps/0/cap_mw", "at least 0 MW"),
        ({"cap_mw": "0", "peak_cap_mw": "5"}, "cap_mw", "cannot be 0"),
        ({"variable_price": None}, "variable_price", "needed"),
        ({"intervals": [ROWS[0], ROWS[0]]}, "intervals/1/interval_end", "also in row 1"),
        (
            {"intervals": with_cell(1, interval_end="2019-06-30 10:02")},
            "intervals/1/interval_end",
            "five-minute",
        ),
        ({"intervals": with_cell(1, price_6s=None)[::-1]}, "intervals/3/price_6s", "23:55 has"),
        ({"contract_ends": "2019-06-29"}, "intervals", "nothing to settle to 29 Jun 2019"),
        ({"first_day": "2019-07-01"}, "last_day", "both"),
        ({"first_day": "2019-07-01", "last_day": "2019-06-30"}, "last_day", "before the first day"),
        (
            {"first_day": "2019-07-01", "last_day": "2019-07-01"},
            "intervals",
            "1 Jul 2019 00:15, or for 285 more",
        ),
        (
            {"first_day": "2019-06-30", "last_day": "2019-06-30"},
            "intervals",
            "30 Jun 2019 00:05, or for 284 more",
        ),
        (CHANGING | {"variable_price": "9"}, "variable_price", "Leave it blank"),
        (CHANGING | {"system_requirement_mw": None}, "system_requirement_mw", "needed"),
        (CHANGING | {"pricing_periods": PERIODS[1:]}, "pricing_periods", "covers 1 Jul 2019"),
        (
            CHANGING | {"pricing_periods": [PERIODS[0] | {"first_day": "2019-07-02"}, PERIODS[1]]},
            "pricing_periods/0/first_day",
            "leaves a gap",
        ),
        (
            CHANGING | {"pricing_periods": [PERIODS[0] | {"first_day": "2019-06-30"}, PERIODS[1]]},
            "pricing_periods/0/first_day",
            "overlaps",
        ),
    ],
)
def test_bad_terms_are_refused_at_their_input(changes, path, words):
    assert words in refusals(KIND, settlement(ROWS, **changes))[path]
