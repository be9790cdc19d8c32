from decimal import Decimal

from django.core.management import call_command

from fcas import prices
from fcas.examples import EXAMPLES
from fcas.models import Contract


def test_the_example_publishes_two_prices_and_a_contract_once(db, client, monkeypatch):
    monkeypatch.setattr("gazettal.management.commands.examples.all_examples", lambda: EXAMPLES)
    for _ in range(2):
        call_command("examples")
    latest, earlier = (price.value("variable_price") for price in prices.period_prices())
    assert (round(latest, 2), round(earlier, 2)) == (Decimal("15.95"), Decimal("14.96"))
    assert Contract.objects.get().caps.count() == 1
    asked = {"cap_mw": "30", "average_liability_mw": "10"}
    assert "$1,630,252" in client.get("/fcas/quote/", asked).text
