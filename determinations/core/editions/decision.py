"""What an edition decides: its prices and typical bills, and what each was a year before."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from determinations.core.calculating.kinds import KINDS
from determinations.core.calculating.prices import Declaration, Price, headlines
from determinations.core.editions.comparison import signed
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.located import Located
from determinations.core.editions.spread import Place, current_record
from determinations.core.inputs.links import linked_keys, output_name
from determinations.core.inputs.model import specs_of
from marketdata.years import Year
from workings.record import CONFIDENTIAL, Record, used_nodes
from workings.units import Unit

BILL, PRICE, PART, RESULT = "bill", "price", "part", "result"


@dataclass(frozen=True, eq=False)
class Decided:
    """One price or bill, with where its value stands and what it was a year before."""

    price: Price
    at: Located
    # A part is a price that another is built on. A result is the headline of a kind that
    # declares no prices.
    role: str
    before: Located | None = None
    with_gst: Located | None = None

    @property
    def id(self) -> str:
        return f"{self.at.component.key}/{self.price.name}"

    @property
    def year(self) -> str:
        return self.at.component.year or self.at.edition.year

    @property
    def group(self) -> str:
        return self.price.tariff or self.at.component.title

    @property
    def title(self) -> str:
        """A name that can stand alone."""
        label, group = self.price.label, self.group
        if self.role == BILL or group.casefold() in label.casefold():
            return label
        if not self.price.tariff and label.casefold() in group.casefold():
            return group
        if self.role == PART and self.price.tariff:
            return f"{self.at.component.title}: {group}: {label}"
        return f"{group}: {label}"

    @property
    def basis(self) -> str:
        """Such as “a year, with GST”."""
        dollars = self.at.record.scope_of(self.at.node).dollars
        real = f"in {dollars} dollars" if dollars.startswith("real") else ""
        return ", ".join(filter(None, ["a year" * (self.role == BILL), self.price.basis, real]))

    @property
    def rank(self) -> int:
        """Bills come first, then tariffs, other rates, other prices, and other results."""
        if self.role in (PRICE, PART):
            return 1 if self.price.tariff else 2 if "/" in self.at.shown.unit.symbol else 3
        return 0 if self.role == BILL else 4

    @property
    def difference(self) -> Decimal | None:
        was = self.before.value if self.before else None
        return None if was is None or self.at.value is None else self.at.value - was

    @property
    def change(self) -> str:
        """Such as +$12.30, or nothing where there is no earlier figure."""
        if self.difference is None:
            return ""
        return signed(self.at.shown, self.difference) if self.difference else "No change"

    @property
    def rise(self) -> str:
        """The change as a percentage, where that means something."""
        was = self.before.value if self.before else None
        if not (was and was > 0 and self.difference) or self.at.node.unit.is_percent:
            return ""
        share = self.difference / was
        text = Unit("%", 1 if abs(share) >= Decimal("0.001") else 2).show(abs(share))
        return f"{'+' if share > 0 else '−'}{text}"


class Period(NamedTuple):
    """The first and last days on which prices apply. Either may not be stated."""

    first: date | None
    last: date | None

    def __str__(self) -> str:
        first, last = (day and f"{day.day} {day:%B %Y}" for day in self)
        return f"from {first} to {last}" if last else f"from {first}" if first else ""


def period_of(edition: Edition, year: str = "") -> Period:
    years = {component.year for component in edition.components} - {""}
    decided = Year(year or edition.year or (years.pop() if len(years) == 1 else ""))
    if not decided:
        return Period(edition.effective_from, None)
    start = date(decided.start, 7 if decided.is_financial else 1, 1)
    last = start.replace(year=start.year + 1) - timedelta(days=1)
    stated = edition.effective_from if edition.year in ("", decided) else None
    first = stated or start
    return Period(first, last if first <= last else None)


def starts_outside_its_year(edition: Edition) -> bool:
    first, last = period_of(edition.model_copy(update={"effective_from": None}))
    day = edition.effective_from
    return bool(edition.year and day and first and last and not first <= day <= last)


def applying(edition: Edition, period: Period, subject: str = "This decision") -> str:
    """A sentence on when it applies, which never passes a draft off as settled."""
    if edition.withdrawal or not period.first:
        return ""
    if edition.stage == "draft" or edition.published_at is None:
        return f"{subject} is not final. If it is confirmed, it will apply {period}."
    return f"{subject} applies {period}."


def decision(edition: Edition, last_year: Edition | None = None) -> list[Decided]:
    """In the order of the components. `last_year` is what was published for the year before."""
    found = _with_parts_marked(list(_declared(edition)))
    published = {each.id: each for each in _declared(last_year)} if last_year else {}
    return [_set_against(each, published.get(each.id)) for each in found]


def in_reading_order(decided: list[Decided]) -> list[Decided]:
    """What a table lists beneath the leading figures. Parts are left out.

    A tariff is listed whole, even if one of its charges leads.
    """
    first = leading(decided)
    whole = sorted((each for each in decided if each.role != PART), key=lambda each: each.rank)
    return [each for each in whole if each not in first or each.price.tariff]


def leading(decided: list[Decided]) -> list[Decided]:
    """The few figures that stand for the whole: bills, else tariffs, else any other price."""
    shown = [each for each in decided if each.role != PART and not each.at.node.withheld]
    best = min((each.rank for each in shown), default=0)
    return [each for each in shown if each.rank == best][:3]


def measured_against(decided: list[Decided]) -> str:
    """Where the figures for the year before come from, or nothing if there are none."""
    compared = [(each, each.before.edition) for each in decided if each.before]
    others = [each for each, source in compared if source is each.at.edition]
    published = next((source for each, source in compared if source is not each.at.edition), None)
    stated = "the previous prices that this version states"
    if published is None:
        return f"Changes are measured against {stated}." if others else ""
    name = f"{published.title}, version {published.number} ({published.standing.lower()})"
    exceptions = {
        "typical bills": any(each.role == BILL for each in others),
        "figures that it does not give": any(each.role != BILL for each in others),
    }
    named = " and ".join(words for words, applies in exceptions.items() if applies)
    but = f" For {named}, they are measured against {stated}." if named else ""
    return f"Changes are measured against {name}.{but}"


def _set_against(each: Decided, published: Decided | None) -> Decided:
    """Prefer last year's published figure to the previous one that the component states.

    A bill keeps its own, since both years' bills must be for the same use.
    """
    if published is None or published.at.value is None or (each.role == BILL and each.before):
        return each
    terms = {(one.at.shown.unit.symbol, one.basis) for one in (each, published)}
    return replace(each, before=published.at) if len(terms) == 1 else each


def _declared(edition: Edition) -> Iterator[Decided]:
    linked = {key for component in edition.components for key in linked_keys(component.inputs)}
    for component in edition.components:
        year = component.year or edition.year
        if component.key in linked and year < edition.year:
            continue
        kind = KINDS.get(component.kind)
        found = list(_read(edition, component, kind.prices if kind else (), PRICE))
        if not found and component.key not in linked:
            found = list(_read(edition, component, [headlines, _first_figure], RESULT))
        yield from found


def _first_figure(record: Record, year: str) -> Iterator[Price]:
    for name in [] if record.headlines else list(record.figures)[:1]:
        yield Price(name, record.figure(name).label, record.figures[name])


def _read(
    edition: Edition, component: ComponentEdition, declarations: Sequence[Declaration], role: str
) -> Iterator[Decided]:
    record, seen = current_record(component), set()
    for declaration in declarations:
        for price in declaration(record, component.year or edition.year):
            at, before, taxed = (
                Located(edition, component, node, price.unit) if node in record.nodes else None
                for node in (price.node, price.previous, price.with_gst)
            )
            if at and at.node.values is None and price.name not in seen:
                seen.add(price.name)
                yield Decided(price, at, BILL if price.bill else role, before, taxed)


def _with_parts_marked(found: list[Decided]) -> list[Decided]:
    """A price is a part if one in another component rests on it. So is a bill on parts alone."""
    behind: set[tuple[str, str]] = set()
    whole: set[str] = set()
    if found:
        charges = {each.at.place for each in found if each.price.tariff}
        behind.update(_behind_the_withheld(found[0].at.edition, charges))
    for key in dict.fromkeys(each.at.component.key for each in found):
        own = [each.at for each in found if each.at.component.key == key and each.role != RESULT]
        behind |= {place for place in _behind(own) if place[0] != key}
    for each in found:
        if each.role == PRICE and each.at.place not in behind:
            whole.add(each.at.component.key)
    partly = {each.at.component.key for each in found if each.at.place in behind} - whole
    return [
        replace(each, role=PART)
        if each.at.place in behind or each.at.component.key in partly
        else each
        for each in found
    ]


def _behind_the_withheld(edition: Edition, charges: set[Place]) -> Iterator[Place]:
    """A price whose workings are confidential is taken to rest on every charge that is linked in.

    Where rows are hidden their links are too, so it could be any charge of a component behind.
    """
    for component in edition.components:
        if component.restricted and component.kind in KINDS and KINDS[component.kind].prices:
            nodes = current_record(component).nodes
            linked = _behind([Located(edition, component, n) for n in nodes if nodes[n].link])
            keys = set(_may_link_to(edition, component)) if hides_a_row(component) else set()
            others = (place for place in charges if place[0] != component.key)
            yield from (place for place in others if place in linked or place[0] in keys)


def _may_link_to(edition: Edition, component: ComponentEdition) -> Iterator[str]:
    yield from linked_keys(component.inputs)
    others = [c for c in edition.components if c.kind != component.kind and c.kind in KINDS]
    for name, spec in specs_of(KINDS[component.kind].inputs).items():
        if component.inputs.get(name) == CONFIDENTIAL and (wanted := getattr(spec, "takes", None)):
            yield from (c.key for c in others if output_name(c.kind, wanted))


def hides_a_row(component: ComponentEdition) -> bool:
    """A charge whose name is confidential would be missing from its tariff unnoticed."""
    return any(
        entry.cell == CONFIDENTIAL
        or (entry.table and any(CONFIDENTIAL in r for r in entry.table.rows))
        for entry in current_record(component).inputs
    )


def _behind(starts: list[Located]) -> set[tuple[str, str]]:
    """These numbers and every number that they rest on, across links."""
    records = {c.key: current_record(c) for c in starts[0].edition.components} if starts else {}
    waiting, seen = [start.place for start in starts], set()
    while waiting:
        key, name = place = waiting.pop()
        node = records[key].nodes.get(name) if key in records else None
        if node and place not in seen:
            seen.add(place)
            waiting += [node.link] if node.link else []
            waiting += [(key, term) for term in used_nodes(node.formula)]
    return seen
