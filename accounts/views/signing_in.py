"""Signing in, the second step, and forgotten passwords."""

from base64 import b32encode

import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django_otp import login as verify
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.access import Rule, access
from accounts.forms import CodeForm
from accounts.passwords import LINKS, ResetView
from accounts.throttle import throttle

anyone = access(get=Rule.ANYONE, post=Rule.ANYONE)

sign_in = anyone(auth.LoginView.as_view(template_name="accounts/sign_in.html"))
sign_out = access(post=Rule.ANYONE)(auth.LogoutView.as_view())


@access(get=Rule.STAFF, post=Rule.STAFF)
@transaction.atomic
def two_step(request: HttpRequest) -> HttpResponse:
    """Ask for a code, first setting an authenticator up if there is none."""
    devices = TOTPDevice.objects.select_for_update().filter(user=request.user)
    device = devices.order_by("-confirmed").first() or devices.create(
        user=request.user, confirmed=False
    )
    form = CodeForm(device, request.POST if request.method == "POST" else None)
    if form.is_valid():
        if not device.confirmed:
            device.confirmed = True
            device.save()
            messages.success(request, "Two-step sign-in is on.")
        verify(request, device)
        target = request.GET.get("next", "")
        return redirect(
            target
            if target.startswith("/") and url_has_allowed_host_and_scheme(target, None)
            else "home"
        )
    context: dict[str, object] = {"form": form}
    if not device.confirmed:
        picture = segno.make(device.config_url).svg_data_uri(scale=4, light="white")
        context |= {"picture": picture, "secret": b32encode(device.bin_key).decode()}
    return render(request, "accounts/two_step.html", context)


@anyone
def forgot_password(request: HttpRequest) -> HttpResponse:
    if not settings.CAN_SEND_EMAIL:
        return render(request, "accounts/forgot.html")
    if request.method == "POST":
        throttle(request, "password-reset")
    return ResetView.as_view(success_url=f"{request.path}?sent")(request)


set_password = anyone(
    auth.PasswordResetConfirmView.as_view(
        template_name="accounts/set_password.html",
        token_generator=LINKS,
        success_url=reverse_lazy("sign-in"),
    )
)
