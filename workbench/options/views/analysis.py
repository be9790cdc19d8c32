"""The tornado chart and goal seek."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Rule, access
from determinations.core.inputs.specs import Number
from determinations.core.inputs.typed_text import BLANK, read_text
from determinations.models import Version
from determinations.pages.views.opening import VersionPage
from marketdata.errors import ReadError
from marketdata.spelling import parse_decimal
from workbench import saving
from workbench.options import scenarios
from workbench.options.goal_seek import Unsolved, seek
from workbench.options.levers import Lever, Watched, figure_choices, numbers_of
from workbench.options.tornado import tornado
from workbench.options.views.common import propose
from workbench.places import Places
from workbench.trial import Trial
from workbench.within import open_unpublished, render_within
from workings import Refusal
from workings.units import plain

DEFAULT_PERCENT = "10"


@access(get=Rule.STAFF)
def drivers(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    requested, query = open_unpublished(request, slug, number), request.GET
    trial, by = Trial(requested.graph), query.get("by", "").strip(" %") or DEFAULT_PERCENT
    context: dict[str, Any] = {"figures": figure_choices(trial), "by": by}
    if "figure" in query:
        try:
            watched, percent = Watched(trial, query["figure"]), parse_decimal(by)
            if not 0 < percent <= 100:
                raise Refusal("Move each input by more than 0%, and at most 100%.")
            found = tornado(watched, percent / 100, query.get("within", ""))
            context |= {"watched": watched, "tornado": found}
        except (Refusal, ReadError) as error:
            context["error"] = str(error)
    return render_within(requested, "options/drivers", **context)


@access(get=Rule.STAFF, post=Rule.STAFF)
def goal_seek(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    """The figure is chosen first, so that only the inputs behind it are offered."""
    requested, query = open_unpublished(request, slug, number), request.GET
    trial = Trial(requested.graph)
    context: dict[str, Any] = {"figures": figure_choices(trial)}
    try:
        if "figure" in query:
            watched = Watched(trial, query["figure"])
            places = {key: Places(requested.graph.components[key]) for key in watched.behind}
            levers = {
                f"{key}/{own.token(lever.name)}": lever
                for key, own in reversed(places.items())
                for lever in numbers_of(own)
            }
            context |= {"watched": watched, "levers": levers}
            if "target" in query:
                if (lever := levers.get(query.get("input", ""))) is None:
                    raise Refusal("Choose the input to change.")
                return _sought(requested, watched, places[lever.key], lever, context)
    except (Refusal, ReadError, Unsolved) as error:
        context["error"] = str(error)
    return render_within(requested, "options/goal_seek", **context)


def _sought(
    requested: VersionPage, watched: Watched, places: Places, lever: Lever, context: dict[str, Any]
) -> HttpResponse:
    request, unit = requested.request, watched.node.unit
    typed = read_text(Number(label="", help="", unit=unit), request.GET["target"])
    if typed is BLANK:
        raise Refusal("Give the target.")
    target = Decimal(typed)
    value, figure = seek(watched, lever, target)
    values, spec = lever.written({lever.name: value}), places.spec(lever.name)
    caution = saving.caution(requested.graph, watched.key, watched.name)
    if "keep" in request.POST and request.POST.get("seen") == plain(value):
        return _kept(requested, places, values, bool(caution))
    inputs = saving.with_values(places.component.inputs, values)

    def step(version: Version) -> list[str]:
        return [*saving.save_inputs(version, request.user, lever.key, inputs), *caution]

    return propose(
        requested,
        step,
        "goal_seek",
        action=f"Set an input of {places.component.title} by goal seek",
        then=requested.version.url("component", watched.key),
        seen=plain(value),
        found={
            "label": lever.label,
            "value": spec.show(values[lever.name]),
            "was": places.shown(lever.name),
            "figure": figure.unit.fitted(target).show(Decimal(figure.value or 0)),
        },
        **context,
    )


def _kept(
    requested: VersionPage, places: Places, values: dict[str, str], secret: bool
) -> HttpResponse:
    request = requested.request
    try:
        with transaction.atomic():
            kept = scenarios.create(requested.version, request.user, request.POST.get("name", ""))
            scenarios.set_values(kept, request.user, places.component, values, from_secrets=secret)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(request.get_full_path())
    messages.success(request, f"This is kept as the scenario {kept.name}.")
    return redirect(requested.version.url("options"))
