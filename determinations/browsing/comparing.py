"""A version set against the one before it, or against last year's."""

from typing import NamedTuple

from django.http import Http404

from accounts.throttle import throttle
from determinations.browsing import what_if
from determinations.browsing.requested import RequestedVersion
from determinations.core.editions.attribution import Movement, Waterfall, figure_pair, movement
from determinations.core.editions.comparison import Compared, compare
from determinations.core.editions.decision import decision, leading
from determinations.core.editions.edition import Edition
from determinations.core.editions.located import Located
from determinations.models import Version
from determinations.publishing.snapshots import published_edition


class Comparison(NamedTuple):
    earlier: Version
    before: Edition
    compared: list[Compared]
    # Whether every result is current. Until then no headline is explained.
    ready: bool
    # The headlines and the prices: labels by KEY/NAME.
    headlines: dict[str, str]
    chosen: str = ""
    movement: Movement | None = None

    @property
    def waterfall(self) -> Waterfall | None:
        return self.movement.waterfall if self.movement else None


def set_against(requested: RequestedVersion, against: str, *, by_price: bool = False) -> Comparison:
    """Unless a figure is asked for, it explains a headline, or with `by_price` a leading price."""
    earlier = requested.version.earlier().get(against)
    if earlier is None:
        raise Http404
    throttle(requested.request, "comparison")
    before, after = published_edition(earlier, public=requested.public), requested.edition
    ready = all(component.status == "current" for component in after.components)
    decided, was = decision(after), {each.id: each.at for each in decision(before)}
    prices = {e.id: e for e in decided if e.id in was and not e.at.node.withheld}
    labels = _headlines(before, after) | {name: each.title for name, each in prices.items()}
    found = Comparison(earlier, before, compare(before, after), ready, labels if ready else {})
    if not found.headlines:
        return found
    moved = [each for name, each in prices.items() if each.at.value != was[name].value]
    usual = [each.id for each in leading(moved)] if by_price else []
    chosen = requested.request.GET.get("figure", "")
    chosen = chosen if chosen in labels else [*usual, *labels][0]
    if chosen in prices:
        return found._replace(
            chosen=chosen, movement=why(requested, was[chosen], prices[chosen].at)
        )
    pair = figure_pair(before, after, *chosen.split("/", 1))
    return found._replace(chosen=chosen, movement=why(requested, *pair) if pair else None)


def why(requested: RequestedVersion, before: Located, after: Located) -> Movement | None:
    if before.edition is after.edition:
        return movement(before, after)
    bounded = None if requested.staff else requested.request
    return movement(before, after, what_if.scenario(before.edition, bounded))


def _headlines(before: Edition, after: Edition) -> dict[str, str]:
    """Those that moved come first, and of those the one furthest downstream."""
    found = []
    for component in reversed(after.components):
        old = before.component(component.key)
        was = {node.value for _, node in old.headlines()} if old else set()
        for name, node in component.headlines():
            if was and not node.withheld and not component.simulated:
                found.append(
                    (
                        node.value in was,
                        f"{component.key}/{name}",
                        f"{component.title}: {node.label}",
                    )
                )
    return {name: label for _, name, label in sorted(found, key=lambda item: item[0])}
