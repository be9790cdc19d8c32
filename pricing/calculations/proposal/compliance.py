"""The two tests, how far each is passed or failed, and the largest rise that would pass."""

from collections.abc import Sequence

from pricing.calculations import bills, carried, names, terms
from pricing.calculations.corrections import FULLER_WORKINGS, NEAR_NAMES, in_force
from pricing.calculations.proposal import bounds, first_year, limit
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.proposal.revenue import (
    TariffClass,
    Test,
    by_class,
    show_lines,
    stated_classes,
    total_of,
)
from pricing.calculations.proposal.side_constraint import limited, test_classes
from pricing.calculations.proposal.suggestion import suggest
from workings import Quantity, Result, Series, total
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

LARGEST_RISE = "Largest rise within the revenue cap"
HEADINGS = [
    "Test", "Result", "Margin", "Proposed rise", "Largest rise that passes", "Previous revenue",
    "Proposed revenue", "Most allowed",
]  # fmt: skip
NEED_PREVIOUS_PRICES = ("Proposed rise", "Largest rise that passes", "Previous revenue")


def calculate(inputs: ProposalInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL)
    classes = by_class(result, inputs.prices, inputs.days)
    classes += stated_classes(result, inputs.class_totals)
    cap = _test_revenue_cap(result, inputs, classes)
    groups = limited(inputs, classes)
    sides = test_classes(result, inputs, groups, cap) if inputs.is_limited else {}
    _show_compliance(result, cap, groups, sides, inputs)
    prices = [bills.Priced(row, row.previous_price, row.proposed_price) for row in inputs.prices]
    bills.show_bills(result, inputs.customers, prices)
    if inputs.prices:
        show_lines(result, classes)
    _chart(result, classes)
    result.reading("Each test is made on unrounded values, and one exactly on its limit passes.")
    if inputs.is_limited and in_force(FULLER_WORKINGS, inputs):
        limit.show_terms(result, inputs, cap.previous)
    if inputs.side_constraint and not inputs.is_limited:
        result.reading(first_year.READING)
    if inputs.days is not None:
        result.reading("A daily charge's quantity is a count, and is multiplied by the days.")
    bounds.test(result, inputs.cost_bounds, {c.name: c.proposed for c in classes})
    if in_force(NEAR_NAMES, inputs):
        names.warn_of_slips(result, "classes", inputs.class_names)
    _doubt_last_years_values(result, inputs)
    ceilings = {name: test.allowed.value for name, test in sides.items()}
    if ceilings:
        # A new class has no limit, and must not be left to make up the others' shortfall.
        ceilings = {c.name: c.proposed.value for c in groups} | ceilings
    if not inputs.class_totals:
        suggest(result, inputs, groups, cap.allowed.value, ceilings)
    result.offer(
        "prices",
        (
            {"tariff_class": row.tariff_class, "tariff": row.tariff, "charge": row.charge,
             "unit": row.unit, "previous_price": row.previous_price, "price": row.proposed_price}
            for row in inputs.prices
        ),
    )  # fmt: skip
    return result


def _doubt_last_years_values(result: Result, inputs: ProposalInputs) -> None:
    """Only rows that were rolled forward have last year's quantity. A zero may well stay zero."""
    rolled = [row for row in inputs.prices if row.previous_quantity is not None]
    for name, previous, what in (
        ("proposed_price", "previous_price", "proposed price"),
        ("quantity", "previous_quantity", "quantity"),
    ):
        same = [
            row.name for row in rolled if _is_unchanged(getattr(row, name), getattr(row, previous))
        ]
        advice = "Enter this year's, or confirm that there is no change."
        carried.doubt(result, name, f"The {what} is still last year's for", same, advice)
    carried.doubt_unchanged(result, inputs, inputs.carried_over)


def _is_unchanged(now: Quantity, before: Quantity | None) -> bool:
    return before is not None and now.value != 0 and now.value == before.value


def _test_revenue_cap(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass]
) -> Test:
    allowed = inputs.allowed_revenue
    if inputs.further_revenue:
        accounts = allowed + total(row.revenue for row in inputs.further_revenue)
        allowed = result.step("Allowed revenue of all accounts", accounts, DOLLARS, symbol="TAR")
    previous = None
    if (before := total_of(c.previous for c in classes)) is not None:
        previous = result.figure(
            "previous_revenue", "Previous revenue", before, DOLLARS,
            symbol="R₀", note="The previous prices at the forecast quantities.",
        )  # fmt: skip
    revenue = result.figure(
        "revenue", "Proposed revenue", total(c.proposed for c in classes), DOLLARS, symbol="R"
    )
    headroom = result.figure("headroom", "Headroom", allowed - revenue, DOLLARS)
    check = result.check("revenue_cap", "Revenue cap", revenue.at_most(allowed))
    rise = largest = None
    if previous is not None and previous.value > 0:
        rise = result.figure("rise", "Proposed rise", revenue / previous - 1, PERCENT)
        largest = result.figure(
            "largest_rise", LARGEST_RISE, terms.passing_rise(allowed / previous), PERCENT
        )
    elif previous is not None:
        result.omit("figure/rise", "Proposed rise", PERCENT, because=[previous])
        result.omit("figure/largest_rise", LARGEST_RISE, PERCENT, because=[previous])
    verdict = "holds" if check.value else "is broken"
    result.headline(revenue, headroom)
    result.say(
        f"The revenue cap {verdict}: the proposed prices raise ", revenue, " against ", allowed,
        " allowed, a margin of ", headroom, ".",
    )  # fmt: skip
    return Test("Revenue cap", check, headroom, rise, largest, previous, revenue, allowed)


def _class_rise(result: Result, group: TariffClass) -> Quantity | None:
    name, label, previous = f"rise/{group.name}", f"Proposed rise, {group.name}", group.previous
    if previous is not None and previous.value > 0:
        return result.figure(name, label, group.proposed / previous - 1, PERCENT)
    if previous is not None:
        result.omit(f"figure/{name}", label, PERCENT, because=[previous])
    return None


def _show_compliance(
    result: Result,
    cap: Test,
    classes: Sequence[TariffClass],
    sides: dict[str, Test],
    inputs: ProposalInputs,
) -> None:
    applies = inputs.is_limited

    def untested(c: TariffClass) -> list[str | Quantity | None]:
        name = f"Side constraint, {c.name}"
        outcome = "Not tested" if applies else "Does not apply"
        rise = _class_rise(result, c) if not applies and in_force(FULLER_WORKINGS, inputs) else None
        return [name, outcome, None, rise, None, c.previous, c.proposed, None]

    rows = [cap, *(sides.get(c.name) or untested(c) for c in classes)]
    # With no previous prices there are no rises, whatever the numbers.
    left_out = NEED_PREVIOUS_PRICES if cap.previous is None else ()
    kept = [n for n, heading in enumerate(HEADINGS) if heading not in left_out]
    result.table(
        "Compliance, in nominal dollars",
        [HEADINGS[n] for n in kept],
        ([row[n] for n in kept] for row in rows),
        note="A negative margin is the amount by which a test fails. Rises are on the previous "
        "prices, at the forecast quantities; the largest is rounded down.",
        varies=True,
    )


def _chart(result: Result, classes: Sequence[TariffClass]) -> None:
    labels = [c.name for c in classes]
    series = [Series("Proposed prices", labels, [c.proposed for c in classes], "bar")]
    if classes[0].previous is not None:
        series.insert(0, Series("Previous prices", labels, [c.previous for c in classes], "bar"))
    result.chart("Revenue by tariff class", "Tariff class", "Revenue (nominal dollars)", series)
