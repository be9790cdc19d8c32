"""The next four quarters' latest prices, and the FCAS price that links to them."""

from decimal import Decimal

import pytest
from pytest import approx

from determinations.core.calculating.kinds import KINDS
from tests.fcas.samples import as_csv, intervals, price, settlement
from tests.support import figures, opened, refusals, run

KIND = "contract-prices"
TRADES = [
    dict(zip(("date", "product", "price", "volume"), row.split(), strict=True))
    for row in (
        "2010-09-30 PVU10 500 5",
        "2010-09-29 PVZ10 90 50",
        "2010-09-30 PVZ10 40 3",
        "2010-09-30 PVZ10 44 1",
        "2010-10-01 PVZ10 70 1",
        "2010-09-30 PVH11 80 0",
        "2010-09-28 PVM11 50 2",
        "2010-09-30 PVM11 0 9",
        "2010-09-01 PVU11 60 1",
        "2010-09-30 PVZ11 500 1",
        "2010-09-30 BVZ10 30 1",
    )
]
INPUTS = {"cut_off": "2010-09-30", "weighting": "year-ahead", "trades": TRADES}
PEAK = Decimal(41 * 92 + 80 * 90 + 50 * 91 + 60 * 92) / 365


@pytest.mark.parametrize("trades", [TRADES, {"files": ["trades.csv"]}])
def test_each_of_the_next_four_quarters_is_at_its_latest_price(trades):
    result = run(KIND, INPUTS | {"trades": trades}, {"trades.csv": as_csv(TRADES)})
    assert figures(result)["year_ahead/peak"] == approx(PEAK)
    assert "year_ahead/base" not in figures(result)
    assert result.record.warnings == ["Peak 2011-Q3 was last priced 29 days before the cut-off."]


def test_a_quarter_with_no_price_is_named_and_other_options_are_not_passed_over():
    assert "Peak has none for 2011-Q3" in refusals(KIND, INPUTS | {"trades": TRADES[:8]})["trades"]
    assert list(refusals(KIND, INPUTS | {"year": "2011"})) == ["year"]
    assert set(refusals(KIND, KINDS[KIND].roll_forward(INPUTS))) == {"cut_off", "trades"}


def test_victorias_futures_price_a_tasmanian_settlement():
    energy = {"from": "futures", "figure": "year_ahead/peak"}
    variable = {"from": "price", "figure": "variable_price"}
    month = settlement(intervals("2010-10-01", 1), variable_price=variable)
    results = opened(
        [
            {"key": "futures", "kind": KIND, "inputs": INPUTS},
            {"key": "price", "kind": "safety-net-price", "inputs": price(energy_price=energy)},
            {"key": "month", "kind": "safety-net-settlement", "inputs": month},
        ]
    ).calculate()
    assert figures(results["price"])["variable_price"] == approx((PEAK + 20) / 4)
    assert [result.record.scope.region for result in results.values()] == ["VIC1", "", "TAS1"]
