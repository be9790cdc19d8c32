"""The building blocks, the roll forward of the RAB, and smoothing with an X for each year."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pricing.samples import component, link, years
from tests.support import figures, opened, refusals, run

BLOCKS = "building-blocks"
LINES = {
    "asset_class": "Lines", "opening_rab": 1000, "remaining_life": "2.5", "standard_life": 2,
    "opening_tax_value": 600, "remaining_tax_life": 3, "tax_life": 4,
}  # fmt: skip
YEAR = {"wacc": "0.06", "return_on_debt": "0.05", "opex": 100}


def blocks(*capex, count=4, asset=(), **inputs):
    rows = [{"asset_class": "Lines", "year": "2019-20", "amount": 200} | row for row in capex]
    rates = {"inflation": "0.025", "gearing": "0.6", "tax_rate": "0.3", "gamma": "0.5"}
    return (
        rates
        | {"years": years(*[YEAR] * count), "assets": [LINES | dict(asset)], "capex": rows}
        | inputs
    )


def by_year(found, name):
    return [
        float(value) for figure, value in sorted(found.items()) if figure.startswith(f"{name}/")
    ]


@st.composite
def resets(draw):
    def rate(low, high):
        return draw(st.decimals(low, high, places=4))

    money, life = st.integers(0, 10**9), st.decimals("0.2", 60, places=1)
    rows = years(*(
        {"wacc": rate(0, "0.12"), "return_on_debt": rate(0, "0.1"), "opex": draw(money),
         "adjustments": draw(money) - 10**8}
        for _ in range(draw(st.integers(1, 6)))
    ))  # fmt: skip
    assets, capex = [], []
    for name in "ABC"[: draw(st.integers(1, 3))]:
        lives = (
            ("remaining_life", "standard_life", "remaining_tax_life", "tax_life")
            if draw(st.integers(0, 3))
            else ()
        )
        assets.append(
            {"asset_class": name, "opening_rab": 10 * draw(money), "opening_tax_value": draw(money)}
            | {n: draw(life) for n in lives}
        )
        capex += [
            {
                "asset_class": name,
                "year": row["year"],
                "amount": draw(money),
                "contributions": draw(money) // 9,
                "disposals": draw(money) // 9,
            }
            for row in rows
            if draw(st.booleans())
        ]
    return blocks(
        years=rows, assets=assets, inflation=rate("-0.01", "0.08"), opening_tax_loss=draw(money)
    ) | {"capex": capex}


@settings(max_examples=30)
@given(resets())
def test_the_present_value_of_cash_flows_is_the_opening_rab(inputs):
    """Spending is taken from the inputs, at the middle of its year, and not from our figures."""
    result = run(BLOCKS, inputs)
    found, inflation, value, discount = figures(result), 1 + float(inputs["inflation"]), 0, 1
    for k, row in enumerate(inputs["years"], 1):
        year, growth = row["year"], 1 + float(row["wacc"])
        discount /= growth
        net = sum(
            c["amount"] - c["contributions"] - c["disposals"]
            for c in inputs["capex"]
            if c["year"] == year
        )
        value -= net * inflation ** (k - 0.5) * discount * growth**0.5
        kept = float(found[f"revenue/{year}"] - found[f"net_tax/{year}"])
        value += (kept - (row["opex"] + row["adjustments"]) * inflation**k) * discount
    value += float(found[f"closing_rab/{year}"]) * discount
    assert value == pytest.approx(sum(a["opening_rab"] for a in inputs["assets"]), abs=0.01)
    assert result.record.check_values() == {"present_value": True}


@settings(max_examples=10)
@given(resets(), st.sampled_from(["forecast", "actual"]))
def test_rolling_the_rab_on_the_forecasts_gives_the_building_blocks_closing_rab(inputs, approach):
    growth, position = (
        1 + inputs["inflation"],
        {row["year"]: k for k, row in enumerate(inputs["years"])},
    )
    spent = [
        row
        | {
            n: round(row[n] * growth ** (position[row["year"]] + Decimal("0.5")), 9)
            for n in ("amount", "contributions", "disposals")
        }
        for row in inputs["capex"]
    ]
    past = [
        {"year": r["year"], "cpi_change": growth - 1, "real_wacc": (1 + r["wacc"]) / growth - 1}
        for r in inputs["years"]
    ]
    rolled = {"depreciation": approach, "years": past, "assets": inputs["assets"], "capex": spent}
    rolled |= {"forecast_depreciation": {"from": "blocks"}} if approach == "forecast" else {}
    results = opened(
        [component("blocks", BLOCKS, inputs), component("rab", "rab-roll-forward", rolled)]
    ).calculate()
    forecast, actual = figures(results["blocks"]), figures(results["rab"])
    for name in ("closing_rab", "closing_value"):
        assert by_year(actual, name) == pytest.approx(by_year(forecast, name), abs=0.001)


def test_depreciation_starts_the_next_year_and_ends_with_a_part_year():
    inputs = blocks({}, inflation=0, years=years(*[YEAR | {"wacc": "0.21"}] * 4))
    found = figures(run(BLOCKS, inputs))
    assert by_year(found, "depreciation") == [400, 510, 310, 0]
    assert by_year(found, "tax_depreciation") == [200, 250, 250, 50]


def test_diminishing_value_expensing_and_contributions_in_tax():
    inputs = blocks(
        {"expensed": 40, "contributions": 30},
        inflation=0,
        asset={"tax_method": "diminishing-value"},
    )
    found, plain = figures(run(BLOCKS, inputs)), figures(run(BLOCKS, blocks({}, inflation=0)))
    assert by_year(found, "tax_depreciation") == [200, 280, 240, 20]
    assert found["taxable_income/2019-20"] == plain["taxable_income/2019-20"] + 30 - 40
    assert float(found["capex/2019-20"]) == pytest.approx(170 * 1.06**0.5)


def test_the_roll_forward_compounds_the_final_year_difference_and_weights_the_lives():
    asset = LINES | {"remaining_life": 10, "standard_life": 20, "capex_difference": 100}
    inputs = {
        "depreciation": "actual", "assets": [asset],
        "years": years(*[{"cpi_change": 0, "real_wacc": "0.21"}] * 2),
        "capex": [{"asset_class": "Lines", "year": "2020-21", "amount": 200}],
    }  # fmt: skip
    found = figures(run("rab-roll-forward", inputs))
    assert by_year(found, "closing_rab") == [900, 1020]
    assert found["closing_rab"] == found["closing_value/Lines"] == Decimal("1166.41")
    assert float(found["remaining_life/Lines"]) == pytest.approx((800 * 8 + 220 * 20) / 1020)
    assert found["closing_tax_value/Lines"] == 400
    lacking = refusals("rab-roll-forward", inputs | {"depreciation": "forecast"})
    assert "Lines in 2019-20 and 2020-21" in lacking["forecast_depreciation"]


@pytest.mark.parametrize(
    ("inputs", "path", "words"),
    [
        (blocks(asset={"standard_life": 0}), "assets/0/standard_life", "more than 0"),
        (blocks(asset={"remaining_tax_life": 0}), "assets/0/remaining_tax_life", "more than 0"),
        (blocks(asset={"remaining_life": None}), "assets/0/remaining_life", "the opening value"),
        (blocks({}, asset={"tax_life": None}), "assets/0/tax_life", "the class's capex"),
        (blocks({"asset_class": "Line"}), "capex/0/asset_class", "Did you mean “Lines”"),
        (blocks({"year": "2023-24"}), "capex/0/year", "from 2019-20 to 2022-23"),
        (blocks({"expensed": 201}), "capex/0/expensed", "more than the capex"),
        (blocks(years=years(YEAR, YEAR | {"wacc": None})), "years/1/wacc", "needed"),
        (
            blocks(assets=[LINES, LINES | {"asset_class": "Lines."}]),
            "assets/1/asset_class",
            "row 1",
        ),
    ],
)
def test_bad_input_is_refused_by_row_and_column(inputs, path, words):
    assert words in refusals(BLOCKS, inputs)[path]


def smoothing(**inputs):
    rows = (
        {"unsmoothed": u, "wacc": w} for u, w in ((900, "0.05"), (1100, "0.07"), (1000, "0.06"))
    )
    return {"inflation": "0.02", "years": years(*rows)} | inputs


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"x_factors": [{"year": "2020-21", "x": "0.01"}]},
        {"anchor": "first-year", "x_factors": [{"year": "2021-22", "x": "0.01"}]},
        {"anchor": "previous-year", "previous_revenue": 800},
        {"anchor": "previous-year", "previous_revenue": 800, "x_factors": years({"x": "0.1"})},
        {"held": years({"smoothed": 950}), "decision_year": "2020-21"},
    ],
)
def test_any_path_has_the_npv_of_the_blocks_and_a_cap_follows_it(inputs):
    cap = {"first_year_revenue": link("s", "first_year_revenue"), "x_factors": {"from": "s"}}
    cap["years"] = years(*[{"cpi_change": "0.02"}] * 3)
    results = opened(
        [
            component("s", "revenue-smoothing", smoothing(**inputs)),
            component("c", "revenue-cap", cap),
        ]
    ).calculate()
    found = figures(results["s"])
    path, discounts = (
        by_year(found, "smoothed"),
        [1 / 1.05, 1 / 1.05 / 1.07, 1 / 1.05 / 1.07 / 1.06],
    )
    assert sum(
        (a - b) * d for a, b, d in zip(path, (900, 1100, 1000), discounts, strict=True)
    ) == pytest.approx(0, abs=1e-9)
    assert by_year(figures(results["c"]), "tar") == pytest.approx(path)
    assert all(
        found[f"x/{row['year']}"] == Decimal(row["x"]) for row in inputs.get("x_factors", ())
    )
    # One X linked to a cap would be applied to every year.
    assert ("x_factor" in found) == (not inputs)


@pytest.mark.parametrize(
    ("inputs", "path"),
    [
        ({"discount_rate": "0.05"}, "discount_rate"),
        ({"anchor": "previous-year"}, "previous_revenue"),
        ({"x_factors": years({"x": 0})}, "x_factors/0/year"),
        ({"x_factors": years({"x": 0}, {"x": 0}, first="2020-21")}, "x_factors"),
        ({"annual_update": True, "decision_year": "2020-21"}, "held"),
        ({"years": years({"unsmoothed": 1, "wacc": 0}, {"unsmoothed": 1})}, "years/1/wacc"),
    ],
)
def test_a_path_that_cannot_be_solved_says_why(inputs, path):
    assert list(refusals("revenue-smoothing", smoothing(**inputs))) == [path]
