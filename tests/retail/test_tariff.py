from copy import deepcopy
from decimal import Decimal as D

import pytest

from determinations import editing, publishing
from determinations.core.inputs.paths import set_value
from determinations.runs import scheduling
from marketdata.billing import bill_use, tariffs_from
from tests.retail.samples import FEED_IN, FLAT, INTRICATE, rows
from tests.support import figures, meet_case, opened, published, refusals, run, stored
from workings import Refusal
from workings.record import Ref


def retail(inputs=FLAT, **more):
    return figures(run("retail-tariff", inputs | more))


def altered(inputs, **changes):
    """Each name is a path, with two underscores for a slash."""
    inputs = deepcopy(inputs)
    for path, value in changes.items():
        set_value(inputs, path.replace("__", "/"), value)
    return inputs


def offered(record):
    return tariffs_from(
        {c: record.nodes[v.node].value if isinstance(v, Ref) else v for c, v in row.items()}
        for row in record.offers["tariffs"]
    )


def test_the_worked_case():
    meet_case("worked-retail.json")


def test_a_bill_and_its_parts_by_hand():
    found = retail()
    assert (found["usage/Flat/Anytime"], found["supply/Flat"]) == (25, 100)
    assert (found["usage_with_gst/Flat/Anytime"], found["bill/Home"]) == (D("27.5"), D("1501.5"))
    parts = {n.rpartition("/")[2]: v for n, v in found.items() if n.startswith("bill_part/")}
    assert parts == {
        "Network": 619,
        "Energy": 360,
        "Retail": 113,
        "Margin and allowance": 273,
        "GST": D("136.5"),
    }
    assert retail(margin_basis="cost")["usage/Flat/Anytime"] == 24


@pytest.mark.parametrize(
    ("daily", "rate", "kwh", "bill"),
    [("166.2289", "33.1372", 3900, 1899), ("185.1350", "33.7273", 4900, 2328)],
)
def test_reported_rates_with_gst_give_their_reported_bills(daily, rate, kwh, bill):
    inputs = {
        "gst": 0,
        "tariffs": rows("tariff margin", ["Flat", 0]),
        "usage": rows("tariff period network energy", ["Flat", "Anytime", rate, 0]),
        "fixed": rows("tariff cost daily", ["Flat", "All", daily]),
    }
    assert round(retail(altered(FLAT, customers__0__kwh=kwh) | inputs)["bill/Home"]) == bill


def test_a_typical_bill_is_the_bill_on_the_tariff_as_offered():
    result = run("retail-tariff", INTRICATE)
    found, tariffs = figures(result), offered(result.record)
    assert found["usage/Timed/Peak"] == D("49.37")  # 45.5 / 0.94 × 1.02, to two places
    use = {"Peak": D(1200), "Other": D(3500), "Summer": D("3.5"), "Water, Anytime": D(1800)}
    bill = bill_use(tariffs["Timed"].plus(tariffs["Water"]), use)
    assert found["bill/Home"] == bill.total
    assert [line.quantity for line in bill.lines[2:5]] == [2920, 580, D("3.5") * 121]
    assert sum(v for n, v in found.items() if n.startswith("bill_part/")) == bill.total
    assert result.record.warnings == []


def test_last_years_rates_alone_give_the_change_but_not_its_costs():
    inputs = altered(FLAT, tariffs__0__previous_supply=90)
    found = retail(inputs, previous_usage=rows("tariff period rate", ["Flat", "Anytime", 20]))
    assert found["bill_change/Home"] == D("260.15")
    assert not any(name.startswith("bill_part_change") for name in found)
    assert "Anytime has no rate" in run("retail-tariff", inputs).record.warnings[0]


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"tariffs__0__margin": 1}, "tariffs/0/margin", "less than 100%"),
        ({"usage__1__times": "20:30-15:00"}, "usage", "Peak and Other overlap from 20:30 to 21:00"),
        (
            {"usage__1__times": "21:00-15:00"},
            "usage",
            "No period covers the time from 15:00 to 21:00 on weekends",
        ),
        ({"usage__1__times": None}, "usage", "Other has no times"),
        ({"usage__0__times": "arvo"}, "usage/0/times", "is not days, hours or months"),
        ({"usage__2__block_of": "Othr"}, "usage", "no period Othr"),
        ({"usage__2__above_kwh": None}, "usage/2/above_kwh", "needs both"),
        ({"usage__3__tariff": "water"}, "usage/3/tariff", "Did you mean “Water”"),
        ({"tariffs__0__region": None}, "tariffs/0/region", "local time"),
        ({"customers__0__period": "Shoulder"}, "customers/0/period", "no rate for “Shoulder”"),
        ({"customers__1__period": "Other, high"}, "customers/1/period", "is a block"),
        ({"customers__2__customer": "Shop"}, "customers/0/tariff", "Summer, in kW"),
        ({"customers__3__customer": "home"}, "customers/3/customer", "one spelling"),
        ({"customers__0__kw": 2}, "customers/0/kw", "charged by the kWh"),
        ({"fixed__0__amount": 1}, "fixed/0/daily", "not both"),
    ],
)
def test_bad_input_is_named(changes, path, words):
    assert words in refusals("retail-tariff", altered(INTRICATE, **changes))[path]


def test_links_are_converted_and_keep_to_their_region():
    feed_in = {"key": "f", "kind": "feed-in-tariff", "inputs": FEED_IN | {"region": "SA1"}}
    inputs = altered(FLAT, usage__0__energy={"from": "f", "figure": "feed_in/Solar/Anytime"})
    components = [feed_in, {"key": "r", "kind": "retail-tariff", "inputs": inputs}]
    assert figures(opened(components).calculate()["r"])["usage/Flat/Anytime"] == D("20.375")
    inputs["tariffs"][0]["region"] = "QLD1"
    with pytest.raises(Refusal, match="linked to South Australia"):
        opened(components).calculate()


def test_a_feed_in_tariff_is_the_avoided_cost():
    result = run("feed-in-tariff", altered(FEED_IN, rates__0__previous="6"))
    found = figures(result)
    assert (found["feed_in/Solar/Anytime"], found["change/Solar/Anytime"]) == (D("5.3"), D("-0.7"))
    assert bill_use(offered(result.record)["Solar"], {"Anytime": D(1000)}).total == -53
    timed = altered(FEED_IN, rates__0__times="10:00-15:00") | {"region": "VIC1"}
    assert "No period covers" in refusals("feed-in-tariff", timed)["rates"]


def test_rolling_forward_twice(analyst):
    """The costs first come from a file, the middle year has a leap day, and the margin moves."""
    files = {
        "fixed.csv": "tariff,cost,amount,daily\nTimed,Network,,40\n"
        "Timed,Retail,180,\nWater,Metering,15,\n"
    }
    first = altered(INTRICATE, fixed={"files": list(files)}, usage__0__retail="0.5")
    kinds = {"retail-tariff": first, "feed-in-tariff": FEED_IN}
    components = [{"key": kind, "kind": kind, "inputs": raw} for kind, raw in kinds.items()]
    version = stored(analyst, components, files, year="2026-27")
    for year, days, rise in [("2027-28", 366, 1), ("2028-29", 365, 2)]:
        last = {c.key: c.record().figure_values() for c in version.components.all()}
        version = publishing.roll_forward(published(version), analyst)
        tariff, feed_in = map(editing.as_file, version.components.all())
        assert "days" not in tariff.inputs and "wholesale" not in feed_in.inputs["rates"][0]
        assert refusals("retail-tariff", tariff.inputs)["usage/0/energy"] == "This is needed."
        for table in ("usage", "demand", "fixed"):
            for row, costs in zip(tariff.inputs[table], INTRICATE[table], strict=True):
                row |= costs
        assert "Last year had one" in refusals("retail-tariff", tariff.inputs)["usage/0/retail"]
        tariff.inputs = altered(
            tariff.inputs,
            usage__0__retail="0.5",
            usage__0__energy=240 + 10 * rise,
            tariffs__0__margin=f"0.0{6 + rise}",
        )
        tariff.inputs |= {"days": days} if days == 366 else {}
        feed_in.inputs["rates"][0] |= FEED_IN["rates"][0] | {"wholesale": 48 + 10 * rise}
        for given, component in zip((tariff, feed_in), version.components.all(), strict=True):
            editing.save_component(version, analyst, given, component.revision)
        scheduling.calculate(version, "analyst")
        now, credit = (c.record() for c in version.components.all())
        found = {name: D(value) for name, value in now.figure_values().items()}
        assert now.scope.year == year
        for name, value in last["retail-tariff"].items():
            if name.partition("/")[0] in ("bill", "bill_part", "usage", "supply", "demand"):
                assert found[f"previous_{name}"] == pytest.approx(D(value), abs=D("1e-20")), name
        assert found["bill_part_change/Home/Energy"] == 12
        changes = sum(v for n, v in found.items() if n.startswith("bill_part_change/"))
        assert changes == pytest.approx(found["bill_change/Home"], abs=D("1e-20"))
        assert D(credit.figure("change/Solar/Anytime").value) == D("1.06")


@pytest.mark.parametrize(
    ("year", "days", "said"),
    [
        ("2027-28", {}, "2027-28 has 366 days"),
        ("2028", {"days": 365}, "2028 has 366 days"),
        ("2028-29", {"days": 366}, "2028-29 has 365 days"),
        ("2027-28", {"days": 366}, ""),
        ("2027-28", {"days": 184}, ""),
        ("2026-27", {}, ""),
    ],
)
def test_a_leap_day_out_of_place_is_queried(year, days, said):
    warnings = run("retail-tariff", FLAT | days | {"year": year}).record.warnings
    assert [text.partition(",")[0] for text in warnings] == ([said] if said else [])


def test_last_year_does_not_borrow_this_years_leap_day():
    last = FLAT | {
        "tariffs": [FLAT["tariffs"][0] | {"previous_supply": 100}],
        "previous_usage": rows("tariff period rate", ["Flat", "Anytime", 25]),
    }
    leap = run("retail-tariff", last | {"year": "2027-28", "days": 366})
    assert (figures(leap)["previous_bill_before_gst/Home"], leap.record.warnings) == (1365, [])
    (warning,) = run("retail-tariff", last | {"year": "2028-29"}).record.warnings
    assert "2027-28 has 366 days" in warning and "Last year's days" in warning


def test_a_block_of_other_times_counts_only_the_days_of_its_season():
    seasonal = {
        "tariffs": rows("tariff margin region", ["T", 0, "VIC1"]),
        "usage": rows(
            "tariff period network energy times block_of above_kwh",
            ["T", "Summer", 10, 0, "Dec-Feb"],
            ["T", "Rest", 10, 0, "other times"],
            ["T", "Rest, high", 20, 0, None, "Rest", 10],
        ),
        "customers": rows(
            "customer tariff period kwh", ["H", "T", "Summer", 0], ["H", "T", "Rest", 3650]
        ),
    }
    # 275 days allow 2,750 kWh at 10c, and leave 900 at 20c.
    assert figures(run("retail-tariff", seasonal))["bill_before_gst/H"] == 455


@pytest.mark.parametrize("column", ["network", "energy"])
def test_a_link_to_a_price_with_gst_is_refused(column):
    link = {"from": "a", "figure": "usage_with_gst/Flat/Anytime"}
    taxed = FLAT | {"usage": [FLAT["usage"][0] | {column: link}]}
    components = [
        {"key": key, "kind": "retail-tariff", "inputs": raw}
        for key, raw in [("a", FLAT), ("b", taxed)]
    ]
    with pytest.raises(Refusal, match="has GST in it"):
        opened(components).calculate()


def test_slips_in_the_schemes_and_the_loss_factor_are_named():
    usage = [FLAT["usage"][0] | {"environmental": 200}]
    assert (
        "less than its schemes" in run("retail-tariff", FLAT | {"usage": usage}).record.warnings[0]
    )
    rates = [FEED_IN["rates"][0] | {"loss_factor": "0.06"}]
    assert list(refusals("feed-in-tariff", {"rates": rates})) == ["rates/0/loss_factor"]
