"""A confidential input takes prices away from the public. It never changes what the rest mean."""

import pytest

from determinations.core.editions.decision import decision
from determinations.core.editions.household import offers
from determinations.core.editions.public import public_edition
from tests.every_kind.examples import calculated


def charges(offer):
    return [(c.name, c.price, c.circuit, c.block_of) for c in offer.tariff.charges]


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("example", "key", "secret"),
    [
        ("distribution-pricing", "transmission", "prices/0/proposed_price"),
        ("distribution-pricing", "transmission", "prices/1"),
        ("distribution-pricing", "price-list", "customers/0/customer"),
        ("retail-prices", "retail", "tariffs/0/margin"),
    ],
)
def test_a_part_stays_a_part_and_a_bill_is_whole_or_not_offered(example, key, secret, released):
    full = calculated(example).edition
    components = [c.model_copy() for c in full.components if c.kind != "meter-bills"]
    for component in components:
        component.confidential = [secret] if component.key == key else []
        component.released = list(component.record.figures) if released else []
    full = full.model_copy(update={"components": components})
    public = public_edition(full)
    roles = {each.id: each.role for each in decision(full)}
    charged = {each.id: each.role for each in decision(public) if each.price.tariff}
    assert charged and charged.items() <= roles.items()
    whole = {name: charges(offer) for name, offer in offers(full, decision(full)).items()}
    for name, offer in offers(public, decision(public)).items():
        assert charges(offer) == whole.get(name), name
