"""Why a figure moved. Each expected effect is worked out by hand from the method."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from determinations import publishing
from determinations.core.editions.attribution import INTERACTION, attribute
from determinations.core.editions.public import public_edition
from determinations.core.editions.scenario import Scenario
from tests.hedging.samples import history_files, linked_pair
from tests.public.samples import CHARGES, cap, network, price_list, two_years
from tests.support import changed, edition_of, opened, published, stored


def steps(client, version, against, figure):
    answer = client.get(version.url("api-comparison", against), {"figure": figure}).json()
    found = {step["label"]: Decimal(step["effect"]) for step in answer["waterfall"]["steps"]}
    change = Decimal(answer["waterfall"]["after"]) - Decimal(answer["waterfall"]["before"])
    assert sum(found.values()) == pytest.approx(change, rel=Decimal("1e-14"))
    return {label: round(size, 9) for label, size in found.items()}


def between(before, after, key, name, years=("", "")):
    old, new = (
        public_edition(edition_of(opened(components, year=year)))
        for components, year in zip((before, after), years, strict=True)
    )
    return attribute(Scenario(old, None, None), new, key, name)


@pytest.mark.parametrize(
    "options",
    [{}, {"typed": True}, {"marks": {"confidential": ["years/3/volume_kwh"]}}],
    ids=["year left to the version", "year typed", "one confidential cell"],
)
def test_a_new_year_is_explained_by_the_terms_of_its_formula(analyst, client, options):
    last_year = Decimal(1_000_000) * Decimal("1.02") * Decimal("0.99")
    assert steps(client, two_years(analyst, **options)[1], "last-year", "cap/allowed_revenue") == {
        "Own CPI change, 2021-22": last_year * Decimal("0.03"),
        "X factor for the period": -last_year * Decimal("0.01"),
        "True-up, 2021-22": 100_000,
        INTERACTION: -last_year * Decimal("0.0003"),
    }


def test_a_restated_past_year_is_a_cause_of_its_own():
    before, after = [cap("")], [cap("", first_year_revenue="1010000", threshold="0.5")]
    found = dict(between(before, after, "cap", "allowed_revenue", ("2020-21", "2021-22")).steps)
    assert found["First year's revenue"] == 10_000 * Decimal("1.02") * Decimal("0.99")
    assert not any("True-up" in label for label in found)


def smoothed(rate, cost):
    years = [
        {"year": f"20{n}-{n + 1}", "unsmoothed": c}
        for n, c in enumerate(["1000000", cost, "1200000", "1300000"], 19)
    ]
    links = {
        name: {"from": "path", "figure": figure}
        for name, figure in (("first_year_revenue", "first_year_revenue"), ("x", "x_factor"))
    }
    path = {
        "key": "path",
        "kind": "revenue-smoothing",
        "inputs": {"discount_rate": rate, "years": years},
    }
    return [path, cap("", **links, threshold="0.9")]


@pytest.mark.parametrize("earlier", ["2021-22", "2020-21"])
def test_a_solved_number_upstream_is_traced_to_its_inputs(earlier):
    pair = smoothed("0.05", "1100000"), smoothed("0.05", "1150000")
    found = dict(between(*pair, "cap", "allowed_revenue", (earlier, "2021-22")).steps)
    (cost,) = [
        size for label, size in found.items() if "Unsmoothed" in label and "2020-21" in label
    ]
    alone = between(*pair, "cap", "allowed_revenue", (earlier, earlier))
    assert cost == pytest.approx(Decimal(alone.after.value) - Decimal(alone.before.value))


def test_a_simulation_upstream_names_the_inputs_that_changed(analyst, client):
    final = publishing.start_next(
        published(stored(analyst, linked_pair(), history_files())), analyst, "final"
    )
    changed(final, analyst, "market", risk_premium="0.2")
    assert list(steps(client, published(final), "previous", "cost/wec")) == [
        "Market: Changes to Risk premium"
    ]


def test_every_price_is_offered_with_its_unit_and_every_figure_is_a_link(analyst, client):
    draft = published(stored(analyst, [price_list()], year="2021-22"))
    final = publishing.start_next(draft, analyst, "final")
    changed(final, analyst, "list", distribution=[*CHARGES[:3], CHARGES[3] | {"price": "4.5"}])
    final, name = published(final), "list/total/Residential/Time of use/Off-peak"
    answer = client.get(final.url("api-comparison", "previous"), {"figure": name}).json()
    assert sum("/total/" in offered for offered in answer["headlines"]) == len(CHARGES)
    assert answer["waterfall"]["unit"] == "c/kWh"
    assert answer["components"][0]["figures"][0]["after"] == "4.5000 c/kWh"
    page = client.get(final.url("comparison", "previous")).text
    for version, value in ((draft, "4.0000"), (final, "4.5000")):
        link = f"{version.url('workings', 'list')}?of=input/distribution/3/price"
        assert f'href="{link}">{value} c/kWh<' in page


def test_a_first_year_is_explained_from_the_previous_prices_that_it_states(analyst, client):
    page = client.get(
        network(analyst).url("price"), {"of": "list/bill_after_with_gst/A small home"}
    )
    # 365 days at 10 cents more, and 4,000 kWh at 2 cents more, with GST.
    assert all(text in page.text for text in ("+$40.15", "+$88.00", "+$128.15"))


@given(st.lists(st.tuples(*[st.integers(1, 99)] * 2), min_size=1, max_size=4), st.integers(0, 30))
def test_each_effect_is_what_changing_that_input_alone_would_do(prices, gst):
    def listing(moved):
        rows = [CHARGES[n] | {"price": str(pair[n in moved])} for n, pair in enumerate(prices)]
        use = [
            {"customer": "C", "tariff": r["tariff"], "charge": r["charge"], "quantity": 7}
            for r in rows
        ]
        return [
            price_list(
                distribution=rows,
                customers=use,
                year="2021-22",
                gst=gst / 100 if "gst" in moved else "0.1",
            )
        ]

    def bill(moved):
        record = edition_of(opened(listing(moved))).components[0].record
        return Decimal(record.figure("bill_after_with_gst/C").value)

    everything = [*range(len(prices)), "gst"]
    found = between(listing([]), listing(everything), "list", "bill_after_with_gst/C").steps
    expected = [size for each in everything if (size := bill([each]) - bill([]))]
    if bill(everything) != bill([]):
        assert sorted(size for label, size in found if label != INTERACTION) == sorted(expected)
