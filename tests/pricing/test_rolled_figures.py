"""The 2022 side constraint, class totals and cost parts, rolled twice and into a new period.

Every expected figure is worked here from the method, and not from another result.
"""

from decimal import Decimal

import pytest

from tests.pricing.samples import W, component, link, near, owed, years
from tests.support import read_api, refusals, stored

LINKED = ["allowed_revenue", "cpi_change", "x", "incentive", "period_year"]


def limit_of_2022(cpi, x, last_aar, last_extras, extras, previous_revenue):
    """`extras` are a year's incentive payments, true-up and pass-throughs."""
    growth = (1 + Decimal(cpi)) * (1 - min(Decimal(x), 0)) * Decimal("1.02")
    scr = Decimal(previous_revenue)
    d, aa, q = last_aar / scr, (extras - last_extras) / scr, (last_aar + last_extras) / scr - 1
    return (growth - 1) * d + aa + q + 1


def totals(homes, shops):
    """Each class's previous and proposed revenue, by path."""
    return {
        f"class_totals/{row}/{column}": amount
        for row, amounts in enumerate((homes, shops))
        for column, amount in zip(("previous_revenue", "revenue"), amounts, strict=True)
    }


@pytest.mark.parametrize("dated", [False, True])
def test_the_2022_formula_on_class_totals(analyst, api, next_year, fill, figure, asked, dated):
    rows = years(
        {"wacc": "0.06", "incentive": 4},
        {"wacc": "0.06", "cpi_change": "0.03", "x": "-0.01", "incentive": 7},
        {"wacc": "0.06", "cpi_change": "0.05", "x": "0.02"},
    )
    cap = {"first_year_revenue": 1000, "account": "mid-year", "years": rows}
    inputs = {name: link("cap", name) for name in (*LINKED, "previous_aar", "previous_tar")}
    if dated:
        named = {"previous_aar": "aar/2018-19", "previous_tar": "tar/2018-19"}
        named |= {"allowed_revenue": "tar/2019-20", "cpi_change": "cpi_change/2019-20"}
        inputs |= {name: link("cap", figure) for name, figure in named.items()}
    inputs |= {"formula": "2022", "unders_overs": link("cap", "true_up")}
    inputs["class_totals"] = [
        {"tariff_class": name, "previous_revenue": 400, "revenue": 500}
        for name in ("Homes", "Shops")
    ]
    components = [component("cap", "revenue-cap", cap), component("it", "tariff-proposal", inputs)]
    version = stored(analyst, components, year="2019-20")

    def passes():
        checks = read_api(api, version)["it"]["checks"]
        return [checks.get(f"side_constraint/{name}") for name in ("Homes", "Shops")]

    assert passes() == [None, None]
    version = next_year(version, cap={"years/0/actual_revenue": 984})
    assert asked(version, "it") == list(totals((0, 0), (0, 0)))
    fill(version, it=totals((600, 660), (390, 400)))
    second = 7 + owed(20)
    limit = limit_of_2022("0.03", "-0.01", 1000, 4, second, 990)
    assert figure(version, "it", "limit") == near(limit) == near("1.100309090909")
    assert passes() == [True, True]

    # The first year's actual revenue replaces its estimate, but not the true-up that was set on it.
    revenues = {"years/0/actual_revenue": 974, "years/1/actual_revenue": "1057.3"}
    version = next_year(version, cap=revenues, it=totals((700, 700), (350, 390)))
    aar, third = Decimal("1040.3"), owed(30, -10)
    limit = limit_of_2022("0.05", "0.02", aar, second, third, 1050)
    assert figure(version, "it", "limit") == near(limit)
    assert figure(version, "it", "limit_term/aa") == near((third - second) / 1050)
    assert figure(version, "it", "limit_term/q") == near((aar + second) / 1050 - 1)
    assert passes() == [True, False]
    fill(version, it=totals((700, 700), (350, 360)))

    aar *= Decimal("1.05") * Decimal("0.98")
    fresh = {"first_year_revenue": 2000, "forecast_cpi": 0, "years/0/wacc": "0.06"}
    revenues = {"open_years/0/actual_revenue": "1050.3", "open_years/1/actual_revenue": str(aar)}
    version = next_year(version, cap=fresh | revenues, it=totals((700, 1300), (360, 700)))
    fourth = owed(30, -3, 0)
    assert passes() == [None, None]
    assert figure(version, "it", "headroom") == near(fourth)

    revenues = {"open_years/1/actual_revenue": str(aar), "years/0/actual_revenue": 2040}
    rates = {"years/1/wacc": "0.06", "years/1/cpi_change": "0.01"}
    version = next_year(version, cap=revenues | rates, it=totals((1300, 1300), (710, 700)))
    limit = limit_of_2022("0.01", 0, 2000, fourth, owed(30, -3, 0, -40), 2010)
    assert figure(version, "it", "limit") == near(limit)


def test_typed_terms_of_the_2022_formula_are_asked_for_again(analyst, next_year):
    inputs = {"allowed_revenue": 1050, "cpi_change": "0.03", "x": 0, "formula": "2022"}
    inputs |= {"previous_aar": 1000, "previous_tar": 950}
    inputs["class_totals"] = [{"tariff_class": "All", "previous_revenue": 950, "revenue": 1050}]
    version = next_year(stored(analyst, [component("it", "tariff-proposal", inputs)]))
    new = {name: inputs[name] for name in ("allowed_revenue", "class_totals")}
    needed = refusals("tariff-proposal", version.components.get().inputs | new)
    assert list(needed) == ["cpi_change", "previous_aar", "previous_tar"]


def with_parts(interest):
    """Each year costs 100, in two parts. The account has no period, so it runs through a reset."""
    rows = years({"wacc": "0.06", "revenue": 90}, {"wacc": "0.06", "revenue": 1}, {"wacc": "0.06"})
    parts = [
        {"year": row["year"], "part": part, "amount": amount}
        for row in rows
        for part, amount in (("Charges", 120), ("Receipts", -20))
    ]
    cap = {"first_year_revenue": 1, "account": "none", "years": years({}, first="2021-22")}
    return [
        component("it", "pass-through", {"interest": interest, "years": rows, "cost_parts": parts}),
        component("cap", "revenue-cap", cap),
    ]


@pytest.fixture
def roll(next_year, fill):
    """Rolls, and fills in the parts that are blank, which must be just those of the years given."""

    def enter(version, charges, values):
        version = next_year(version)
        parts = version.components.get(key="it").inputs["cost_parts"]
        blank = {n: (p["year"], p["part"]) for n, p in enumerate(parts) if "amount" not in p}
        assert sorted(blank.values()) == [(y, p) for y in charges for p in ("Charges", "Receipts")]
        amounts = {
            f"cost_parts/{n}/amount": charges[year] if part == "Charges" else -20
            for n, (year, part) in blank.items()
        }
        return fill(version, it=amounts | values, cap={"first_year_revenue": 1})

    return enter


def test_the_parts_of_a_mid_year_accounts_cost(analyst, roll, figure):
    version = roll(
        stored(analyst, with_parts("mid-year"), year="2021-22"),
        {"2020-21": 121, "2021-22": 122, "2022-23": 130},
        {"years/1/revenue": 95, "years/2/revenue": 110, "years/3/wacc": "0.06"},
    )
    assert figure(version, "it", "required_revenue") == near(110 + owed(10, 6, -8))
    version = roll(
        version,
        {"2021-22": 123, "2022-23": 133, "2023-24": 140},
        {"years/2/revenue": 108, "years/3/revenue": 111, "years/4/wacc": "0.06"},
    )
    assert figure(version, "it", "required_revenue") == near(120 + owed(10, 6, -5, 2))


def test_the_parts_of_a_two_year_accounts_cost(analyst, roll, figure):
    version = roll(
        stored(analyst, with_parts("two-years"), year="2021-22"),
        {"2020-21": 121, "2022-23": 130},
        {"years/1/revenue": 95, "years/3/wacc": "0.06"},
    )
    assert figure(version, "it", "required_revenue") == near(110 + 6 * W**2)
    version = roll(version, {"2021-22": 123, "2023-24": 140}, {"years/2/revenue": 108})
    # 2021-22 was also to recover the 10 that 2019-20 fell short by.
    shortfall = 103 + 10 * W**2 - 108
    assert figure(version, "it", "required_revenue") == near(120 + shortfall * W**2)
