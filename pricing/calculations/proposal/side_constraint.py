"""The limit on how far each tariff class may rise."""

from collections.abc import Sequence

from pricing.calculations import terms
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.proposal.revenue import TariffClass, Test
from workings import Expr, Quantity, Refusal, Result, Series, Unit, greatest, least
from workings.units import COUNT, DOLLARS, PERCENT

RATIO = Unit("", 6)
# The figures that are left out when a class, or every class, has no previous revenue.
FIGURES = {
    "limit": ("Side constraint limit", RATIO),
    "largest_class_rise": ("Largest rise within the side constraint", PERCENT),
    "highest_class_rise": ("Highest rise of any class", PERCENT),
    "unrecoverable": ("Allowed revenue beyond the side constraint", DOLLARS),
}
READING = (
    "Pass-throughs and unders and overs are divided by the previous revenue of all classes, "
    "so one limit serves every class. A positive X factor counts as zero."
)


def test_classes(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass], cap: Test
) -> dict[str, Test]:
    result.reading(READING)
    tests = _tests(result, inputs, classes, cap)
    for name, (label, unit) in FIGURES.items():
        if name not in result.record.figures:
            result.omit(f"figure/{name}", label, unit, because=[cap.previous])
    for name, _, previous, _ in (c for c in classes if c.name not in tests):
        result.omit(f"figure/ratio/{name}", f"Ratio, {name}", RATIO, because=[previous])
        result.omit(f"figure/headroom/{name}", f"Headroom, {name}", DOLLARS, because=[previous])
        label = f"Side constraint, {name}"
        result.omit(f"check/side_constraint/{name}", label, COUNT, because=[previous])
    return tests


def _figure(result: Result, name: str, formula: Expr, **details: str) -> Quantity:
    label, unit = FIGURES[name]
    return result.figure(name, label, formula, unit, **details)


def _tests(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass], cap: Test
) -> dict[str, Test]:
    tested = [c for c in classes if c.previous.value > 0]
    if untested := [c.name for c in classes if c.previous.value <= 0]:
        result.warn(
            "With no previous revenue above zero there is no ratio, so the side constraint is "
            f"neither passed nor failed by {terms.listed(untested)}."
        )
    if cap.previous.value <= 0 and (inputs.pass_through + inputs.unders_overs).value:
        if not tested:
            return {}
        message = "The previous prices raise no revenue in all, so the limit cannot be found."
        raise Refusal(message, "prices")
    limit = _limit(result, inputs, cap.previous)
    largest = _figure(result, "largest_class_rise", terms.passing_rise(limit))
    tests = {c.name: _test_class(result, c, limit, largest) for c in tested}
    if tests:
        _show_rises(result, tests, largest)
    if untested:
        return tests
    beyond = _figure(result, "unrecoverable", greatest(cap.allowed - limit * cap.previous, 0))
    if beyond.value:
        result.say("Even with every class at its limit, ", beyond, " could not be recovered.")
    return tests


def _limit(result: Result, inputs: ProposalInputs, previous: Quantity) -> Quantity:
    assert inputs.cpi_change is not None and inputs.x is not None
    limit = (
        (1 + inputs.cpi_change) * (1 - least(inputs.x, 0)) * (1 + inputs.tolerance) * (1 + inputs.s)
    )
    if previous.value > 0:
        limit += (inputs.pass_through + inputs.unders_overs) / previous
    figure = _figure(result, "limit", limit, symbol="L", note=READING)
    if previous.value <= 0:
        result.chosen_by(figure, previous)
    return figure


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
    highest = _figure(result, "highest_class_rise", greatest(*rises))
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
