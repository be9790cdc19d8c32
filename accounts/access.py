"""Who may use a route. Every route states a rule for each method that it takes."""

from collections.abc import Callable
from enum import Enum
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed

View = Callable[..., HttpResponse]
# What a middleware wraps, and what it returns.
Handler = Callable[[HttpRequest], HttpResponse]


class Rule(Enum):
    # A view open to anyone still shows anonymous readers only what is published.
    ANYONE = "anyone"
    STAFF = "staff"
    APPROVER = "an approver"
    ADMIN = "an admin"

    def admits(self, user: Any) -> bool:
        if self is Rule.ANYONE or not user.is_authenticated:
            return self is Rule.ANYONE
        return self is Rule.STAFF or (user.can_approve if self is Rule.APPROVER else user.is_admin)


def rule_for(rules: dict[str, Rule], method: str) -> Rule | None:
    return rules.get("get" if method == "HEAD" else method.lower())


def access(**rules: Rule) -> Callable[[View], View]:
    """`@access(get=Rule.ANYONE, post=Rule.STAFF)`. Any other method is refused."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            rule = rule_for(rules, request.method)
            if rule is None:
                return HttpResponseNotAllowed([method.upper() for method in rules])
            if rule.admits(request.user):
                return view(request, *args, **kwargs)
            if request.user.is_authenticated:
                raise PermissionDenied(f"Only {rule.value} can do this.")
            return redirect_to_login(request.get_full_path())

        guarded.rules = rules  # type: ignore[attr-defined]
        return guarded

    return decorate
