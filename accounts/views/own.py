"""A member of staff's own password and tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django_otp import user_has_device

from accounts.access import Rule, access
from accounts.forms import TokenForm
from accounts.models import Token


@access(get=Rule.STAFF, post=Rule.STAFF)
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    if form.is_valid():
        form, secret = TokenForm(), Token.issue(request.user, **form.cleaned_data)
    context = {
        "form": form,
        "secret": secret,
        "tokens": request.user.tokens.filter(revoked_at=None).order_by("-id"),
        "two_step": user_has_device(request.user),
    }
    return render(request, "accounts/account.html", context)


@access(post=Rule.STAFF)
def revoke_token(request: HttpRequest, token: int) -> HttpResponse:
    tokens = Token.objects.all() if request.user.is_admin else request.user.tokens.all()
    revoked = get_object_or_404(tokens, pk=token)
    tokens.filter(pk=token, revoked_at=None).update(revoked_at=timezone.now())
    messages.success(request, f"The token {revoked.name} is revoked.")
    return (
        redirect("account") if revoked.user == request.user else redirect("user", revoked.user_id)
    )


@access(get=Rule.STAFF, post=Rule.STAFF)
def change_password(request: HttpRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(
            request, "Your password is changed, and your other sessions are signed out."
        )
        return redirect("account")
    return render(request, "accounts/set_password.html", {"form": form, "validlink": True})
