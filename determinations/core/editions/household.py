"""The tariffs of a public edition that a household can work out its own bill on."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.decision import PRICE, Decided, hides_a_row
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.spread import current_record
from determinations.core.inputs.links import linked_keys
from marketdata.billing import Tariff, tariffs_from
from marketdata.errors import ReadError
from workings.record import CONFIDENTIAL, Ref

Row = dict[str, Any]


class Offer(NamedTuple):
    """A tariff that a household can choose."""

    component: ComponentEdition
    tariff: Tariff
    # Whether the determination says when each of its rates applies, as a meter's bill needs.
    timed: bool

    @property
    def id(self) -> str:
        return f"{self.component.key}/{self.tariff.name}"


def offers(edition: Edition, decided: list[Decided]) -> dict[str, Offer]:
    """By KEY/NAME. A tariff is left out if any of it is withheld, or cannot be billed."""
    offering = [c for c in edition.components if "tariffs" in current_record(c).offers]
    covered = {key for c in offering for key in (c.key, *linked_keys(c.inputs))}
    found = [offer for c in offering for offer in _tariffs(c, _offered(c), with_times=True)]
    for component in edition.components:
        if component.key not in covered and _is_plain(component) and not hides_a_row(component):
            found += _tariffs(component, _declared(component, decided), with_times=False)
    return {offer.id: offer for offer in found}


def _is_plain(component: ComponentEdition) -> bool:
    """Whether its prices alone make a tariff. Kinds that offer tariffs add blocks and circuits."""
    return component.kind in KINDS and "tariffs" not in KINDS[component.kind].outputs


def _offered(component: ComponentEdition) -> Iterator[Row]:
    record = current_record(component)
    for row in record.offers["tariffs"]:
        yield {
            column: (record.nodes[cell.node].value or CONFIDENTIAL)
            if isinstance(cell, Ref)
            else cell
            for column, cell in row.items()
        }


def _declared(component: ComponentEdition, decided: list[Decided]) -> Iterator[Row]:
    gst = current_record(component).nodes.get("input/gst")
    for each in decided:
        if each.at.component is component and each.role == PRICE and each.price.tariff:
            yield {
                "tariff": each.price.tariff,
                "charge": each.price.label,
                "unit": each.at.shown.unit.symbol,
                "price": each.at.node.value or CONFIDENTIAL,
                "previous_price": each.before and each.before.node.value,
                "gst": gst and (gst.value or CONFIDENTIAL),
            }


def _tariffs(
    component: ComponentEdition, rows: Iterator[Row], *, with_times: bool
) -> Iterator[Offer]:
    by_name = defaultdict(list)
    for row in rows:
        by_name[row["tariff"]].append(row)
    for name, own in by_name.items():
        if not any(CONFIDENTIAL in row.values() for row in own):
            with suppress(ReadError):
                tariff = tariffs_from(own)[name]
                if tariff.periods:
                    yield Offer(component, tariff, with_times or len(tariff.asked) == 1)


def year_before(tariff: Tariff, published: Tariff | None) -> Tariff | None:
    """Last year's tariff: the published one if it has the same periods, or else this year's at
    its previous prices.
    """

    def asked(each: Tariff) -> set[str]:
        return {charge.name for charge in each.asked}

    if published and asked(published) == asked(tariff):
        return published
    # A tariff that is new has previous prices of nothing.
    known = tariff.has_previous and any(charge.previous_price for charge in tariff.charges)
    return tariff.last_year() if known else None
