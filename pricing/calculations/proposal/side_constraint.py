"""Each tariff class, or each price, tested against the limit on its rise."""

from collections.abc import Sequence

from pricing.calculations import terms
from pricing.calculations.proposal import limit as limits
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.proposal.limit import RATIO, READING
from pricing.calculations.proposal.revenue import TariffClass, Test
from workings import Expr, Quantity, Refusal, Result, Series, greatest
from workings.units import COUNT, DOLLARS, PERCENT

__all__ = ["RATIO", "READING", "limited", "test_classes"]

# The figures that are left out when a class, or every class, has no previous revenue.
FIGURES = {
    "limit": ("Side constraint limit", RATIO),
    "largest_class_rise": ("Largest rise within the side constraint", PERCENT),
    "highest_class_rise": ("Highest rise of any class", PERCENT),
    "unrecoverable": ("Allowed revenue beyond the side constraint", DOLLARS),
}


def limited(inputs: ProposalInputs, classes: Sequence[TariffClass]) -> Sequence[TariffClass]:
    """What the limit applies to: the classes, or each price as a class of its own."""
    if not inputs.is_limited or inputs.side_constraint_on != "price":
        return classes
    lines = (line for c in classes for line in c.lines)
    return [TariffClass(x.row.path, [x], x.previous, x.proposed) for x in lines]


def _compared(inputs: ProposalInputs, group: TariffClass) -> tuple[Quantity, Quantity]:
    """Before and after. A price is tested as a price, even where nobody is forecast to pay it."""
    before, after = group.previous, group.proposed
    if inputs.side_constraint_on == "price":
        before, after = group.lines[0].row.previous_price, group.lines[0].row.proposed_price
    assert before is not None
    return before, after


def test_classes(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass], cap: Test
) -> dict[str, Test]:
    assert cap.previous is not None
    limits.state(result, inputs)
    tests = _tests(result, inputs, classes, cap.previous, cap.allowed)
    for name, (label, unit) in FIGURES.items():
        if name not in result.record.figures:
            result.omit(f"figure/{name}", label, unit, because=[cap.previous])
    for group in (c for c in classes if c.name not in tests):
        name, previous = group.name, _compared(inputs, group)[0]
        result.omit(f"figure/ratio/{name}", f"Ratio, {name}", RATIO, because=[previous])
        result.omit(f"figure/headroom/{name}", f"Headroom, {name}", DOLLARS, because=[previous])
        label = f"Side constraint, {name}"
        result.omit(f"check/side_constraint/{name}", label, COUNT, because=[previous])
    return tests


def _figure(result: Result, name: str, formula: Expr, **details: str) -> Quantity:
    label, unit = FIGURES[name]
    return result.figure(name, label, formula, unit, **details)


def _tests(
    result: Result,
    inputs: ProposalInputs,
    classes: Sequence[TariffClass],
    previous: Quantity,
    allowed: Quantity,
) -> dict[str, Test]:
    tested = [c for c in classes if _compared(inputs, c)[0].value > 0]
    if untested := [c.name for c in classes if _compared(inputs, c)[0].value <= 0]:
        result.warn(
            "With no previous revenue above zero there is no ratio, so the side constraint is "
            f"neither passed nor failed by {terms.listed(untested)}."
        )
    if previous.value <= 0 and (inputs.formula == "2022" or limits.amounts(inputs).value):
        if not tested:
            return {}
        message = "The previous prices raise no revenue in all, so the limit cannot be found."
        raise Refusal(message, "prices")
    limit = _figure(result, "limit", limits.formula(inputs, previous), **limits.details(inputs))
    if previous.value <= 0:
        result.chosen_by(limit, previous)
    largest = _figure(result, "largest_class_rise", terms.passing_rise(limit))
    tests = {c.name: _test_class(result, c, _compared(inputs, c), limit, largest) for c in tested}
    if tests:
        _show_rises(result, tests, largest, inputs.side_constraint_on or "class")
    if untested:
        return tests
    beyond = _figure(result, "unrecoverable", greatest(allowed - limit * previous, 0))
    if beyond.value:
        each = inputs.side_constraint_on or "class"
        result.say(f"Even with every {each} at its limit, ", beyond, " could not be recovered.")
    return tests


def _test_class(
    result: Result,
    group: TariffClass,
    compared: tuple[Quantity, Quantity],
    limit: Quantity,
    largest: Quantity,
) -> Test:
    (name, _, previous, proposed), (before, after) = group, compared
    assert previous is not None
    ratio = result.figure(f"ratio/{name}", f"Ratio, {name}", after / before, RATIO, symbol="ρ")
    label = f"Side constraint, {name}"
    check = result.check(f"side_constraint/{name}", label, ratio.at_most(limit))
    allowed = result.step(f"Most revenue allowed, {name}", limit * previous, DOLLARS)
    margin = result.figure(f"headroom/{name}", f"Headroom, {name}", allowed - proposed, DOLLARS)
    rise = result.step(f"Proposed rise, {name}", ratio - 1, PERCENT)
    return Test(label, check, margin, rise, largest, previous, proposed, allowed)


def _show_rises(result: Result, tests: dict[str, Test], largest: Quantity, each: str) -> None:
    rises = [test.rise for test in tests.values() if test.rise is not None]
    highest = _figure(result, "highest_class_rise", greatest(*rises))
    failed = [name for name, test in tests.items() if not test.check.value]
    verdict = f"is broken by {terms.listed(failed)}" if failed else f"holds for every {each} tested"
    result.say(
        f"The side constraint {verdict}: the highest rise is ",
        highest,
        ", and ",
        largest,
        " passes.",
    )
    result.chart(
        f"Each {each}'s rise against the side constraint",
        "Tariff class" if each == "class" else "Price",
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
