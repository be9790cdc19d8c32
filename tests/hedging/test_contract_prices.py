from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tests.hedging.samples import CONTRACTS, history_files, linked_pair
from tests.support import figures, opened, refusals, run
from workings import Refusal

CUT_OFF = {"cut_off": "2021-05-01"}
IN_FILE = CUT_OFF | {"trades": {"files": ["trades.csv"]}}
EXPONENTIAL = {"weighting": "exponential", "half_life_days": "10"}


def trade(product="BQU21", price="40", volume="1", date="2021-05-01", **more):
    return {"date": date, "product": product, "price": price, "volume": volume} | more


def prices(*trades, **inputs):
    return figures(run("contract-prices", CUT_OFF | {"trades": trades} | inputs))


def published_trades():
    return [
        trade(product, row[product], period=row["quarter"])
        for row in CONTRACTS
        for product in ("base", "peak", "cap")
    ]


def test_asx_codes_name_the_product_quarter_and_region():
    trades = trade("bqu21"), trade("PQZ2021", "55"), trade("GQH22", "14"), trade("BNU21", "99")
    found = prices(*trades, region="QLD1")
    assert {name: value for name, value in found.items() if name.startswith("price/")} == {
        "price/base/2021-Q3": 40,
        "price/peak/2021-Q4": 55,
        "price/cap/2022-Q1": 14,
    }


def test_the_exponential_build_up_counts_days_with_no_trade():
    trades = trade(price="40", volume="0"), trade(price="70", volume="9", date="2021-04-21")
    assert prices(*trades)["price/base/2021-Q3"] == 70
    assert prices(*trades, **EXPONENTIAL)["price/base/2021-Q3"] == 50


def test_averages_and_changes_are_those_published():
    previous = [{"product": "BQU20", "price": "58.16"}, {"product": "GQZ20", "price": "3.60"}]
    found = prices(*published_trades(), previous=previous)
    for product, published in {"base": 46.73, "peak": 58.02, "cap": 6.26}.items():
        assert float(found[f"average/{product}"]) == pytest.approx(published, abs=0.01)
    assert round(found["change/base/2021-Q3"], 2) == Decimal("-0.28")
    assert round(found["change/cap/2021-Q4"], 2) == Decimal("0.59")


def test_whole_earlier_years_are_averaged_and_charted():
    codes = {
        "U19": 80,
        "Z19": 80,
        "H20": 100,
        "M20": 60,
        "U20": 60,
        "Z20": 60,
        "H21": 60,
        "M21": 60,
    }
    previous = [{"product": f"BQ{code}", "price": price} for code, price in codes.items()]
    previous.append({"product": "GQU19", "price": "3"})
    inputs = CUT_OFF | {"trades": published_trades(), "previous": previous}
    record = run("contract-prices", inputs).record
    base, peak, _ = next(c for c in record.charts if c.title.endswith("by year")).series
    assert base.x == ["2019-20", "2020-21", "2021-22"]
    # The two quarters that differ from $80 each have 91 days, 2020 being a leap year.
    assert base.y == pytest.approx([80, 60, 46.73], abs=0.01) and base.y[0] == 80
    assert peak.y[:2] == [None, None]
    assert record.warnings[0].endswith("earlier year: Cap 2019-Q3.")


def test_an_untraded_cap_is_last_years_moved_as_another_quarter_has():
    previous = [{"product": "GQU20", "price": "2"}, {"product": "GQZ20", "price": "4"}]
    untraded = [{"period": "2021-Q4", "follows": "2021-Q3"}]
    found = prices(trade("GQU21", "3"), previous=previous, untraded_caps=untraded)
    assert found["price/cap/2021-Q4"] == 6


def many_trades(count):
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "date": np.datetime64("2019-01-01") + random.integers(0, 900, count),
            "product": random.choice(["BQU21", "GQU21"], count),
            "price": random.uniform(30, 60, count).round(2),
            "volume": random.integers(0, 50, count),
        }
    )


@pytest.mark.parametrize("weighting", [{}, EXPONENTIAL])
def test_a_file_gives_the_prices_of_the_same_rows_typed(weighting):
    frame = many_trades(200)
    typed = prices(*frame.astype(str).to_dict("records"), **weighting)
    day_first = frame.to_csv(index=False, sep=";", decimal=",", date_format="%d/%m/%Y")
    found = figures(run("contract-prices", IN_FILE | weighting, {"trades.csv": day_first}))
    assert found == pytest.approx(typed)


def test_a_long_file_is_summed_and_charted_in_a_small_record():
    frame = many_trades(60_000)
    result = run("contract-prices", IN_FILE, {"trades.csv": frame.to_csv(index=False)})
    base = frame.query("product == 'BQU21' and date <= '2021-05-01'")
    expected = np.average(base["price"], weights=base["volume"])
    assert float(figures(result)["price/base/2021-Q3"]) == pytest.approx(expected)
    assert sum(result.record.charts[1].series[-1].y) == base["volume"].sum()
    assert len(result.record.nodes) < 20


def test_like_trades_in_a_file_all_count_but_an_overlap_of_files_counts_once():
    first = "date,code,settlement price,volume\n" + "2021-04-01,BQU21,40,1\n" * 2
    files = {"a.csv": first, "b.csv": first + "2021-04-02,BQU21,70,1\n"}
    result = run("contract-prices", CUT_OFF | {"trades": {"files": list(files)}}, files)
    assert figures(result)["price/base/2021-Q3"] == 50
    assert "2 rows are in more than one file" in result.record.warnings[0]


def test_a_file_that_mixes_regions_is_never_averaged_across_them():
    rows = ["date,region,product,period,price,volume"]
    rows += [
        f"2021-04-01,{region},base,2021-Q3,{price},1"
        for region, price in [("Qld", 40), ("TAS1", 90)]
    ]
    files = {"trades.csv": "\n".join(rows)}
    assert "Queensland and Tasmania" in refusals("contract-prices", IN_FILE, files)["region"]
    found = figures(run("contract-prices", IN_FILE | {"region": "QLD1"}, files))
    assert found["price/base/2021-Q3"] == 40


def test_a_simulation_takes_its_own_year_from_linked_prices():
    # The December quarter of 2022 has only a base price so far.
    later = [trade(code, "10") for code in ("BQU22", "PQU22", "GQU22", "BQZ22")]
    inputs = CUT_OFF | {"trades": published_trades() + later}
    components = [
        {"key": "prices", "kind": "contract-prices", "inputs": inputs},
        *linked_pair(contracts={"from": "prices"}),
    ]
    linked = opened(components, history_files()).calculate()["cost"]
    assert figures(linked) == figures(opened(linked_pair(), history_files()).calculate()["cost"])


@pytest.mark.parametrize(
    ("position", "name"), [(0, "contracts"), (1, "contracts"), (1, "backtest_contracts")]
)
def test_another_regions_linked_prices_are_refused(position, name):
    quarters = "U21", "Z21", "H22", "M22"
    trades = [
        trade(f"{p}N{q}", price)
        for p, price in zip("BPG", (50, 60, 5), strict=True)
        for q in quarters
    ]
    pair = linked_pair()
    pair[1]["inputs"]["backtest_prices"] = pair[0]["inputs"]["history"]
    pair[position]["inputs"][name] = {"from": "prices"}
    traded = {"key": "prices", "kind": "contract-prices", "inputs": CUT_OFF | {"trades": trades}}
    with pytest.raises(Refusal, match="for New South Wales here, not Queensland") as caught:
        opened([traded, *pair], history_files()).calculate()
    assert [path for path, _ in caught.value.problems] == [f"{pair[position]['key']}/{name}"]


def test_an_average_over_more_than_a_year_is_warned_of():
    inputs = CUT_OFF | {"trades": [*published_trades(), trade("BQU22")]}
    assert "over 5 quarters" in run("contract-prices", inputs).record.warnings[0]
    assert not run("contract-prices", inputs | {"year": "2021-22"}).record.warnings


@pytest.mark.parametrize(
    ("trades", "words"),
    [
        ([trade("lgc", period="2021")], "no table that fits"),
        (published_trades()[1:], "no futures prices for 2021-Q3"),
    ],
)
def test_linked_prices_that_fall_short_never_give_way_to_the_simulations(trades, words):
    market, cost = linked_pair()
    cost["inputs"]["contracts"] = {"from": "prices"}
    traded = {"key": "prices", "kind": "contract-prices", "inputs": CUT_OFF | {"trades": trades}}
    with pytest.raises(Refusal, match=words):
        opened([traded, market, cost], history_files()).calculate()


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        ({"trades": [trade(date="2021-05-02")]}, "trades", "Base 2021-Q3 has no trades"),
        ({"trades": [trade(volume="0")]}, "trades", "has no trades"),
        ({"year": "2021-22"}, "trades", "Base 2022-Q2 has no trades"),
        ({"year": "2030"}, "trades", "no trades for the year"),
        ({"trades": [trade(), trade("BNU21")]}, "region", "New South Wales and Queensland"),
        ({"trades": [trade("BXU21")]}, "trades/0/product", "such as BQU21"),
        ({"trades": [trade(period="2021-Q4")]}, "trades/0/period", "is for 2021-Q3"),
        ({"trades": [trade("lgc", period="2021-Q4")]}, "trades/0/period", "must be a year"),
        ({"trades": [trade("base")]}, "trades/0/period", "must be a quarter"),
        (
            {"previous": [{"product": "BNU20", "price": "50"}]},
            "previous/0/product",
            "for New South Wales, not Queensland",
        ),
        ({"weighting": "exponential"}, "half_life_days", "needs a half-life"),
        ({"half_life_days": "30"}, "half_life_days", "Clear this"),
        (
            {"untraded_caps": [{"period": "2021-Q4", "follows": "2021-Q3"}]},
            "untraded_caps/0/period",
            "Add Cap 2020-Q4",
        ),
    ],
)
def test_faulty_inputs_are_refused_at_their_field(inputs, path, words):
    assert words in refusals("contract-prices", CUT_OFF | {"trades": [trade()]} | inputs)[path]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2021-04-02,BQU21,,1", "line 3, column price"),
        ("2021-04-02,BQ,40,1", "line 3, column product"),
    ],
)
def test_a_fault_in_a_file_is_refused_at_its_cell(row, words):
    files = {"trades.csv": f"date,product,price,volume\n2021-04-01,BQU21,40,1\n{row}\n"}
    assert words in refusals("contract-prices", IN_FILE, files)["trades"]
