"""Nothing that belongs to one year passes into the next unnoticed."""

import json
from decimal import Decimal

from determinations import editing, publishing
from tests import ROOT
from tests.pricing.samples import component, link, near, owed, price, proposal, years
from tests.support import all_text, approved, published, stored

CREW = [{"role": "Crew", "rate": 100, "hours": 1}]


def cap(**inputs):
    """It allows 1,000, then 1,100, then 1,320."""
    rows = years({}, {"cpi_change": "0.1"}, {"cpi_change": "0.2"})
    given = {"first_year_revenue": 1000, "account": "none", "years": rows}
    return component("cap", "revenue-cap", given | inputs)


def prices(*rows, **inputs):
    given = {"allowed_revenue": link("cap", "allowed_revenue"), "side_constraint": False}
    return component("prices", "tariff-proposal", given | {"prices": [*rows]} | inputs)


def test_prices_and_quantities_block_review_until_changed_or_confirmed(
    analyst, api, next_year, fill, doubts, figure
):
    rows = [price("A", 1, "0.5", 900), price("B", 1, "0.25", 800), price("Closed", 0, 0, 0)]
    version = next_year(stored(analyst, [cap(), prices(*rows)], year="2019-20"))
    assert figure(version, "prices", "revenue") == 650
    refused = api.post(version.url("api-submit"))
    assert refused.status_code == 409
    assert list(refused.json()["doubts"]) == ["year/prices/proposed_price", "year/prices/quantity"]

    changes = {"prices/0/proposed_price": "0.6", "prices/1/proposed_price": "0.3"}
    fill(version, prices=changes | {"prices/0/quantity": 950, "prices/1/quantity": "800.0"})
    ((name, message),) = doubts(version).items()
    assert name == "year/prices/quantity"
    assert "B, Flat" in message and "A, Flat" not in message and "Closed" not in message
    confirmed = api.post(version.url("api-submit"), {"settled": [name]}, "application/json")
    assert confirmed.status_code == 200


def test_a_linked_price_moves_on_a_year_and_keeps_last_years_value(analyst, next_year):
    fees = {"years": {"from": "cap"}, "prices": years({"service": "Test", "cap": 10})}
    row = price("A", 9, 0, 5) | {"proposed_price": link("fees", "cap/Test/2019-20")}
    components = [cap(), component("fees", "price-cap", fees), prices(row)]
    version = next_year(stored(analyst, components, year="2019-20"))
    (rolled,) = version.components.get(key="prices").inputs["prices"]
    assert rolled["proposed_price"] == link("fees", "cap/Test/2020-21")
    assert Decimal(rolled["previous_price"]) == 10


def test_a_typed_x_and_cost_bounds_are_doubts_each_year(analyst, next_year, fill, doubts):
    bounds = [{"tariff_class": "A", "avoidable_cost": 0, "standalone_cost": 5000}]
    inputs = proposal(price("A", 1, 1), x="-0.01", cost_bounds=bounds, period_year=4)
    version = stored(analyst, [component("it", "tariff-proposal", inputs)], year="2019-20")

    def new(step):
        row = {"prices/0/proposed_price": f"1.00{step}", "prices/0/quantity": step}
        return row | {"allowed_revenue": 10000, "cpi_change": 0}

    version = next_year(version, it=new(1))
    assert list(doubts(version)) == ["year/it/x", "year/it/standalone_cost"]
    fill(version, it={"x": "-0.02", "cost_bounds/0/standalone_cost": 5100})
    assert doubts(version) == {}
    version = next_year(version, it=new(2))
    # A sixth year is more likely the next period's first, which has no side constraint.
    assert list(doubts(version)) == ["year/it/x", "year/it/period_year", "year/it/standalone_cost"]
    fill(version, it={"carried_over": []})
    assert doubts(version) == {}


def test_a_quotes_costs_and_unescalated_rates_are_doubts(analyst, next_year, fill, doubts, figure):
    inputs = {"labour": CREW, "materials": 40, "fleet": 7, "contractor": 50}
    quote = component("it", "quoted-service", inputs | {"contractor_escalation": "0.1"})
    version = next_year(stored(analyst, [quote], year="2019-20"))
    stale = ["contractor_escalation", "materials", "fleet", "rate"]
    assert list(doubts(version)) == [f"year/it/{name}" for name in stale]
    escalation = [{"year": "2020-21", "cpi_change": "0.1", "x": "-0.01"}]
    costs = {"materials": 41, "fleet": 8, "contractor_escalation": "0.2"}
    fill(version, it=costs | {"escalation": escalation})
    assert figure(version, "it", "price") == Decimal("111.1") + 41 + 8 + 60
    costs = {"materials": 42, "fleet": 9, "contractor_escalation": "0.3"}
    version = next_year(version, it=costs | {"escalation/1/cpi_change": 0})
    assert list(doubts(version)) == ["year/it/x"]
    assert (
        "2021-22" in doubts(version)["year/it/x"] and "2020-21" not in doubts(version)["year/it/x"]
    )


def test_a_services_copied_x_is_a_doubt_and_a_linked_one_moves_on(
    analyst, next_year, doubts, figure
):
    rows = [
        row
        for service, x in (("Typed", "0.5"), ("Linked", link("cap", "x")))
        for row in years({"service": service, "cap": 100}, {"service": service, "x": x})
    ]
    x_factors = years({"x": "0.1"}, {"x": "0.25"}, first="2020-21")
    fees = component("fees", "price-cap", {"years": {"from": "cap"}, "prices": rows})
    version = next_year(stored(analyst, [cap(x_factors=x_factors), fees], year="2020-21"))
    assert figure(version, "fees", "cap/Linked/2020-21") == 99
    assert figure(version, "fees", "cap/Linked/2021-22") == Decimal("89.1")
    ((name, message),) = doubts(version).items()
    assert name == "year/fees/x" and "Typed, 2021-22" in message and "Linked" not in message


def test_an_earlier_years_row_does_not_follow_a_link_into_the_new_year(analyst, next_year, figure):
    escalation = [{"year": "2020-21", "cpi_change": link("cap", "cpi_change"), "x": 0}]
    account = {
        "years": [{"year": "2020-21", "wacc": "0.06", "cost": link("cap", "allowed_revenue")}]
    }
    components = [
        cap(),
        component("quote", "quoted-service", {"labour": CREW, "escalation": escalation}),
        component("account", "pass-through", account),
    ]
    version = next_year(
        stored(analyst, components, year="2020-21"),
        quote={"escalation/1/cpi_change": link("cap", "cpi_change")},
        account={"years/0/revenue": 1090, "years/1/wacc": "0.06", "years/1/cost": 1320},
    )
    assert figure(version, "quote", "price") == 132
    assert figure(version, "account", "required_revenue") == near(1320 + owed(10))


def test_an_account_that_names_no_interest_has_its_estimates_doubted(
    analyst, next_year, fill, doubts
):
    rows = years(*[{"wacc": "0.06", "cost": 100, "revenue": 90}] * 2, {"wacc": "0.06", "cost": 100})
    version = next_year(
        stored(analyst, [component("it", "pass-through", {"years": rows})], year="2021-22"),
        it={"years/2/revenue": 90, "years/3/wacc": "0.06", "years/3/cost": 100},
    )
    found = doubts(version)
    assert list(found) == ["year/it/cost", "year/it/revenue"]
    assert "Cost, 2020-21; Cost, 2021-22." in found["year/it/cost"]
    assert "Revenue, 2020-21." in found["year/it/revenue"]
    fill(version, it={"years/1/cost": 101, "years/1/revenue": 91, "years/2/cost": 102})
    assert doubts(version) == {}


def test_a_file_of_one_years_figures_is_asked_for_again(analyst, next_year, asked):
    files = {
        "parts.csv": "year,part,amount\n2019-20,Charges,100\n",
        "years.csv": "year,wacc,cost\n2019-20,0.06,100\n",
        "escalation.csv": "year,cpi_change,x\n2019-20,0.02,0\n",
        "prices.csv": "tariff_class,tariff,charge,unit,previous_price,proposed_price,quantity\n"
        "A,Flat,Energy,$/kWh,1,1,100\n",
    }
    parts, rows, escalation, priced = ({"files": [name]} for name in files)
    totals = [{"tariff_class": "B", "previous_revenue": 5, "revenue": 5}]
    components = [
        component("parts", "pass-through", {"years": years({"wacc": 0}), "cost_parts": parts}),
        component("years", "pass-through", {"years": rows}),
        component("quote", "quoted-service", {"labour": CREW, "escalation": escalation}),
        component("prices", "tariff-proposal", proposal(prices=priced, class_totals=totals)),
    ]
    version = next_year(stored(analyst, components, files))
    assert "cost_parts/0/amount" in asked(version, "parts")
    assert "years/0/year" in asked(version, "years")
    assert "escalation/0/year" in asked(version, "quote")
    assert "prices/0/proposed_price" in asked(version, "prices")


def test_the_last_periods_parameters_are_doubts_at_a_reset(analyst, next_year, fill, doubts):
    inputs = {"risk_free": "0.04", "equity_beta": "0.6", "market_risk_premium": "0.061"}
    inputs |= {"gearing": "0.6", "inflation": "0.02", "debt": years({"rate": "0.05"})}
    version = next_year(
        stored(analyst, [component("it", "cost-of-capital", inputs)], year="2019-20"),
        it={
            "risk_free": "0.03",
            "inflation": "0.02",
            "debt/1/rate": "0.05",
            "last_year": "2024-25",
        },
    )
    stale = ["equity_beta", "market_risk_premium", "gearing"]
    assert list(doubts(version)) == [f"year/it/{name}" for name in stale]
    version.refresh_from_db()
    version = publishing.submit(version, analyst, settled=list(doubts(version)))
    following = publishing.roll_forward(approved(version), analyst)
    assert doubts(fill(following, it={"debt/2/rate": "0.06"})) == {}


def test_a_steady_path_from_building_blocks_is_held_and_updated(analyst, next_year, figure):
    components = json.loads((ROOT / "examples/distribution-reset.json").read_text())["components"]
    smoothing = components[3]["inputs"]
    components[3] |= {"inputs": {name: smoothing[name] for name in ("inflation", "years")}}
    components[3].pop("sources", None)
    first = stored(analyst, components[:4], year="2025-26")
    x, revenue = (figure(first, "smoothing", name) for name in ("x_factor", "smoothed/2025-26"))
    # This rate equals the one that it displaces from the average.
    second = next_year(first, cost_of_capital={"debt/10/rate": "0.0528"})
    assert figure(second, "smoothing", "smoothed/2025-26") == revenue
    assert figure(second, "smoothing", "solved_x") == near(x)


def test_what_is_remembered_of_a_secret_stays_secret(analyst, client, next_year):
    bounds = [{"tariff_class": "A", "avoidable_cost": 0, "standalone_cost": "918273"}]
    tested = prices(price("A", 1, "0.001", 736251), cost_bounds=bounds)
    tested["confidential"] = ["prices/0/quantity", "cost_bounds"]
    changes = {"prices/0/quantity": 9, "prices/0/proposed_price": 1}
    version = next_year(
        stored(analyst, [cap(), tested], year="2019-20"),
        prices=changes | {"cost_bounds/0/standalone_cost": 99},
    )
    kept = json.dumps(editing.as_file(version.components.get(key="prices")).inputs)
    assert "736251" in kept and "918273" in kept
    version.refresh_from_db()
    public = all_text(client.get(published(version).url("api-bundle")).content)
    assert "previous_quantity" in public and "736251" not in public and "918273" not in public
