"""Every figure of five approved proposals is met within its printed rounding, or is listed here."""

import json

import pytest

from determinations.core import local
from tests.pricing.approved import READERS, SCALES, Given, number
from tests.support import shared

# Sections for which the proposal prints no X factor, S factor or last year's revenue.
UNPRINTED = {
    "actewagl-2017-18": {"meter-installation": 6},
    "endeavour-2017-18": {"annual-metering": 8},
    "ergon-2017-18": {"side_constraint": 1},
    "united-energy-2017": {"allowed_revenue": 2},
}
# Figures that do not follow from the inputs printed beside them.
MISSED = {
    "citipower-2017": ["metering_revenue/ar"],
    "united-energy-2017": [
        "expected_revenue_2017/revenue",
        "side_constraint/change/Subtransmission Large",
    ],
}
MET = {
    "actewagl-2017-18": 210, "citipower-2017": 19, "endeavour-2017-18": 291, "ergon-2017-18": 29,
    "united-energy-2017": 31,
}  # fmt: skip


def is_met(ours, theirs, unit):
    if isinstance(theirs["value"], bool):
        return ours is theirs["value"]
    scale = 1 if theirs["value"].endswith("%") else SCALES.get(unit, 1)
    return abs(ours / scale - number(theirs["value"])) <= number(theirs["tolerance"])


@pytest.mark.parametrize("proposal", READERS)
def test_each_published_figure_is_met_or_listed(proposal):
    sections = json.loads(shared(f"approved/{proposal}.figures.json").read_text())["sections"]
    unread, outcomes = {}, {}
    for name, section in sections.items():
        if name in READERS[proposal]:
            source = section["inputs"].get("same_as", {"section": name})["section"]
            ours = READERS[proposal][name](Given(sections, source))
            for figure, theirs in section["published"].items():
                outcomes[f"{name}/{figure}"] = is_met(ours[figure], theirs, section["unit"])
        elif section["published"]:
            unread[name] = len(section["published"])
    assert unread == UNPRINTED.get(proposal, {})
    assert [name for name, met in outcomes.items() if not met] == MISSED.get(proposal, [])
    assert sum(outcomes.values()) == MET[proposal]


@pytest.mark.parametrize("case", ["citipower-2017", "ergon-2017-18", "united-energy-2017"])
def test_a_file_that_worked_around_what_was_missing_still_calculates(case):
    file = local.load(shared(f"approved/{case}.case.json"))
    results = file.calculate()
    components = file.file.components
    assert not [m for c in components for m in local.missed_expectations(c, results[c.key].record)]
