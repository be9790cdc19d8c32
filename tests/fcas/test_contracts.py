from datetime import date
from decimal import Decimal

import pytest

from determinations import editing, publishing
from determinations.core.calculating.kinds import KINDS
from determinations.errors import Conflict, WrongState
from determinations.models import Determination, Version
from determinations.publishing.snapshots import published_edition
from determinations.runs import scheduling
from determinations.storage import datasets
from fcas import contracts, declarations, prices, statements
from marketdata.files import File
from tests.fcas.conftest import CONTRACT, DECLARATION
from tests.fcas.samples import (
    as_csv,
    assert_settles_as,
    curve,
    intervals,
    loop,
    price,
    published_price,
    reference,
    settlement,
)
from tests.support import published, refusals, stored
from workings import Refusal

ROWS = intervals("2019-06-30", 288 * 3)


def issue(contract, user, first="2019-06-30", last="2019-07-02", rows=ROWS):
    dataset = datasets.store([File("liabilities.csv", as_csv(rows).encode())], "")
    raw = {"first_day": first, "last_day": last, "intervals": {"dataset": dataset.pk}}
    return statements.issue(contract, raw, user)


def agrees(contract):
    fresh = type(contract).objects.get(pk=contract.pk)
    return [statements.Standing(each).agrees for each in fresh.statements.all()]


def refused(action, *arguments):
    with pytest.raises(Refusal) as caught:
        action(*arguments)
    return dict(caught.value.problems)


def test_periods_run_six_months_each_with_no_gap_to_the_declarations_end(analyst):
    days = {"first_day": "2019-08-31", "last_day": "2020-10-15"}
    declaration = declarations.declare(DECLARATION | days, analyst)
    final = reference(published_price(analyst))
    while unpriced := declaration.next_period():
        declarations.reprice(declaration, {"first_day": str(unpriced[0]), "price": final}, analyst)
    assert [period.days for period in declaration.periods.all()] == [
        "31 Aug 2019 to 28 Feb 2020", "29 Feb 2020 to 30 Aug 2020", "31 Aug 2020 to 15 Oct 2020",
    ]  # fmt: skip
    with pytest.raises(WrongState):
        declarations.reprice(declaration, {"first_day": "2020-10-16", "price": final}, analyst)


@pytest.mark.parametrize(("day", "words"), [("2019-07-01", "overlap"), ("2020-01-02", "a gap")])
def test_a_period_out_of_turn_is_refused(declaration, analyst, day, words):
    raw = {"first_day": day, "price": prices.latest_prices()[0].reference}
    assert words in refused(declarations.reprice, declaration, raw, analyst)["first_day"]


def test_only_a_published_final_and_public_price_can_be_applied(declaration, analyst):
    unpublished = declarations.start_next_price(declaration, analyst)
    draft = published_price(analyst, "draft")
    withheld = published_price(analyst, marks={"confidential": ["energy_price"]})
    for version, words in (
        (unpublished, "no current published"),
        (draft, "draft"),
        (withheld, "withholds"),
    ):
        raw = {"first_day": "2020-01-01", "price": reference(version)}
        assert words in refused(declarations.reprice, declaration, raw, analyst)["price"]


def test_the_next_price_starts_from_the_latest(declaration, analyst):
    version = declarations.start_next_price(declaration, analyst)
    assert version.title == "FCAS safety-net price, 1 Jan 2020 to 30 Jun 2020"
    assert (version.stage, version.effective_from) == ("final", date(2020, 1, 1))
    assert version.determination.slug == "fcas-safety-net-price-1-jan-2020-to-30-jun-2020"
    inputs = version.components.get().inputs
    assert inputs["stations"] == price()["stations"]
    dated = ["energy_price", "certificate_price", "local_requirement_share"]
    dated += [f"provision/{row}/time_share" for row in range(3)]
    assert refusals("safety-net-price", inputs) == dict.fromkeys(dated, "This is needed.")


def test_rolling_forward_keeps_links_and_asks_for_typed_shares_of_time():
    link = {"from": "shares", "figure": "station_share"}
    linked = price(energy_price=link, provision={"from": "curve"})
    assert (
        KINDS["safety-net-price"].roll_forward(linked).items()
        >= {"energy_price": link, "provision": {"from": "curve"}}.items()
    )
    roll, (first, second) = KINDS["fcas-supply-curve"].roll_forward, curve()["orders"]
    orders = roll(curve(orders=[first | {"time_share": link}, second]))["orders"]
    assert [order.get("time_share") for order in orders] == [link, None]
    alone = curve(orders=[first | {"time_share": "1"}])
    assert roll(alone) == alone


def test_the_next_price_leaves_a_settlement_behind(analyst):
    components = [
        {"key": "price", "kind": "safety-net-price", "inputs": price()},
        {"key": "month", "kind": "safety-net-settlement", "inputs": settlement(ROWS[:1])},
    ]
    draft = published(stored(analyst, components))
    final = published(publishing.start_next(draft, analyst, "final"))
    declaration = declarations.declare(DECLARATION, analyst)
    declarations.reprice(
        declaration, {"first_day": "2019-01-01", "price": reference(final)}, analyst
    )
    assert declarations.start_next_price(declaration, analyst).components.get().key == "price"


def test_a_statement_crosses_a_repricing_a_change_of_cap_and_the_rescission(contract, analyst):
    def terms(start):
        if start.date() == date(2019, 6, 30):
            return "27.125", 20, 981_120 * Decimal("27.125") / 120
        cap = 36 if 7 <= start.hour < 22 else 12
        return (cap, 30, Decimal(1_471_680) * cap / 120) if start.day == 1 else None

    declarations.rescind(contract.declaration, {"rescinded_on": "2019-07-01"}, analyst, 1)
    standing = statements.Standing(issue(contract, analyst))
    assert_settles_as(standing.component.record, loop(ROWS, terms))
    after = refused(issue, contract, analyst, "2019-07-03", "2019-07-04")
    assert "ends on 1 Jul 2019" in after["first_day"]


def test_a_refused_statement_leaves_nothing_behind(contract, analyst):
    before = Determination.objects.count()
    gap = refused(issue, contract, analyst, "2019-06-30", "2019-07-02", ROWS[:5] + ROWS[6:])
    assert "ending 30 Jun 2019 00:30" in gap["intervals"]
    unpriced = refused(issue, contract, analyst, "2019-12-01", "2020-01-01")
    assert "no price yet for 1 Jan 2020" in unpriced["last_day"]
    assert (Determination.objects.count(), contract.statements.count()) == (before, 0)


def test_no_day_is_billed_twice(contract, analyst):
    first = issue(contract, analyst, last="2019-07-01")
    assert "Withdraw it first" in refused(issue, contract, analyst, "2019-07-01")["first_day"]
    with pytest.raises(WrongState, match="statement rests"):
        declarations.unprice(contract.declaration.periods.last(), analyst)
    statements.withdraw(first, analyst)
    assert Version.objects.get(determination=first.determination_id).standing == "Withdrawn"
    assert issue(contract, analyst, "2019-07-01").days == "1 Jul 2019 to 2 Jul 2019"


def test_a_statement_is_marked_only_when_its_own_terms_change(contract, analyst):
    issue(contract, analyst)
    later = [*CONTRACT["caps"], {"quarter": "2020-Q1", "cap_mw": "5"}]
    contracts.edit(contract, CONTRACT | {"caps": later}, analyst, 1)
    declarations.rescind(contract.declaration, {"rescinded_on": "2019-07-02"}, analyst, 1)
    assert agrees(contract) == [True]
    declarations.rescind(contract.declaration, {"rescinded_on": "2019-06-01"}, analyst, 2)
    assert agrees(contract) == [False]
    declarations.rescind(contract.declaration, {}, analyst, 3)
    contracts.edit(contract, CONTRACT | {"cap_mw": "28"}, analyst, 2)
    assert agrees(contract) == [False]


def test_an_amended_price_applies_only_once_the_period_is_corrected(contract, analyst):
    issue(contract, analyst)
    period = contract.declaration.periods.last()
    with pytest.raises(WrongState):
        declarations.correct(period, analyst)
    amended = publishing.start_next(period.version, analyst, "amended")
    component = editing.as_file(amended.components.get())
    component.inputs["energy_price"] = "80"
    editing.save_component(amended, analyst, component, 1)
    scheduling.calculate(amended, "")
    published(amended)
    assert agrees(contract) == [True]
    declarations.correct(period, analyst)
    assert prices.period_prices()[0].value("variable_price") == 25
    assert agrees(contract) == [False]


def test_only_the_latest_period_can_be_removed(declaration, analyst):
    with pytest.raises(WrongState, match="gap"):
        declarations.unprice(declaration.periods.first(), analyst)
    declarations.unprice(declaration.periods.last(), analyst)
    assert declaration.next_period() == (date(2019, 7, 1), date(2019, 12, 31))


def test_an_edit_is_logged_and_a_stale_one_is_refused(contract, analyst):
    contracts.edit(contract, CONTRACT | {"cap_mw": "30"}, analyst, 1)
    assert contract.events.first().details == [["Cap", "27.125 MW", "30.0 MW"]]
    with pytest.raises(Conflict):
        contracts.edit(contract, CONTRACT | {"caps": []}, analyst, 1)
    assert contract.caps.count() == 1


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"first_day": "2018-12-31"}, "first_day", "within the declaration's"),
        ({"last_day": "2024-01-01"}, "last_day", "within the declaration's"),
        ({"last_day": "2019-01-31"}, "last_day", "before the first day"),
        ({"last_day": "2019-06-30"}, "caps/0/quarter", "outside the term"),
        ({"cap_mw": "-1"}, "cap_mw", "at least 0 MW"),
        ({"cap_mw": "1.0000001"}, "cap_mw", "6 decimal places"),
        ({"system_requirement_mw": "30"}, "caps/0/peak_cap_mw", "above the system requirement"),
    ],
)
def test_bad_terms_are_refused(analyst, changes, path, words):
    declaration = declarations.declare(DECLARATION, analyst)
    assert words in refused(contracts.create, declaration, CONTRACT | changes, analyst)[path]


def test_a_buyer_has_one_contract_on_any_day(contract, analyst):
    declaration = contract.declaration
    renewal = CONTRACT | {"buyer": "valley  gas", "last_day": "2021-12-31", "caps": []}
    overlapping = renewal | {"first_day": "2020-12-31"}
    assert "twice" in refused(contracts.create, declaration, overlapping, analyst)["first_day"]
    renewed = contracts.create(declaration, renewal | {"first_day": "2021-01-01"}, analyst)
    assert "twice" in refused(contracts.edit, renewed, overlapping, analyst, 1)["first_day"]
    contracts.create(declaration, CONTRACT | {"buyer": "Ridge Wind"}, analyst)
    assert declaration.contracts.count() == 3


def test_a_declarations_days_are_fixed_once_prices_rest_on_them(declaration, analyst):
    moved = DECLARATION | {"first_day": "2019-02-01"}
    assert "first_day" in refused(declarations.edit, declaration, moved, analyst, 1)
    assert (
        declarations.edit(declaration, DECLARATION | {"seller": "Dams"}, analyst, 1).revision == 2
    )


def test_a_published_statement_withholds_the_buyers_figures(contract, analyst):
    version = published(statements.Standing(issue(contract, analyst)).version)
    public = published_edition(version)
    assert set(public.components[0].record.figure_values().values()) == {"Confidential"}
    assert "27.125" not in public.to_json() and not public.datasets


def test_liabilities_are_confidential_by_default(analyst):
    rows = [ROWS[0] | {"liability_6s": "13.579"}]
    component = {"key": "it", "kind": "safety-net-settlement", "inputs": settlement(rows)}
    version = published(stored(analyst, [component]))
    assert "13.579" in published_edition(version, public=False).to_json()
    assert "13.579" not in published_edition(version).to_json()
    assert published_edition(version).components[0].record.figure("net").withheld
