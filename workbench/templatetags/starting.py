from django import template
from django.db.models import QuerySet

from workbench.models import StartingPoint

register = template.Library()


@register.simple_tag
def own_starting_points(*, whole: bool) -> QuerySet:
    return StartingPoint.objects.filter(whole=whole).defer("file").order_by("name")
