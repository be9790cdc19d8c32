"""Each table of five approved pricing proposals, entered as it is printed.

A reader takes a section's inputs and gives our figures under the section's own names.
"""

from decimal import Decimal

from tests.pricing.samples import price
from tests.support import figures, run

THOUSAND, MILLION = Decimal(1000), Decimal(10**6)
SCALES = {"$'000": THOUSAND, "$m": MILLION}
# The ABS's index, whose years add up to the sums that ActewAGL prints.
INDEX = {
    2014: "105.4 105.9 106.4 106.6",
    2015: "106.8 107.5 108.0 108.4",
    2016: "108.2 108.6 109.4 110.0",
}
TERMS = {
    "cpi": "cpi_change",
    "x": "x",
    "s": "s",
    "i": "incentive",
    "t": "carryover",
    "b": "adjustment",
}
CPI = [
    {"quarter": f"{year}-{3 * n:02}", "index": index}
    for year, numbers in INDEX.items()
    for n, index in enumerate(numbers.split(), 1)
]
FOUR_QUARTERS = {"cpi": CPI, "cpi_method": "four-quarter"}


def number(text):
    return Decimal(text[:-1]) / 100 if text.endswith("%") else Decimal(text)


class Given:
    """A section's inputs, with its amounts in dollars."""

    def __init__(self, sections, name):
        self.sections, section = sections, sections[name]
        self.raw, self.unit = section["inputs"], section["unit"]
        self.scale = SCALES.get(self.unit, 1)

    def __getitem__(self, name):
        return self.dollars(self.raw[name])

    def dollars(self, text):
        return number(text) * (1 if text.endswith("%") else self.scale)

    def under(self, prefix):
        return {n[len(prefix) + 1 :]: self[n] for n in self.raw if n.startswith(f"{prefix}/")}


def renamed(found, **names):
    """Our figures, with each of `names` standing for the start of one of ours."""
    return {
        theirs + name[len(ours) :]: value
        for theirs, ours in names.items()
        for name, value in found.items()
        if name == ours or name.startswith(f"{ours}/")
    }


def cap(first, *rows, **inputs):
    inputs = {"first_year_revenue": first, "years": rows, "account": "none"} | inputs
    return figures(run("revenue-cap", inputs | {"decision_year": rows[-1]["year"]}))


def average_cap(given):
    years = [
        {"year": "2014-15"},
        # It prints a cut as a negative X.
        {"year": "2015-16", "x": -given["x/2015-16"], "cpi_change": given["cpi/2015-16"]},
        {"year": "2016-17"},
        {"year": "2017-18", "energy_kwh": given["kwh"]},
    ]
    inputs = {"first_year_cap": given["average/2014-15"], "years": years} | FOUR_QUARTERS
    found = figures(run("average-cap", inputs))
    return renamed(found, average="average_cap", cpi="cpi_change", revenue_cap="allowed_revenue")


def one_step(before, after):
    """A revenue cap's move from one year to the next."""

    def read(given):
        row = {"year": after} | {ours: given[n] for n, ours in TERMS.items() if n in given.raw}
        first = given["previous_aar" if "previous_aar" in given.raw else "previous"]
        found = cap(first, {"year": before}, row)
        aar, tar = found[f"aar/{after}"], found[f"tar/{after}"]
        return {"aar": aar, "ar": aar, "revenue": aar, "tar": tar, "tarm": tar, "revenue_cap": tar}

    return read


def endeavour_revenue(given):
    later = ({"year": year, "cpi_change": cpi} for year, cpi in given.under("cpi").items())
    return renamed(cap(given["revenue/2015-16"], {"year": "2015-16"}, *later), revenue="tar")


def ergon_revenue(given):
    first = {
        "year": "2015-16",
        "adjustment": given["capital_contributions/2015-16"],
        "carried_true_up": given["approved_recovery/2015-16"],
        "pass_through": given["feed_in_pass_through/2015-16"],
    }
    last = {"year": "2017-18", "carried_true_up": given["b/2017-18"]}
    return cap(given["ar/2015-16"], first) | cap(given["ar/2017-18"], last)


def account_inputs(given):
    years = sorted({*given.under("wacc"), *given.under("cost")})
    rows = [
        {"year": year}
        | {c: given[f"{c}/{year}"] for c in ("wacc", "cost", "revenue") if year in given.under(c)}
        for year in years
    ]
    return {"opening_balance": given["opening"], "years": rows}


def mid_year_account(given):
    found = figures(run("pass-through", account_inputs(given) | {"interest": "mid-year"}))
    return found | renamed(found, closing="closing_balance")


def two_year_account(given):
    found = figures(run("pass-through", account_inputs(given) | {"interest": "two-years"}))
    return found | renamed(
        found, interest="interest_on_recovery/2015-16", closing="closing_balance/2015-16"
    )


def stated_account(given):
    owed = given["unders_overs"] if "unders_overs" in given.raw else -given["over_recovery"]
    row = {"year": "2017", "cost": given["cost"], "carried_true_up": owed}
    return figures(run("pass-through", {"years": [row]}))


def totals_proposal(given):
    totals = [
        {"tariff_class": name, "previous_revenue": previous, "revenue": given[f"proposed/{name}"]}
        for name, previous in given.under("previous").items()
    ]
    inputs = {"allowed_revenue": sum(given.under("proposed").values()), "class_totals": totals}
    inputs |= {ours: given[name] for name, ours in TERMS.items() if given.raw.get(name)}
    return inputs | {"side_constraint": "x" in inputs}


def class_totals(given):
    found = figures(run("tariff-proposal", totals_proposal(given)))
    changes = renamed(found, change="rise")
    changes |= {name: ratio - 1 for name, ratio in renamed(found, change="ratio").items()}
    named = {
        "total/2016-17": "previous_revenue", "total/2017-18": "revenue", "change/total": "rise",
        "i_term": "limit_term/incentive", "b_term": "limit_term/adjustment",
        "limit": "permitted_rise",
    }  # fmt: skip
    return changes | {theirs: found[ours] for theirs, ours in named.items() if ours in found}


def metering_limit(given):
    """The prices that it limits are not in the case, and do not enter the limit."""
    terms = [{"term": name, "share": given[name]} for name in ("t_term", "b_term")]
    inputs = {"allowed_revenue": 1000, "prices": [price("Metering", 1, 1)], "stated_terms": terms}
    inputs |= {"cpi_change": given["cpi"], "x": given["x"], "side_constraint_on": "price"}
    return renamed(figures(run("tariff-proposal", inputs)), limit="permitted_rise")


def cost_bounds(given):
    """They stand in the proposal beside its own class totals, or its prices."""
    columns = {"avoidable": "avoidable_cost", "standalone": "standalone_cost", "revenue": "revenue"}
    rows = [
        {"tariff_class": name, "unit": "c/kWh" if given.unit == "c/kWh" else "$"}
        | {ours: given.dollars(row[theirs]) for theirs, ours in columns.items()}
        for name, row in given.raw.items()
    ]
    builders = {
        "duos_revenue": priced_proposal, "class_revenue": totals_proposal,
        "side_constraint": totals_proposal,
    }  # fmt: skip
    (section,) = builders.keys() & given.sections.keys()
    inputs = builders[section](Given(given.sections, section)) | {"cost_bounds": rows}
    checks = run("tariff-proposal", inputs).record.check_values()
    return {
        f"within/{name}": checks[f"avoidable_cost/{name}"] and checks[f"standalone_cost/{name}"]
        for name in given.raw
    }


def priced_proposal(given):
    rows = [
        {"tariff_class": line["tariff_class"], "unit": line["unit"]}
        | dict(zip(("tariff", "charge"), name.split("/"), strict=True))
        | {"proposed_price": given[f"price/{name}"], "quantity": given[f"quantity/{name}"]}
        for name, line in given.raw["lines"].items()
    ]
    inputs = {"allowed_revenue": 132574002, "side_constraint": False, "days": given["days"]}
    return inputs | {"prices": rows}


def daily_prices(given):
    found = figures(run("tariff-proposal", priced_proposal(given)))
    return found | {"total": found["revenue"]}


def fees(given):
    before, after = ("2016-17", "2017-18") if "cpi" not in given.raw else ("2017-18", "2018-19")
    rows = [
        row
        for name, previous in given.under("previous").items()
        for row in (
            {"service": name, "year": before, "cap": previous},
            {"service": name, "year": after, "x": given["x"]},
        )
    ]
    index = (
        {"years": [{"year": after, "cpi_change": given["cpi"]}]}
        if "cpi" in given.raw
        else FOUR_QUARTERS
    )
    found = figures(run("price-cap", {"prices": rows} | index))
    return {name.removesuffix(f"/{after}"): value for name, value in found.items()}


def labour_rates(given):
    labour = [
        {"role": role, "rate": rate, "hours": 0} for role, rate in given.under("rate").items()
    ]
    escalation = [{"year": year, "x": x} for year, x in given.under("x").items()]
    return figures(
        run("quoted-service", {"labour": labour, "escalation": escalation} | FOUR_QUARTERS)
    )


def network_prices(given):
    parts = {
        part: [
            {"tariff_class": "All", "unit": given.raw["units"][name], "price": value}
            | dict(zip(("tariff", "charge"), name.split("/"), strict=True))
            for name, value in given.under(part).items()
        ]
        for part in ("distribution", "transmission", "schemes", "metering")
    }
    return renamed(figures(run("price-list", {"year": "2017-18"} | parts)), total="total/All")


READERS = {
    "actewagl-2017-18": {
        "allowed_revenue": average_cap,
        "transmission_cap": one_step("2016-17", "2017-18"),
        "tuos-account": mid_year_account,
        "scheme-account": mid_year_account,
        "cost_bounds": cost_bounds,
        "duos_revenue": daily_prices,
        "duos_class_revenue": daily_prices,
        "fees": fees,
        "cpi-only-fees": fees,
        "quoted_labour": labour_rates,
        "network_prices": network_prices,
    },
    "citipower-2017": {
        "allowed_revenue": one_step("2016", "2017"),
        "side_constraint": class_totals,
        "cost_bounds": cost_bounds,
        "tuos_account": stated_account,
        "scheme_account": stated_account,
        "metering_revenue": one_step("2016", "2017"),
        "metering_side_constraint": metering_limit,
    },
    "endeavour-2017-18": {
        "allowed_revenue": endeavour_revenue,
        "class_revenue": class_totals,
        "tuos-account": mid_year_account,
        "scheme-account": mid_year_account,
        "cost_bounds": cost_bounds,
        "lighting": fees,
        "ancillary": fees,
        "upfront-metering": fees,
    },
    "ergon-2017-18": {
        "allowed_revenue": ergon_revenue,
        "duos_account": two_year_account,
        "tuos_account": two_year_account,
        "scheme_account": two_year_account,
        "cost_bounds": cost_bounds,
    },
    "united-energy-2017": {
        **{f"expected_revenue_{y}": one_step(str(y - 1), str(y)) for y in range(2017, 2021)},
        "side_constraint": class_totals,
        "tuos_account": stated_account,
        "cost_bounds": cost_bounds,
    },
}
