"""What a statement's own pages say of its contract and its later revisions."""

from typing import Any

from django import template

from determinations.browsing.requested import RequestedVersion
from fcas.models import Statement
from fcas.statements import Standing

register = template.Library()


@register.inclusion_tag("fcas/statement_standing.html")
def statement_standing(requested: RequestedVersion) -> dict[str, Any]:
    """Contracts are for staff alone, and the public learns only of published revisions."""
    found = Statement.objects.filter(determination=requested.version.determination_id).first()
    if found is None:
        return {}
    standing = Standing(found)
    later = [s for s in standing.later if s.version.is_published or not requested.public]
    return {
        "standing": None if requested.public else standing,
        "latest": later[-1] if later else None,
    }
