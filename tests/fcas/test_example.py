from decimal import Decimal

from django.core.management import call_command

from fcas import prices
from fcas.examples import EXAMPLES
from fcas.models import Contract


def test_the_example_publishes_two_prices_and_a_contract_once(db, monkeypatch):
    monkeypatch.setattr("gazettal.management.commands.examples.all_examples", lambda: EXAMPLES)
    for _ in range(2):
        call_command("examples")
    second, first = (price.value("variable_price") for price in prices.period_prices())
    assert (round(first, 2), round(second, 2)) == (Decimal("15.95"), Decimal("14.96"))
    assert Contract.objects.get().caps.count() == 1
