import io
from datetime import date

import numpy as np
import pandas as pd
import pytest

from determinations.core.calculating.kinds import KINDS, Cancelled, Job
from determinations.core.inputs.links import Links
from hedging.calculations.dispatch import parts, study
from hedging.calculations.dispatch.outages import outage_set
from hedging.calculations.dispatch.runs import SUPPLY, administer
from hedging.dispatch_example import MARKET, invented_market
from marketdata.calendar import half_hours
from marketdata.price_settings import price_settings
from tests.dispatch.samples import (
    KIND,
    dispatch_files,
    dispatch_inputs,
    dispatched,
    edited,
    numbers,
    parsed,
)
from tests.marketdata.meters import channel, days, nem12
from tests.support import opened, read_api, refusals, stored
from workings import Refusal


@pytest.fixture(scope="module")
def usual():
    return dispatched()


def with_costs(*regions, **changes):
    costs = [
        {
            "key": str(r),
            "kind": "wholesale-cost",
            "inputs": {"simulations": {"from": "it"}, "search": "none"},
        }
        for r in regions
    ]
    for cost, region in zip(costs, regions, strict=True):
        cost["inputs"] |= {"region": region} if region else {}
    futures = dispatch_inputs()["contracts"]
    futures += [row | {"region": "VIC1", "base": "60"} for row in futures]
    return [
        {"key": "it", "kind": KIND, "inputs": dispatch_inputs(contracts=futures, **changes)},
        *costs,
    ]


def test_each_regions_energy_balances_over_the_year(usual):
    found = numbers(usual)
    for region in MARKET:
        supply = sum(found[f"output/{region}/{source}"] for source in SUPPLY)
        supply += found[f"unserved/{region}"] - found[f"charge/{region}"] - found[f"spilt/{region}"]
        for other in MARKET:
            supply += 0.94 * found.get(f"flow/{other}/{region}", 0) - found.get(
                f"flow/{region}/{other}", 0
            )
        assert supply == pytest.approx(found[f"energy_gwh/{region}"], rel=1e-7)


def test_a_battery_cycles_about_once_a_day(usual):
    found = numbers(usual)
    assert 0.6 < found["output/QLD1/discharge"] / (0.8 * 365) < 1.5
    assert found["output/QLD1/discharge"] / found["charge/QLD1"] == pytest.approx(0.85, abs=0.005)


def test_water_is_valued_so_that_hydro_gives_its_yearly_energy(usual):
    found, wet = (
        numbers(usual),
        numbers(dispatched(**edited("stations", "River hydro", energy_gwh="5000"))),
    )
    assert found["output/VIC1/hydro"] == pytest.approx(2500, rel=0.04)
    assert wet["output/VIC1/hydro"] == pytest.approx(5000, rel=0.04)
    assert wet["water_value/VIC1"] < found["water_value/VIC1"]


def test_closing_coal_raises_every_price_and_its_own_regions_most(usual):
    result = dispatched(**edited("stations", "Lakeside coal", to="2025-06-30"))
    rise = {
        r: numbers(result)[f"mean_price/{r}"] - numbers(usual)[f"mean_price/{r}"] for r in MARKET
    }
    assert min(rise.values()) > 0 and max(rise, key=rise.get) == "NSW1"
    assert any("Lakeside coal (30 Jun 2025)" in note for note in result.record.notes)


def test_dearer_gas_raises_prices_and_new_solar_makes_more_of_them_negative(usual):
    before, gas = numbers(usual), numbers(dispatched(**edited("fuels", "Gas", price="20")))
    solar = numbers(dispatched(**edited("farms", "New solar", mw="3000")))
    assert gas["mean_price/QLD1"] > before["mean_price/QLD1"] + 2
    assert gas["output/QLD1/gas"] < before["output/QLD1/gas"]
    assert solar["negative/QLD1"] > before["negative/QLD1"] + 0.02


def test_a_link_that_closes_the_loop_carries_power_from_its_first_day():
    link = {"link": "Direct", "from_region": "VIC1", "to_region": "QLD1", "loss": "0.1"}
    link |= {"forward_mw": "500", "reverse_mw": "0", "from": "2026-06-01"}
    found = numbers(dispatched(links=[*dispatch_inputs()["links"], link]))
    assert 10 < found["flow/VIC1/QLD1"] <= 0.5 * 24 * 30
    assert found["flow/QLD1/VIC1"] == 0


def test_demand_that_cannot_be_met_is_priced_at_the_cap_and_reported():
    result = dispatched(price_cap="9000", **edited("stations", "Northern coal", units=9))
    assert (
        numbers(result)["unserved/QLD1"] > 10 and numbers(result)["administered_hours/QLD1"] > 100
    )
    assert result.arrays["QLD1/price"].max() == 9000
    assert any("of demand in Queensland is not met" in text for text in result.record.warnings)


def test_the_quick_look_at_the_threshold_misses_no_administered_period():
    settings = price_settings(
        half_hours(np.arange("2025-07-01", "2025-08-01", dtype="datetime64[D]"))
    )
    price = np.full((30, 31 * 48), 100.0)
    for row, spikes in enumerate(price):
        spikes[500 : 500 + 17 * row : 17] = 20_000
    expected = settings.apply(price)
    held, hours = administer(settings, price.copy())
    assert (held == expected).all() and hours[0] == 0 < hours[-1]


def test_a_day_is_drawn_for_every_region_at_once(usual):
    past = invented_market()
    days = {r: past[r].round(2).to_numpy(np.float32).reshape(-1, 48) for r in MARKET}
    for day in range(0, 365, 30):
        drawn = {r: usual.arrays[f"{r}/load_0"][1].reshape(-1, 48)[day] for r in MARKET}
        assert len({(days[r] == drawn[r]).all(axis=1).nonzero()[0].item() for r in MARKET}) == 1


def test_forecasts_rooftop_weather_and_profiles_shape_their_own_region(usual):
    past = invented_market().set_index("interval_start")
    rooftop = pd.DataFrame({region: 3000 * past[f"{region}-SOLAR"] for region in MARKET})
    days = pd.date_range("2021-01-01", "2024-12-31")
    warmth = np.random.default_rng(0).normal(25, 4, len(days)).round(1)
    files = dispatch_files() | {
        "roofs.csv": rooftop.to_csv(),
        "homes.csv": (past["VIC1"] / 10).rename("mw").to_csv(),
        "weather.csv": pd.DataFrame(
            {"date": days, "maximum": warmth, "minimum": warmth - 9}
        ).to_csv(index=False),
    }
    result = dispatched(
        files,
        rooftop={"files": ["roofs.csv"]},
        weather={"files": ["weather.csv"]},
        forecasts=[{"region": "VIC1", "energy_gwh": "42000", "rooftop_mw": "3000"}],
        peaks=[{"region": "VIC1", "season": "winter", "p90": "7000", "p50": "7200", "p10": "7500"}],
        profiles=[{"region": "VIC1", "profile": "Homes", "load": {"files": ["homes.csv"]}}],
    )
    arrays, found = result.arrays, numbers(result)
    assert found["energy_gwh/VIC1"] == pytest.approx(42_000, rel=1e-4)
    assert found["energy_gwh/NSW1"] == pytest.approx(numbers(usual)["energy_gwh/NSW1"], rel=0.01)
    assert arrays["VIC1/load_0"][:, np.r_[: 62 * 48, -30 * 48 : 0]].max(axis=1) == pytest.approx(
        7200
    )
    assert arrays["VIC1/load_1"] == pytest.approx(arrays["VIC1/load_0"] / 10, abs=0.1)
    assert arrays["QLD1/profiles"].tolist() == ["region"]


def test_a_profile_takes_its_flow_and_its_own_rooftop_solar():
    past = invented_market().set_index("interval_start")
    roofs = pd.DataFrame({region: 3000 * past[f"{region}-SOLAR"] for region in MARKET})
    flows = [days([[kwh] * 48] * 366, date(2024, 1, 1)) for kwh in (500, 100)]
    files = dispatch_files() | {
        "roofs.csv": roofs.to_csv(),
        "homes.csv": (900 - roofs["VIC1"] / 10).rename("mw").to_csv(),
        "meter.csv": nem12(channel(flows[0]), channel(flows[1], suffix="B1")).content,
    }
    homes = {"profile": "Homes", "load": {"files": ["homes.csv"]}, "rooftop_share": "0.1"}
    exports = {"profile": "Exports", "load": {"files": ["meter.csv"]}, "flow": "export"}
    rows = [row | {"region": "VIC1"} for row in (homes | {"rooftop_mw": "0"}, exports)]
    arrays = dispatched(files, rooftop={"files": ["roofs.csv"]}, profiles=rows).arrays
    assert np.allclose(arrays["VIC1/load_1"], 900) and np.allclose(arrays["VIC1/load_2"], 0.2)
    raw = dispatch_inputs(profiles=rows)
    source = opened([{"key": "it", "kind": KIND, "inputs": raw}], files)
    as_before = Links({}, source.open_dataset, uncorrected=frozenset(["dispatch-profiles"]))
    inputs = KINDS[KIND].parse(source.file.components[0].inputs, as_before)
    assert np.allclose(inputs.sources.profiles[1], 1)
    asked = refusals(KIND, raw, files)
    assert "Add its files" in asked["profiles/0/rooftop_share"]


def test_matching_meets_the_futures_keeps_the_order_and_leaves_other_regions(usual):
    result = dispatched(match_futures=True, risk_premium="0.05")
    found = numbers(result)
    for row in dispatch_inputs()["contracts"]:
        at = f"QLD1/{row['quarter']}"
        assert found[f"mean_price/{at}"] == pytest.approx(0.95 * float(row["base"]), abs=0.01)
        assert found[f"cap_payout/{at}"] == pytest.approx(0.95 * float(row["cap"]), abs=0.01)
        assert found[f"dispatched_price/{at}"] == pytest.approx(numbers(usual)[f"mean_price/{at}"])
    before, after = (r.arrays["QLD1/price"][:, : 92 * 48].ravel() for r in (usual, result))
    assert (np.diff(after[before.argsort()]) >= 0).all()
    assert (result.arrays["NSW1/price"] == usual.arrays["NSW1/price"]).all()


def test_each_region_is_costed_as_its_own_download_would_be():
    results = opened(with_costs("QLD1", "VIC1"), dispatch_files()).calculate()
    download = "".join(KINDS[KIND].downloads["simulations-vic1"].write(results["it"].arrays))
    futures = with_costs()[0]["inputs"]["contracts"][4:]
    inputs = {
        "simulations": {"files": ["v.csv"]},
        "region": "VIC1",
        "contracts": futures,
        "search": "none",
    }
    imported = opened(
        [{"key": "it", "kind": "wholesale-cost", "inputs": inputs}], {"v.csv": download}
    )
    wec = numbers(results["VIC1"])["wec"]
    assert numbers(imported.calculate()["it"])["wec"] == pytest.approx(wec, abs=1e-4)
    assert numbers(results["QLD1"])["wec"] > wec + 10
    assert pd.read_csv(io.StringIO(download))["price"].mean() == pytest.approx(
        numbers(results["it"])["mean_price/VIC1"]
    )


@pytest.mark.parametrize("region", [None, "TAS1"])
def test_a_cost_must_choose_a_simulated_region(region):
    with pytest.raises(Refusal, match="Queensland, New South Wales, Victoria"):
        opened(with_costs(region), dispatch_files()).calculate()


def test_parts_on_workers_give_the_same_digits_however_they_are_cut(
    usual, analyst, api, monkeypatch
):
    monkeypatch.setattr(parts, "SIMULATIONS_IN_A_PART", 1)
    monkeypatch.setattr(study, "_latest", type("Forgetful", (dict,), {"get": lambda *_: None})())
    inputs = dispatch_inputs()
    inputs["stations"].reverse()
    version = stored(analyst, [{"key": "it", "kind": KIND, "inputs": inputs}], dispatch_files())
    assert read_api(api, version)["it"]["figures"] == usual.record.figure_values()


def test_a_part_reports_progress_and_can_be_cancelled_while_it_fits():
    inputs, told = parsed(calibrate=True, demand_sets=50, outage_sets=11), []

    def progress(fraction, message):
        told.append(fraction)
        if len(told) == 3:
            raise Cancelled

    names = parts.split(inputs)
    with pytest.raises(Cancelled):
        parts.solve_part(inputs, names[0], Job(progress))
    assert told == sorted(set(told)) and len(names) == 5
    assert parts.describe_parts(inputs, names[:2]) == "220 of 550 years dispatched"
    assert parts.estimate(inputs) > parts.estimate(parsed())


def test_outages_follow_each_stations_rates_and_leave_the_others_alone():
    inputs = parsed()
    fleet, service = inputs.fleet, inputs.fleet.service(inputs.days)
    index = [row.station for row in fleet.stations].index("Northern coal")
    shares = (
        np.array([outage_set(fleet, service, 1, n).available[:, index] for n in range(12)]) / 8000
    )
    assert shares.mean() == pytest.approx(0.93 * (1 - 10 / 365), abs=0.01)
    assert shares[:, 184:274].mean() == pytest.approx(0.93, abs=0.015)
    other = parsed(**edited("stations", "Coastal gas", units=3)).fleet
    assert (
        outage_set(other, other.service(inputs.days), 1, 0).available[:, index] == 8000 * shares[0]
    ).all()


def test_a_farm_grows_to_its_capacity_while_it_is_commissioned():
    farm = parsed(**edited("farms", "New solar", commissioning_months=6)).farms[-1]
    days = np.array(["2025-06-30", "2025-09-29", "2026-01-01"], dtype="datetime64[D]")
    assert farm.capacity(days) == pytest.approx([0, 300, 600], abs=2)


def test_rolling_forward_keeps_the_fleet_and_clears_the_years_own_values():
    raw = dispatch_inputs(
        calibrate_to="2024-02-29", forecasts=[{"region": "QLD1"}], chart_day="2026-01-05"
    )
    rolled = KINDS[KIND].roll_forward(raw)
    assert (rolled["year"], rolled["calibrate_to"]) == ("2026-27", str(date(2025, 2, 28)))
    assert rolled["contracts"][0] == {"region": "QLD1", "quarter": "2026-Q3"}
    assert rolled["stations"] == raw["stations"] and not {"forecasts", "chart_day"} & set(rolled)
    assert rolled["fuels"][2] == {"fuel": "Gas", "type": "gas"}
    asked = refusals(KIND, rolled | {"contracts": []}, dispatch_files())
    assert "needed" in asked["fuels/2/past_price"]


def test_history_that_was_not_brought_up_to_date_draws_a_warning(usual):
    stale = dispatched(year="2026-27", contracts=None, demand_sets=1).record.warnings
    assert any("stops on 31 Dec 2024, over a year before 2026-27" in text for text in stale)
    assert not any("stops on" in text for text in usual.record.warnings)


def test_the_charted_day_stacks_up_to_demand_and_trade():
    charts = dispatched(chart_day="2026-01-05", storage=None, chart_region="VIC1").record.charts
    by_fuel, flows = (
        next(c for c in charts if c.title.startswith(word)) for word in ("Dispatch", "Flows")
    )
    assert by_fuel.title == "Dispatch by fuel in Victoria, 5 Jan 2026"
    output = np.sum([line.y for line in by_fuel.series if line.style == "area"], axis=0)
    inflow = np.array(flows.series[1].y)
    demand = next(line.y for line in by_fuel.series if line.name == "Demand")
    assert output + np.where(inflow > 0, 0.94, 1) * inflow == pytest.approx(demand, abs=0.01)
