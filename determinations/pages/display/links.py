"""Addresses of numbers and prices, and the numbers as links to their workings."""

from collections.abc import Sequence
from urllib.parse import quote

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from determinations.core.editions.decision import Decided
from determinations.core.editions.located import Located


def workings_url(at: Located, query: str = "", then: Sequence[Located] = ()) -> str:
    """`query` keeps a member of staff in the public edition. `then` is the trail from `at`."""
    base = reverse("workings", args=[at.edition.slug, at.edition.number, at.component.key])
    trail = "".join(f"&then={quote(f'{step.component.key}/{step.id}')}" for step in then)
    return f"{base}?of={quote(at.id)}{trail}{query.replace('?', '&')}"


def price_url(each: Decided, query: str = "") -> str:
    base = reverse("price", args=[each.at.edition.slug, each.at.edition.number])
    return f"{base}?of={quote(each.id)}{query.replace('?', '&')}"


def figure(at: Located | None, query: str = "", url: str = "") -> SafeString:
    if at is None:
        return SafeString()
    node = at.shown
    style = "withheld" if node.withheld else "figure"
    if node.kind == "check" and not node.withheld:
        style = "pass" if node.passed else "fail"
    return format_html(
        '<a class="{}" href="{}">{}</a>', style, url or workings_url(at, query), node.show()
    )
