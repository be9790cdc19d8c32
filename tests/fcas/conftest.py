import pytest

from fcas import contracts, declarations
from tests.fcas.samples import published_price, reference

DECLARATION = {"seller": "Hydro", "first_day": "2019-01-01", "last_day": "2023-12-31"}
CONTRACT = {
    "buyer": "Valley Gas",
    "first_day": "2019-02-01",
    "last_day": "2020-12-31",
    "system_requirement_mw": "120",
    "cap_mw": "27.125",
    "caps": [{"quarter": "2019-Q3", "cap_mw": "12", "peak_cap_mw": "36"}],
}


@pytest.fixture
def declaration(analyst):
    """Priced at $20/MWh to 30 June 2019, and at $30/MWh to 31 December."""
    declared = declarations.declare(DECLARATION, analyst)
    for first_day, energy_price in (("2019-01-01", "60"), ("2019-07-01", "100")):
        price = reference(published_price(analyst, energy_price=energy_price))
        declarations.reprice(declared, {"first_day": first_day, "price": price}, analyst)
    return declared


@pytest.fixture
def contract(declaration, analyst):
    return contracts.create(declaration, CONTRACT, analyst)
