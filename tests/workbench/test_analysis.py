"""The tornado chart and goal seek, against answers worked by hand."""

from decimal import Decimal

import pytest

from determinations.runs.graph import Graph
from tests.support import stored
from tests.toy import quote
from tests.uploads.browsing import fields
from workbench.models import Scenario
from workbench.options import levers
from workbench.options.goal_seek import Unsolved, seek
from workbench.options.levers import Lever, Watched
from workbench.places import Places
from workbench.trial import Trial
from workings.record import Node
from workings.units import DOLLARS


def bars(client, version, **query):
    found = client.get(version.url("drivers"), query).context["tornado"]
    return found, [(bar.lever.label, bar.down.size, bar.up.size) for bar in found.bars]


def test_the_tornado_ranks_inputs_across_links(toy, analyst, staff):
    linked = quote("resale", fee={"from": "quote", "figure": "price"}, margin="0.5")
    version = stored(analyst, [quote(), linked, quote("apart")], calculate=False)
    found, listed = bars(staff, version, figure="resale/price")
    assert listed == [
        ("Resale › Items: Cost", -60, 60),
        ("Quote › Items: Cost", -44, 44),
        ("Resale › Margin", -20, 20),
        ("Quote › Margin", -4, 4),
    ]
    assert found.still == ["Resale › Limit", "Quote › Fee (it is zero)", "Quote › Limit"]
    assert bars(staff, version, figure="resale/price", by="20", within="quote/items/cost")[1] == [
        ("Quote › Items: Cost, Wires", -66, 66),
        ("Quote › Items: Cost, Poles", -22, 22),
    ]


def test_the_tornado_says_what_it_could_not_try(toy, analyst, staff, monkeypatch):
    version = stored(analyst, [quote(margin="0.95")])
    margin = bars(staff, version, figure="quote/price")[0].bars[1]
    assert margin.down.size == -38 and "must be less than 100%" in margin.up.refusal
    for query in ({"by": "0"}, {"by": "ten"}, {"figure": "quote/nothing"}):
        assert staff.get(version.url("drivers"), {"figure": "quote/price"} | query).context["error"]
    monkeypatch.setattr(levers, "MOST_SECONDS", 0)
    assert "Time ran out before 3" in staff.get(version.url("drivers") + "?figure=quote/price").text


def sought(version, path, target, figure="resale/price"):
    watched = Watched(Trial(Graph(version)), figure)
    every = levers.numbers_of(Places(version.components.get(key="quote")))
    return seek(watched, next(lever for lever in every if lever.name == path), Decimal(target))[0]


@pytest.mark.parametrize(
    ("path", "target", "expected"),
    [
        ("margin", "940", "0.25"),
        ("margin", "880", "0.1"),
        ("margin", "1239.96", "0.9999"),
        ("margin", "640", "-0.5"),
        ("fee", "1000880.01", "1000000.01"),
        ("items/1/cost", "550", "0"),
        ("items/1/cost", "650", "90.909"),
    ],
)
def test_goal_seek_gives_the_shortest_value_that_meets_the_target(version, path, target, expected):
    assert sought(version, path, target) == Decimal(expected)


@pytest.mark.parametrize(
    ("path", "target", "words"),
    [("items/1/cost", "500", "The nearest was \\$550.00"), ("limit", "900", "does not depend")],
)
def test_goal_seek_says_why_there_is_no_answer(version, path, target, words):
    with pytest.raises(Unsolved, match=words):
        sought(version, path, target)


class Stepped:
    """A figure that is its input rounded to the dollar."""

    out_of_time = False

    def given(self, key, values):
        return Node(
            kind="step", label="Rounded", unit=DOLLARS, value=str(round(Decimal(values["x"])))
        )


def test_goal_seek_never_passes_a_jump_off_as_an_answer():
    watched, lever = Stepped(), Lever("it", "x", "X", {"x": Decimal(1)})
    watched.node = watched.given("it", lever.values)
    assert seek(watched, lever, Decimal(7))[0] == 7
    with pytest.raises(Unsolved, match="jumps past"):
        seek(watched, lever, Decimal("7.25"))


def test_an_answer_can_be_kept_as_a_scenario_or_used(version, staff):
    url = version.url("goal-seek") + "?figure=resale/price&input=quote/margin&target=$940"
    page = staff.get(url)
    assert "25.00%" in page.text and "$500.00" in page.text
    staff.post(url, fields(page))
    assert Scenario.objects.get().changes[0]["value"] == "0.25"
    assert version.components.get(key="quote").inputs["margin"] == "0.1"
    staff.post(url, {name: fields(page)[name] for name in ("revision", "seen")})
    assert version.components.get(key="resale").record().figure("price").show() == "$940.00"
    assert "is not a number" in staff.get(url + "x").text


def test_a_rate_written_with_its_sign_keeps_it(toy, analyst):
    component = stored(analyst, [quote(margin="10%")]).components.get()
    margin = next(levers.numbers_of(Places(component)))
    assert margin.values == {"margin": Decimal("0.1")}
    assert margin.written({"margin": Decimal("0.125")}) == {"margin": "12.5%"}


def test_an_answer_that_rests_on_a_secret_keeps_its_warning_as_a_scenario(toy, analyst, staff):
    version = stored(analyst, [quote(marks={"confidential": ["margin"]})])
    url = version.url("goal-seek") + "?figure=quote/price&input=quote/fee&target=500"
    staff.post(url, fields(staff.get(url)))
    adoption = staff.get(version.url("adopt-scenario", Scenario.objects.get().pk))
    assert "rest on confidential inputs" in adoption.text
