"""Comments, work in hand and restoring, for pages whose views lie below the workbench."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.db.models import QuerySet

from determinations.models import Change
from workbench.desk import threads
from workbench.desk.in_hand import work_in_hand
from workbench.models import Checkpoint

register = template.Library()


def _open(context: template.Context) -> QuerySet:
    """None in the public edition, whoever is reading it."""
    found = threads.open_threads(context["version"])
    return found.none() if context["requested"].public else found


def _listed(context: template.Context, found: QuerySet) -> dict[str, Any]:
    shared = {name: context[name] for name in ("request", "version", "base")}
    return shared | {"open": threads.locate(context["version"], found)}


@register.inclusion_tag("workbench/desk/open.html", takes_context=True)
def open_comments(context: template.Context, key: str) -> dict[str, Any]:
    """Those on one component, or with "" on the version as a whole. They hold forms."""
    return _listed(context, _open(context).filter(key=key))


@register.inclusion_tag("workbench/desk/in_review.html", takes_context=True)
def every_open_comment(context: template.Context) -> dict[str, Any]:
    return _listed(context, _open(context))


@register.inclusion_tag("workbench/desk/link.html", takes_context=True)
def comments_link(context: template.Context) -> dict[str, Any]:
    return {"base": context["base"], "count": _open(context).count()}


@register.simple_tag(takes_context=True)
def my_work(context: template.Context) -> dict[str, Any]:
    return work_in_hand(context["user"], context["waiting"])


@register.simple_tag(takes_context=True)
def with_restoring(context: template.Context, page: Iterable[Change]) -> list[Change]:
    """A page of the change log, each entry saying whether it `can_undo` or `can_restore`."""
    version, entries = context["version"], list(page)
    if version.is_published or version.determination.frozen:
        return entries
    kept = Checkpoint.objects.filter(change__version=version).order_by("change")
    ids = list(kept.values_list("change", flat=True))
    for entry in entries:
        entry.can_restore = entry.pk in ids[:-1]
        entry.can_undo = entry.pk in ids[1:] and bool(entry.details)
    return entries
