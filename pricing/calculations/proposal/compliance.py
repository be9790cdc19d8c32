"""The two tests, how far each is passed or failed, and the largest rise that would pass."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.calculations import bills, terms
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.proposal.revenue import TariffClass, by_class, show_lines
from pricing.calculations.proposal.suggestion import suggest
from workings import Expr, Quantity, Refusal, Result, Series, Unit, greatest, least, total
from workings.units import DOLLARS, PERCENT

RATIO = Unit("", 6)
HEADINGS = [
    "Test", "Result", "Margin", "Proposed rise", "Largest rise that passes", "Previous revenue",
    "Proposed revenue", "Most allowed",
]  # fmt: skip


class Test(NamedTuple):
    """A row of the compliance table."""

    name: str
    check: Quantity
    margin: Quantity
    rise: Quantity | None
    largest_rise: Quantity | None
    previous: Quantity
    proposed: Quantity
    allowed: Quantity


def calculate(inputs: ProposalInputs) -> Result:
    result = Result()
    classes = by_class(result, inputs.prices)
    cap = _test_revenue_cap(result, inputs, classes)
    sides = _test_classes(result, inputs, classes, cap) if inputs.side_constraint else {}
    _show_compliance(result, cap, classes, sides, inputs.side_constraint)
    prices = [bills.Priced(row, row.previous_price, row.proposed_price) for row in inputs.prices]
    bills.show_bills(result, inputs.customers, prices)
    show_lines(result, classes)
    result.chart(
        "Revenue by tariff class",
        "Tariff class",
        "Revenue (nominal dollars)",
        [
            Series(
                "Previous prices", [c.name for c in classes], [c.previous for c in classes], "bar"
            ),
            Series(
                "Proposed prices", [c.name for c in classes], [c.proposed for c in classes], "bar"
            ),
        ],
    )
    result.reading("Each test is made on unrounded values, and one exactly on its limit passes.")
    ceilings = {name: test.allowed.value for name, test in sides.items()}
    suggest(result, inputs, classes, cap.allowed.value, ceilings)
    result.offer(
        "prices",
        (
            {"tariff_class": row.tariff_class, "tariff": row.tariff, "charge": row.charge,
             "unit": row.unit, "previous_price": row.previous_price, "price": row.proposed_price}
            for row in inputs.prices
        ),
    )  # fmt: skip
    return result


def _test_revenue_cap(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass]
) -> Test:
    allowed = inputs.allowed_revenue
    if inputs.further_revenue:
        accounts = allowed + total(row.revenue for row in inputs.further_revenue)
        allowed = result.step("Allowed revenue of all accounts", accounts, DOLLARS, symbol="TAR")
    previous = result.figure(
        "previous_revenue", "Previous revenue", total(c.previous for c in classes), DOLLARS,
        symbol="R₀", note="The previous prices at the forecast quantities.",
    )  # fmt: skip
    revenue = result.figure(
        "revenue", "Proposed revenue", total(c.proposed for c in classes), DOLLARS, symbol="R"
    )
    headroom = result.figure("headroom", "Headroom", allowed - revenue, DOLLARS)
    check = result.check("revenue_cap", "Revenue cap", revenue.at_most(allowed))
    rise = largest = None
    if previous.value > 0:
        rise = result.figure("rise", "Proposed rise", revenue / previous - 1, PERCENT)
        label = "Largest rise within the revenue cap"
        largest = result.figure(
            "largest_rise", label, terms.passing_rise(allowed / previous), PERCENT
        )
    verdict = "holds" if check.value else "is broken"
    result.headline(revenue, headroom)
    result.say(
        f"The revenue cap {verdict}: the proposed prices raise ", revenue, " against ", allowed,
        " allowed, a margin of ", headroom, ".",
    )  # fmt: skip
    return Test("Revenue cap", check, headroom, rise, largest, previous, revenue, allowed)


def _test_classes(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass], cap: Test
) -> dict[str, Test]:
    tested = [c for c in classes if c.previous.value > 0]
    limit = _limit(result, inputs, cap.previous, bool(tested))
    label = "Largest rise within the side constraint"
    largest = result.figure("largest_class_rise", label, terms.passing_rise(limit), PERCENT)
    tests = {c.name: _test_class(result, c, limit, largest) for c in tested}
    if tests:
        _show_rises(result, tests, largest)
    if untested := [c.name for c in classes if c.name not in tests]:
        result.warn(
            f"With no previous revenue there is no ratio, so the side constraint is neither passed "
            f"nor failed by {terms.listed(untested)}."
        )
        return tests
    beyond = result.figure(
        "unrecoverable",
        "Allowed revenue beyond the side constraint",
        greatest(cap.allowed - limit * cap.previous, 0),
        DOLLARS,
    )
    if beyond.value:
        result.say("Even with every class at its limit, ", beyond, " could not be recovered.")
    return tests


def _limit(result: Result, inputs: ProposalInputs, previous: Quantity, needed: bool) -> Quantity:
    assert inputs.cpi_change is not None and inputs.x is not None
    limit = (
        (1 + inputs.cpi_change) * (1 - least(inputs.x, 0)) * (1 + inputs.tolerance) * (1 + inputs.s)
    )
    amounts: Expr = inputs.pass_through + inputs.unders_overs
    if previous.value > 0:
        limit += amounts / previous
    elif needed and amounts.value:
        message = "The previous prices raise no revenue in all, so the limit cannot be found."
        raise Refusal(message, "prices")
    reading = (
        "Pass-throughs and unders and overs are divided by the previous revenue of all classes, "
        "so one limit serves every class. A positive X factor counts as zero."
    )
    result.reading(reading)
    return result.figure("limit", "Side constraint limit", limit, RATIO, symbol="L", note=reading)


def _test_class(result: Result, group: TariffClass, limit: Quantity, largest: Quantity) -> Test:
    name, _, previous, proposed = group
    ratio = result.figure(f"ratio/{name}", f"Ratio, {name}", proposed / previous, RATIO, symbol="ρ")
    label = f"Side constraint, {name}"
    check = result.check(f"side_constraint/{name}", label, ratio.at_most(limit))
    allowed = result.step(f"Most revenue allowed, {name}", limit * previous, DOLLARS)
    margin = result.figure(f"headroom/{name}", f"Headroom, {name}", allowed - proposed, DOLLARS)
    rise = result.step(f"Proposed rise, {name}", ratio - 1, PERCENT)
    return Test(label, check, margin, rise, largest, previous, proposed, allowed)


def _show_rises(result: Result, tests: dict[str, Test], largest: Quantity) -> None:
    rises = [test.rise for test in tests.values() if test.rise is not None]
    highest = result.figure(
        "highest_class_rise", "Highest rise of any class", greatest(*rises), PERCENT
    )
    failed = [name for name, test in tests.items() if not test.check.value]
    verdict = f"is broken by {terms.listed(failed)}" if failed else "holds for every class tested"
    result.say(
        f"The side constraint {verdict}: the highest rise is ",
        highest,
        ", and ",
        largest,
        " passes.",
    )
    result.chart(
        "Each class's rise against the side constraint",
        "Tariff class",
        "Rise in revenue (%)",
        [
            Series("Proposed rise", tests, rises, "bar"),
            Series(
                "Largest rise that passes",
                tests,
                [largest] * len(tests),
                terms.limit_style(len(tests)),
            ),
        ],
    )


def _show_compliance(
    result: Result, cap: Test, classes: Sequence[TariffClass], sides: dict[str, Test], applies: bool
) -> None:
    def untested(c: TariffClass) -> list[str | Quantity | None]:
        name = f"Side constraint, {c.name}"
        outcome = "Not tested" if applies else "Does not apply"
        return [name, outcome, None, None, None, c.previous, c.proposed, None]

    result.table(
        "Compliance, in nominal dollars",
        HEADINGS,
        [cap, *(sides.get(c.name) or untested(c) for c in classes)],
        note="A negative margin is the amount by which a test fails. Rises are on the previous "
        "prices, at the forecast quantities; the largest is rounded down.",
    )
