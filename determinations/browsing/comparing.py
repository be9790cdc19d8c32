"""A version set against the one before it, or against last year's."""

from typing import NamedTuple

from django.http import Http404

from accounts.throttle import throttle
from determinations.browsing import what_if
from determinations.browsing.requested import RequestedVersion
from determinations.core.editions.attribution import Waterfall, attribute
from determinations.core.editions.comparison import Compared, compare
from determinations.core.editions.edition import Edition
from determinations.models import Version
from determinations.publishing.snapshots import published_edition


class Comparison(NamedTuple):
    earlier: Version
    compared: list[Compared]
    # Whether every result is current. Until then no headline is explained.
    ready: bool
    # Labels by KEY/NAME.
    headlines: dict[str, str]
    chosen: str = ""
    waterfall: Waterfall | None = None


def set_against(requested: RequestedVersion, against: str) -> Comparison:
    earlier = requested.version.earlier().get(against)
    if earlier is None:
        raise Http404
    before, after = published_edition(earlier, public=requested.public), requested.edition
    ready = all(component.status == "current" for component in after.components)
    headlines = _headlines(before, after) if ready else {}
    found = Comparison(earlier, compare(before, after), ready, headlines)
    if not headlines:
        return found
    chosen = requested.request.GET.get("figure", "")
    chosen = chosen if chosen in headlines else next(iter(headlines))
    throttle(requested.request, "comparison")
    waterfall = attribute(what_if.scenario(before), after, *chosen.split("/", 1))
    return found._replace(chosen=chosen, waterfall=waterfall)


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
