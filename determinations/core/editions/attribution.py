"""Why a figure moved: which inputs changed, and what each change does by itself.

The old and new figures' stored formulas are traced back together, across components. Where there is
no formula to follow, as at a solved number or a changed option, the old edition is recalculated.
"""

from collections import defaultdict
from decimal import Decimal, DecimalException
from typing import NamedTuple

from determinations.core.editions.edition import Edition
from determinations.core.editions.located import Located
from determinations.core.editions.scenario import Scenario
from determinations.core.editions.terms import Cause, Overlay, Part, applied
from determinations.core.editions.trials import MOST_CELLS, Trials
from determinations.core.inputs.paths import InputPath
from workings.record import Node, Record

MOST_BARS = 10
# The most causes times operations to evaluate. Any further causes are tried as one group.
MOST_WORK = 300_000
INTERACTION = "Interaction between the changes"

Effects = list[tuple[Cause, Decimal]]


class Waterfall(NamedTuple):
    """The steps add up to the change exactly, because the last is whatever remains."""

    before: Node
    after: Node
    steps: list[tuple[str, Decimal]]


class Movement(NamedTuple):
    before: Located
    after: Located
    effects: Effects

    def label(self, cause: Cause) -> str:
        """A cause's label, naming its component if that is not the figure's own."""
        home = self.after.edition.component(cause.key)
        elsewhere = home is not None and cause.key != self.after.component.key
        return f"{home.title}: {cause.label}" if home and elsewhere else cause.label

    @property
    def waterfall(self) -> Waterfall:
        steps = [(self.label(cause), size) for cause, size in self.effects]
        return Waterfall(self.before.shown, self.after.shown, steps)


def counterpart(before: Record, after: Record, name: str) -> str | None:
    """The earlier headline that stands where this one does, though its year may differ."""
    if (
        name in after.headlines
        and len(before.headlines) == len(after.headlines)
        and name not in before.headlines
    ):
        return before.headlines[after.headlines.index(name)]
    return name if name in before.figures else None


def figure_pair(
    before: Edition, after: Edition, key: str, name: str
) -> tuple[Located, Located] | None:
    """A figure and its counterpart in an earlier edition."""
    old, new = before.component(key), after.component(key)
    if not (old and new and old.record and new.record) or old.kind != new.kind:
        return None
    if name not in new.record.figures or not (earlier := counterpart(old.record, new.record, name)):
        return None
    return (
        Located(before, old, old.record.figures[earlier]),
        Located(after, new, new.record.figures[name]),
    )


def attribute(scenario: Scenario, after: Edition, key: str, name: str) -> Waterfall | None:
    """None where the figure is new, withheld or comes straight from a simulation."""
    pair = figure_pair(scenario.edition, after, key, name)
    found = movement(*pair, scenario) if pair and not pair[1].component.simulated else None
    return found.waterfall if found else None


def movement(before: Located, after: Located, scenario: Scenario | None = None) -> Movement | None:
    """`scenario` is of the earlier edition. None where either figure is withheld."""
    if before.value is None or after.value is None:
        return None
    change, noise = after.value - before.value, _noise(before, after)
    effects = _by_formula(before, after, None)
    if scenario and not all(cause.final for cause, _ in effects):
        trials, complete = Trials(scenario, after.edition), False
        years = [(at.edition.year, at.component.year, at.id) for at in (before, after)]
        if years[0] == years[1]:
            effects, complete = trials.effects(before, after)
        if not complete:
            effects = _by_formula(before, after, trials)
    effects = _largest([effect for effect in effects if abs(effect[1]) > noise])
    if abs(rest := change - sum(size for _, size in effects)) > noise:
        effects.append((Cause(INTERACTION if effects else "Changes to the method"), rest))
    return Movement(before, after, effects)


def _noise(before: Located, after: Located) -> Decimal:
    return Decimal("1e-15") * max(abs(at.value or Decimal(0)) for at in (before, after))


def _by_formula(before: Located, after: Located, trials: Trials | None) -> Effects:
    def refine(old: Located, new: Located) -> Effects:
        if trials is None or old.id != new.id or not new.id.startswith("figure/"):
            return []
        found, complete = trials.effects(old, new)
        found = [effect for effect in found if abs(effect[1]) > _noise(old, new)]
        rest = (new.value or 0) - (old.value or 0) - sum((size for _, size in found), Decimal(0))
        unexplained = Cause(f"{new.node.label}, other changes", new.place[0], old, new)
        return found and [*found, (Cause(INTERACTION) if complete else unexplained, rest)]

    overlay = Overlay(refine)
    try:
        top = overlay.of(before, after)
        groups = _grouped([part for part in overlay.parts if part.cause])
        most = max(MOST_WORK // max(len(overlay.parts), 1), MOST_BARS)
        if groups[most + 1 :]:
            others = [leaf for _, leaves in groups[most:] for leaf in leaves]
            groups[most:] = [(Cause(f"{len(groups) - most:,} other changes"), others)]
        return [
            (_worded(cause), _alone(overlay.parts, leaves, top))
            for cause, leaves in groups
            if cause.label != INTERACTION
        ]
    except (DecimalException, RecursionError):
        whole = Cause(after.node.label, after.place[0], before, after, final=False)
        return [(whole, (after.value or 0) - (before.value or Decimal(0)))]


def _worded(cause: Cause) -> Cause:
    ends = [at.node.kind for at in (cause.before, cause.after) if at]
    if "released" in ends:
        return cause._replace(label=f"{cause.label} (its workings are confidential)", final=False)
    return cause


def _grouped(leaves: list[Part]) -> list[tuple[Cause, list[Part]]]:
    """The leaves of each cause. Many changed cells of one column count as one cause."""
    alone: dict[tuple[str, str], tuple[Cause, list[Part]]] = {}
    for leaf in leaves:
        assert leaf.cause
        alone.setdefault((leaf.cause.key, leaf.cause.label), (leaf.cause, []))[1].append(leaf)
    columns = defaultdict(list)
    for name, (cause, parts) in alone.items():
        columns[cause.key, _column(cause.after) or name[1]].append((cause, parts))
    groups = []
    for (key, label), members in columns.items():
        together = [leaf for _, parts in members for leaf in parts]
        groups += [(Cause(label, key), together)] if members[MOST_CELLS:] else members
    return groups


def _column(at: Located | None) -> str:
    if at is None or at.node.kind != "input":
        return ""
    path = InputPath.parse(at.id.removeprefix("input/"))
    for entry in at.record.inputs:
        if entry.name == path.name and entry.table and path.column in entry.columns:
            return f"{entry.label}: {entry.table.headings[entry.columns.index(path.column)]}"
    return ""


def _alone(parts: list[Part], leaves: list[Part], top: Part) -> Decimal:
    """The effect on `top` of moving just these leaves."""
    moved = {leaf: leaf.now for leaf in leaves}
    for part in parts:
        if part.arguments and any(argument in moved for argument in part.arguments):
            values = [moved.get(argument, argument.was) for argument in part.arguments]
            moved[part] = applied(part.operation, values)
    return moved.get(top, top.was) - top.was


def _largest(effects: Effects) -> Effects:
    ranked = sorted(range(len(effects)), key=lambda index: -abs(effects[index][1]))
    small = [effects[index][1] for index in ranked[MOST_BARS:]]
    if len(small) < 2:
        return effects
    others = Cause(f"{len(small)} smaller changes"), sum(small, Decimal(0))
    return [*(effects[index] for index in sorted(ranked[:MOST_BARS])), others]
