from html import escape
from typing import Any

from django import template
from django.template.context import Context
from django.utils.safestring import SafeString, mark_safe

from workbench.editor import drafts, outline

register = template.Library()


@register.inclusion_tag("workbench/editor/outline.html", takes_context=True)
def version_outline(context: Context) -> dict[str, Any]:
    requested = context["requested"]
    version, request = requested.version, requested.request
    entries = outline.entries(requested.graph)
    # Doubts take a whole edition to find, and matter only once everything is calculated.
    calculated = all(entry.status == "current" for entry in entries)
    editing = "editing_key" in context
    doubts = len(requested.doubts) if calculated and not editing else None
    drafted = drafts.addresses(version, request.user)
    return {
        "version": version,
        "base": version.get_absolute_url(),
        "entries": entries,
        "step": outline.next_step(version, entries, doubts),
        "drafted": [key for key in requested.graph.order if drafts.address("", key) in drafted],
        "here": request.resolver_match.kwargs.get("key"),
        "address": request.path,
        "editing": editing,
        "csrf_token": context.get("csrf_token"),
    }


@register.filter
def as_content(text: str) -> SafeString:
    """Escaped for the inside of an element, where quotation marks need not be."""
    return mark_safe(escape(text, quote=False))
