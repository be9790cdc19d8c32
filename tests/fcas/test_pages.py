from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from fcas import contracts, declarations
from fcas.models import Contract, Declaration
from tests.conftest import signed_in
from tests.fcas.conftest import CONTRACT, DECLARATION
from tests.fcas.samples import as_csv, cents, intervals, loop, price, published_price, reference
from tests.support import stored

ASKED = {"cap_mw": "30", "average_liability_mw": "10"}
FORM = {name: value for name, value in CONTRACT.items() if name != "caps"} | {
    "ratio_60s": "1.75", "ratio_5min": "2", "quantity_basis": "average",
}  # fmt: skip


def url(name, about=None):
    return reverse(f"fcas-{name}", args=[about.pk] if about else [])


def quote(client, **changes):
    return client.get(url("quote"), ASKED | changes).text


def test_anyone_gets_a_quote_and_nothing_is_stored(client, analyst):
    published_price(analyst)
    with CaptureQueriesContext(connection) as queries:
        response = client.get(url("quote"), ASKED)
    # 981,120 × 30 / 120, and 10 × 20 × 8,760.
    assert all(amount in response.text for amount in ("$245,280", "$1,752,000", "$1,997,280"))
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert not response.cookies and "no-store" in response["Cache-Control"]


def test_the_price_in_force_is_quoted_ahead_of_a_later_draft(client, analyst):
    today = timezone.localdate()
    days = {"first_day": str(today), "last_day": str(today + timedelta(days=900))}
    declaration = declarations.declare(DECLARATION | days, analyst)
    repricing = {"first_day": str(today), "price": reference(published_price(analyst))}
    declarations.reprice(declaration, repricing, analyst)
    draft = published_price(analyst, "draft", energy_price="100")
    assert "$1,997,280" in quote(client) and "is not final" not in quote(client)
    assert "$2,995,920" in (chosen := quote(client, price=reference(draft)))
    assert "is not final" in chosen


def test_a_past_price_says_that_it_is_not_in_force(client, declaration):
    assert "1 Jul 2019 to 31 Dec 2019. It is not in force" in quote(client)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cap_mw": "−3"}, "must be at least 0 MW"),
        ({"cap_mw": "nan"}, "is not a number"),
        ({"cap_mw": ""}, "This field is required"),
        ({"cap_mw": "121"}, "above the system requirement, 120.0 MW"),
        ({"average_liability_mw": "31"}, "Only the cap, 30.0 MW"),
        ({"price": "no/1/price"}, "no current published price"),
    ],
)
def test_a_bad_quote_is_refused(client, analyst, changes, words):
    published_price(analyst)
    page = quote(client, **changes)
    assert words in page and "would cost" not in page


def test_an_unpublished_or_withheld_price_is_not_quoted(client, analyst):
    stored(analyst, [{"key": "price", "kind": "safety-net-price", "inputs": price()}])
    published_price(analyst, marks={"confidential": ["energy_price"]})
    assert "No safety-net price has been published" in quote(client)


def test_the_history_shows_prices_and_nothing_confidential(client, contract, analyst):
    marks = {
        "confidential": ["energy_price", "system_requirement_mw"],
        "released": ["variable_price", "fixed_annual"],
    }
    secrets = {"energy_price": "71.83", "cap_mw": "17.77", "system_requirement_mw": "133.7"}
    published_price(analyst, marks=marks, **secrets)
    history = client.get(url("prices")).text
    assert all(
        text in history for text in ("$20.00/MWh", "$30.00/MWh", "$22.96/MWh", "$100.00/MWh")
    )
    assert "None is published with this price" in quote(client)
    public = history + quote(client) + client.get(url("api-prices")).text
    assert not [text for text in (*secrets.values(), "Valley Gas", "27.125") if text in public]


def test_contracts_are_for_staff(client, staff, contract):
    declaration = contract.declaration
    for page in (url("contracts"), url("declaration", declaration), url("contract", contract)):
        assert client.get(page).status_code == 302
        assert "Valley Gas" in staff.get(page).text
    assert staff.get(url("rescind", declaration)).status_code == 403


def test_staff_declare_and_price_and_a_form_sent_twice_prices_once(staff, analyst):
    staff.post(url("new-declaration"), DECLARATION | {"region": "TAS1", "seller": "<b>Hydro"})
    declaration = Declaration.objects.get()
    form = {"first_day": "2019-01-01", "price": reference(published_price(analyst))}
    page = staff.post(url("reprice", declaration), form, follow=True).text
    assert "1 Jan 2019 to 30 Jun 2019" in page and "<b>" not in page
    assert "overlap days already priced" in staff.post(url("reprice", declaration), form).text
    assert declaration.periods.count() == 1
    assert "standing data. Enter" in staff.post(url("start-price", declaration), follow=True).text
    staff.post(url("unprice", declaration.periods.get()))
    assert not declaration.periods.exists()


def test_a_fault_in_a_quarters_cap_is_shown_at_its_box(staff, declaration):
    form = FORM | {"2019-Q3.cap_mw": "12", "2020-Q1.cap_mw": "-4"}
    response = staff.post(url("new-contract", declaration), form)
    assert list(response.context["form"].errors) == ["2020-Q1.cap_mw"]
    staff.post(url("new-contract", declaration), form | {"2020-Q1.cap_mw": "4"})
    caps = contracts.terms_of(Contract.objects.get())["caps"]
    assert caps == [{"quarter": "2019-Q3", "cap_mw": "12"}, {"quarter": "2020-Q1", "cap_mw": "4"}]


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(staff, contract):
    assert 'value="36"' in staff.get(url("edit-contract", contract)).text
    staff.post(url("edit-contract", contract), FORM | {"revision": 1, "cap_mw": "31"})
    page = staff.post(url("edit-contract", contract), FORM | {"revision": 1, "cap_mw": "32"}).text
    assert "Someone else changed this" in page and 'value="32"' in page
    assert Contract.objects.get().cap_mw == 31


def test_an_approver_rescinds_and_the_public_is_told(client, approver, contract):
    form = {"rescinded_on": "2019-09-30", "revision": 1}
    page = signed_in(approver).post(url("rescind", contract.declaration), form, follow=True).text
    assert "ended by rescission on 30 Sep 2019" in page and "Reprice for" not in page
    assert "rescinded on 30 Sep 2019" in client.get(url("prices")).text


def test_a_refused_statement_keeps_its_upload(staff, contract):
    rows = intervals("2019-03-01", 288)
    upload = {"intervals.files": SimpleUploadedFile("march.csv", as_csv(rows).encode())}
    days = {"first_day": "2019-03-01", "last_day": "2019-03-02"}
    response = staff.post(url("issue", contract), days | upload)
    assert "no liability for the interval ending 2 Mar 2019 00:05" in response.text
    kept = {"intervals": response.context["form"]["intervals"].value(), "last_day": "2019-03-01"}
    page = staff.post(url("issue", contract), days | kept, follow=True).text
    net = f"${-cents(loop(rows, lambda start: ('27.125', 20, 221_774))['net']):,}"
    assert net in page and net in staff.get(url("contract", contract)).text
    assert 'value="2019-03-02"' in staff.get(url("issue", contract)).text
    assert "Withdrawn" in staff.post(url("withdraw", contract.statements.get()), follow=True).text


def test_a_file_that_does_not_read_is_refused_at_its_box(staff, contract):
    form = {"first_day": "2019-03-01", "last_day": "2019-03-01"}
    form["intervals.files"] = SimpleUploadedFile("march.pdf", b"%PDF-1.7")
    errors = staff.post(url("issue", contract), form).context["form"].errors
    assert list(errors) == ["intervals.files"] and "PDF" in errors["intervals.files"][0]
