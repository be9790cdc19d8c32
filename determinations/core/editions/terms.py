"""An old and a new figure's formulas merged into one, whose every leaf has both values.

Nothing is calculated afresh, so this works across years, corrections and confidential inputs.
With every leaf at its earlier value it gives the earlier figure, and likewise for the later.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from determinations.core.editions.located import Located
from workings.operations import Value, evaluate
from workings.record import Formula, used_nodes
from workings.reevaluation import value_of

ZERO, ONE = Decimal(0), Decimal(1)
YEAR = re.compile(r"\b(?:19|20)\d\d(?:-\d\d)?\b")
# The parts of a label that differ from year to year, and are ignored when terms are paired.
DATING = re.compile(rf"{YEAR.pattern}|\b(previous|proposed|before|after|last year('s)?)\b|\W", re.I)
ROUNDINGS = {"round", "round_up", "round_down"}
# How many named steps deep to look for last year's figure within this year's formula.
DEEPEST_RECURRENCE = 3


class Family(NamedTuple):
    """Operations that combine terms in any order, and those that take their second term away."""

    joining: set[str]
    inverting: set[str]
    pooled: str
    neutral: Decimal


SUM = Family({"add", "plus", "total", "net"}, {"subtract", "minus"}, "total", ZERO)
PRODUCT = Family({"multiply", "product"}, {"divide"}, "product", ONE)


class Cause(NamedTuple):
    label: str
    # The key of the component that it is in, unless it is in none.
    key: str = ""
    before: Located | None = None
    after: Located | None = None
    # It is an input, or a term of a new year's formula, so no deeper cause could be named.
    final: bool = True


@dataclass(eq=False)
class Part:
    """A node of the merged formula: an operation, or a leaf with the cause of its change."""

    was: Decimal
    now: Decimal
    operation: str = ""
    arguments: list["Part"] = field(default_factory=list)
    cause: Cause | None = None


class Term(NamedTuple):
    """A stored formula, or a piece of one."""

    # The named number whose formula this is in.
    owner: Located
    formula: Formula

    @property
    def value(self) -> Value:
        return value_of(self.formula, self.owner.record.nodes)

    @property
    def operation(self) -> str:
        return "" if isinstance(self.formula, str) else str(self.formula[0])

    @property
    def arguments(self) -> list["Term"]:
        named = self.operation in ("", "constant")
        return [] if named else [Term(self.owner, each) for each in self.formula[1:]]

    def named(self) -> list[Located]:
        return [*map(self.owner.beside, dict.fromkeys(used_nodes(self.formula)))]

    def flattened(self, family: Family, direct: bool = True) -> Iterator[tuple[bool, "Term"]]:
        """Each term, and whether it is added or multiplied rather than taken away."""
        if self.operation not in family.joining | family.inverting:
            yield direct, self
            return
        for index, argument in enumerate(self.arguments):
            inverted = index > 0 and self.operation in family.inverting
            yield from argument.flattened(family, direct != inverted)


# Splits the change in a number that has no formula to follow, if it can.
Refine = Callable[[Located, Located], list[tuple[Cause, Decimal]]]


@dataclass
class Overlay:
    """Builds the merged formula. `parts` lists its nodes, each after those that it uses."""

    refine: Refine
    parts: list[Part] = field(default_factory=list)
    _made: dict[tuple[str, ...], Part] = field(default_factory=dict)

    def of(self, before: Located, after: Located) -> Part:
        was, now = before.value or ZERO, after.value or ZERO
        if was == now:
            return Part(was, now)
        old, new = before.root(), after.root()
        if _is_history(old, new):
            return self._leaf(was, now, Cause(after.node.label, after.place[0], before, after))
        if (pair := (*old.place, *new.place)) not in self._made:
            self._made[pair] = self._follow(old, new, was, now)
        return self._made[pair]

    def _follow(self, old: Located, new: Located, was: Decimal, now: Decimal) -> Part:
        earlier, later = Term(old, old.node.formula), Term(new, new.node.formula)
        if later.formula and old.node.label != new.node.label and (grown := self._grow(old, later)):
            return grown
        if earlier.formula and later.formula:
            return self._pair(earlier, later)
        return self._whole(old, new, was, now)

    def _whole(self, old: Located, new: Located, was: Decimal, now: Decimal) -> Part:
        """A change that is put down to a named number, and to nothing within its formula."""
        same = old.node.label == new.node.label
        final = not same or old.node.kind == new.node.kind == "input"
        if not final and (was, now) == (old.value, new.value) and (split := self.refine(old, new)):
            leaves = [self._leaf(ZERO, size, cause) for cause, size in split]
            return self._apply("total", [Part(was, was), *leaves])
        return self._leaf(was, now, Cause(new.node.label, new.place[0], old, new, final))

    def _pair(self, old: Term, new: Term) -> Part:
        was, now = old.value, new.value
        assert isinstance(was, Decimal) and isinstance(now, Decimal)
        if was == now:
            return Part(was, now)
        if isinstance(old.formula, str) and isinstance(new.formula, str):
            return self.of(old.owner.beside(old.formula), new.owner.beside(new.formula))
        found = None
        if not any(isinstance(each.value, tuple) for each in (*old.arguments, *new.arguments)):
            found = self._within(old, new, was, now)
        return found or self._whole(old.owner, new.owner, was, now)

    def _within(self, old: Term, new: Term, was: Decimal, now: Decimal) -> Part | None:
        earlier, later = old.arguments, new.arguments
        if old.operation in ROUNDINGS and new.operation in ROUNDINGS:
            return self._rounded(self._pair(earlier[0], later[0]), was, now)
        for family in (SUM, PRODUCT):
            operations = family.joining | family.inverting
            if {old.operation, new.operation} - {""} <= operations:
                return self._matched(family, old, new)
        if old.operation != new.operation or len(earlier) != len(later) or not later:
            return None
        if new.operation == "when":
            # Another year's condition is about another thing, as a true-up's is.
            alike = old.owner.node.label == new.owner.node.label
            taken = 1 if later[0].value else 2
            same_way = bool(earlier[0].value) == bool(later[0].value)
            return self._pair(earlier[taken], later[taken]) if alike and same_way else None
        return self._apply(new.operation, [*map(self._pair, earlier, later)])

    def _matched(self, family: Family, old: Term, new: Term) -> Part | None:
        sides = [list(term.flattened(family)) for term in (old, new)]
        if any(isinstance(term.value, tuple) for side in sides for _, term in side):
            return None
        pairs, gone, come = _match(sides[0], sides[1], family)
        # A factor that comes or goes may be of any size, so has no effect of its own to speak of.
        if family is PRODUCT and (gone or any(not 0 < _number(t) < 2 for _, t in come)):
            return None
        terms = [(direct, self._pair(earlier, later)) for direct, earlier, later in pairs]
        terms += [(d, self._leaf(_number(t), family.neutral, _cause(t, True))) for d, t in gone]
        final = old.owner.node.label != new.owner.node.label
        for direct, term in come:
            cause = _cause(term)._replace(final=final)
            terms.append((direct, self._leaf(family.neutral, _number(term), cause)))
        return self._combined(family, terms)

    def _grow(self, old: Located, term: Term, depth: int = 0) -> Part | None:
        """A figure built on the year before's moves by each other term of its formula."""
        if isinstance(term.formula, str):
            at = term.owner.beside(term.formula)
            if (at.place[0], at.node.label) == (old.place[0], old.node.label):
                return None if at.value is None else self.of(old, at)
            deeper = at.node.formula and depth < DEEPEST_RECURRENCE and at.value is not None
            return self._grow(old, Term(at, at.node.formula), depth + 1) if deeper else None
        if term.operation in ROUNDINGS and (inner := self._grow(old, term.arguments[0], depth)):
            return self._rounded(inner, inner.was, _number(term))
        for family in (SUM, PRODUCT):
            terms = list(term.flattened(family))
            if term.operation not in family.joining | family.inverting or any(
                isinstance(each.value, tuple) for _, each in terms
            ):
                continue
            for direct, carrier in terms:
                if direct and (base := self._grow(old, carrier, depth)):
                    others = [
                        (d, self._leaf(family.neutral, _number(t), _cause(t, without=old)))
                        for d, t in terms
                        if t is not carrier
                    ]
                    return self._combined(family, [(True, base), *others])
        return None

    def _rounded(self, inner: Part, was: Decimal, now: Decimal) -> Part:
        rounding = self._leaf(was - inner.was, now - inner.now, Cause("Rounding"))
        return self._apply("add", [inner, rounding])

    def _combined(self, family: Family, terms: list[tuple[bool, Part]]) -> Part:
        kept, taken = (
            self._apply(
                family.pooled,
                [Part(family.neutral, family.neutral), *(p for d, p in terms if d == direct)],
            )
            for direct in (True, False)
        )
        return self._apply("subtract" if family is SUM else "divide", [kept, taken])

    def _leaf(self, was: Decimal, now: Decimal, cause: Cause) -> Part:
        if was == now:
            return Part(was, now)
        self.parts.append(Part(was, now, cause=cause))
        return self.parts[-1]

    def _apply(self, operation: str, arguments: list[Part]) -> Part:
        was, now = ([getattr(part, side) for part in arguments] for side in ("was", "now"))
        self.parts.append(
            Part(applied(operation, was), applied(operation, now), operation, arguments)
        )
        return self.parts[-1]


def applied(operation: str, values: list[Decimal]) -> Decimal:
    value = evaluate(operation, values)
    assert isinstance(value, Decimal)
    return value


def _number(term: Term) -> Decimal:
    value = term.value
    assert isinstance(value, Decimal)
    return value


def _is_history(old: Located, new: Located) -> bool:
    """Whether these are two past years' figures, whose own causes explain nothing of this year."""
    decided = new.component.year or new.edition.year
    year = new.node.scope.year or max(YEAR.findall(new.node.label), default="")
    return old.node.label != new.node.label and bool(new.node.formula) and "" < year < decided


def _cause(term: Term, gone: bool = False, *, without: Located | None = None) -> Cause:
    """For a term that only one of the two formulas has."""
    named = [at for at in term.named() if not without or at.node.label != without.node.label]
    if not named:
        return Cause(f"The formula of {term.owner.node.label}", term.owner.place[0], final=False)
    first = named[0].root()
    label = " and ".join(at.root().node.label for at in named[:2])
    if gone:
        return Cause(f"{label} (no longer there)", first.place[0], before=first, final=False)
    return Cause(label, first.place[0], after=first)


Signed = tuple[bool, Term]


def _match(
    old: list[Signed], new: list[Signed], family: Family
) -> tuple[list[tuple[bool, Term, Term]], list[Signed], list[Signed]]:
    """The pairs, the terms that went and those that came.

    Terms pair by their labels, then by their labels without years, and failing that by position.
    """
    pairs: list[tuple[bool, Term, Term]] = []
    for plain in (str, lambda label: DATING.sub("", label).casefold(), None):
        if plain is None and (len(old) != len(new) or (family is SUM and pairs)):
            break
        waiting = defaultdict(list)
        for direct, term in reversed(old):
            waiting[direct, _signature(term, plain)].append(term)
        unmatched = []
        for direct, term in new:
            if alike := waiting[direct, _signature(term, plain)]:
                pairs.append((direct, alike.pop(), term))
            else:
                unmatched.append((direct, term))
        old = [(key[0], term) for key, terms in waiting.items() for term in reversed(terms)]
        new = unmatched
    return pairs, old, new


def _signature(term: Term, plain: Callable[[str], str] | None) -> tuple[str, ...]:
    return tuple(plain(at.node.label) for at in term.named()) if plain else ()
