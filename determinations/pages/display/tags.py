import re

from django import template
from django.conf import settings
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

from determinations.core.editions.passages import asked
from determinations.exports.prose import as_html
from determinations.exports.publisher import Publisher

register = template.Library()


@register.filter
def markdown(text: str) -> SafeString:
    return mark_safe(as_html(text))


@register.simple_tag
def publisher() -> Publisher:
    """A tag, since the page for a server error is rendered with no context."""
    return settings.PUBLISHER


@register.filter
def around(text: str, query: str) -> SafeString:
    """The part of a passage that a search found, with its words marked."""
    stems = [re.escape(word[: max(len(word) - 2, 4)]) for word in asked(query, 10)]
    found = re.compile(rf"\b((?:{'|'.join(stems) or '$^'})\w*)", re.IGNORECASE)
    first = match.start() if (match := found.search(text)) else 0
    start = text.rfind(" ", 0, first - 60) + 1 if first > 80 else 0
    part = "…" * (start > 0) + Truncator(text[start:]).chars(240)
    pieces = enumerate(map(escape, found.split(part)))
    return mark_safe("".join(f"<mark>{piece}</mark>" if n % 2 else piece for n, piece in pieces))


@register.filter
def years_unbroken(title: str) -> SafeString:
    """So that a line does not end in the middle of 2026-27."""
    return mark_safe(
        re.sub(r"\b\d{4}-\d\d\b", r'<span class="unbroken">\g<0></span>', escape(title))
    )
