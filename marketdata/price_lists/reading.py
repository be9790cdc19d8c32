"""A whole price list: which sheets are used, and whether their parts add up."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from marketdata.errors import ReadError
from marketdata.options import Options
from marketdata.price_lists import prices, words
from marketdata.price_lists.grids import MOST_ROWS, Grid
from marketdata.price_lists.layout import ColumnMap, Layout, key_of, lay_out
from marketdata.price_lists.prices import TOTAL, Listed
from marketdata.price_lists.words import PARTS
from marketdata.spelling import quoted
from marketdata.tables import Table

NO_CLASS = "All"
# The one part of a list that publishes only totals.
WHOLE = "Network"
FEWEST_PLACES = 2
Charges = dict[tuple[str, ...], dict[str, Listed]]


class Unsure(ReadError):
    """The layout leaves something open that mapping the columns would settle."""


class PriceList(NamedTuple):
    prices: list[Listed]
    remarks: list[str]


def lay_out_all(grids: Sequence[Grid], mapping: ColumnMap, part: str = "") -> list[Layout]:
    """`part` is what plain prices are taken as, where no sheet says."""
    layouts = [lay_out(grid, mapping) for grid in grids]
    open_ = [each for each in layouts if each.role != "ignore" and not each.mapped]
    known = [each for each in layouts if each.role not in ("", "ignore") and each.find("tariff")]
    if any(not _is_metering(each) or each.mapped for each in known):
        # The other sheets of such a workbook list fees, lights and meters.
        for each in open_:
            if _is_metering(each):
                each.role, each.reason = "ignore", "metering is charged apart"
            elif not each.role or not each.find("tariff"):
                each.role, each.reason = "ignore", "it names no tariff, or no part of a price"
    elif part:
        for each in open_:
            each.role = each.role or part
    return layouts


def _is_metering(layout: Layout) -> bool:
    roles = {layout.role if column.role == "price" else column.role for column in layout.prices}
    return roles == {"metering"}


def read(grids: Sequence[Grid], options: Options, mapping: ColumnMap, part: str = "") -> PriceList:
    layouts = lay_out_all(grids, mapping, part)
    used = [layout for layout in layouts if layout.role != "ignore"]
    if not used:
        reasons = dict.fromkeys(each.reason or "it is mapped as not used" for each in layouts)
        raise Unsure(f"No sheet can be read as a price list: {'; '.join(reasons)}.")
    listed, remarks = list[Listed](), list[str]()
    for layout in used:
        if doubts := layout.doubts():
            raise Unsure(f"{layout.grid.name}: {' '.join(doubts[:4])}")
        found, noted = prices.read(layout, options)
        listed, remarks = listed + found, remarks + noted
    for reason in dict.fromkeys(each.reason for each in layouts if each.reason and each.prices):
        names = [quoted(each.label) for each in layouts if each.reason == reason and each.prices]
        remarks.append(f"Not used, since {reason}: {', '.join(names)}.")
    return _settle(_by_charge(listed), remarks)


def _by_charge(listed: Sequence[Listed]) -> Charges:
    """A sheet with no classes takes each tariff's from the sheets that have them."""
    classes: dict[str, dict[str, str]] = defaultdict(dict)
    for each in (each for each in listed if each.tariff_class):
        classes[key_of(each.tariff)].setdefault(key_of(each.tariff_class), each.tariff_class)
    charges: Charges = defaultdict(dict)
    for each in listed:
        elsewhere = list(classes[key_of(each.tariff)].values())
        name = each.tariff_class or (elsewhere[0] if len(elsewhere) == 1 else NO_CLASS)
        parts = charges[tuple(map(key_of, (name, each.tariff, each.charge)))]
        if first := parts.get(each.part):
            raise Unsure(
                f"{each.where} gives a second {each.part.lower()} price for {each.tariff}, "
                f"{each.charge}. The first is in {first.where}."
            )
        parts[each.part] = each._replace(tariff_class=name)
    return charges


def _settle(charges: Charges, remarks: list[str]) -> PriceList:
    only_totals = all(set(parts) == {TOTAL} for parts in charges.values())
    kept, unpriced = [], []
    for parts in charges.values():
        first = next(iter(parts.values()))
        if any(each.price is None for each in parts.values()):
            unpriced.append(f"{first.tariff}, {first.charge}")
        elif only_totals:
            kept += [first._replace(part=WHOLE)] if first.price or not first.wide else []
        elif any(each.price or not each.wide for each in parts.values()):
            if total := parts.pop(TOTAL, None):
                _check_total(total, list(parts.values()))
            kept += parts.values()
    if unpriced:
        more = f" and {len(unpriced) - 6:,} more" if unpriced[6:] else ""
        remarks.append(f"Left out, with words for a price: {'; '.join(unpriced[:6])}{more}.")
    if not kept:
        raise Unsure("The price list has no prices.")
    return PriceList(kept, remarks)


def _check_total(total: Listed, parts: Sequence[Listed]) -> None:
    """A part that was missed or misread shows here. Each printed figure may be rounded."""
    stated, *amounts = (each.price or Decimal(0) for each in (total, *parts))
    places = max(FEWEST_PLACES, *(-int(a.as_tuple().exponent) for a in (stated, *amounts)))
    rounding = Decimal(len(amounts) + 1).scaleb(-min(places, 6)) / 2
    added = sum(amounts, Decimal(0))
    metering = sum(each.price or 0 for each in parts if each.part == PARTS["metering"])
    if min(abs(added - stated), abs(added - metering - stated)) > rounding:
        raise Unsure(
            f"{total.where} gives {stated} as the total for {total.tariff}, {total.charge}, and "
            f"the parts that were read add up to {added}."
        )


def is_price_list(table: Table) -> bool:
    """Whether a table has a column of tariffs, and prices by part or under units."""
    if len(table) > MOST_ROWS or table.find("quantity", "price", "previous price") is not None:
        return False
    if not {"tariff", "description"} & set(map(words.naming_role, table.header)):
        return False
    return any(words.unit_in(h) or words.part_in(h) not in ("", "total") for h in table.header)
