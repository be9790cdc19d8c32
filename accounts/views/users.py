"""Admins' pages for managing staff."""

import logging

from axes.utils import reset as unlock
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.views.decorators.cache import never_cache
from django_otp import user_has_device

from accounts.access import Rule, access
from accounts.forms import UserForm
from accounts.models import User
from accounts.passwords import LINKS

logger = logging.getLogger(__name__)


@access(get=Rule.ADMIN, post=Rule.ADMIN)
@never_cache
def index(request: HttpRequest) -> HttpResponse:
    form = UserForm(request.user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        form.instance.set_unusable_password()
        return _password_link(request, form.save())
    page = Paginator(User.objects.order_by("-is_active", "username"), 50).get_page(
        request.GET.get("page")
    )
    return render(request, "accounts/users.html", {"page": page, "form": form})


@access(get=Rule.ADMIN, post=Rule.ADMIN)
@never_cache
def detail(request: HttpRequest, user: int) -> HttpResponse:
    member, action = get_object_or_404(User, pk=user), request.POST.get("action")
    form = UserForm(request.user, request.POST if action == "save" else None, instance=member)
    if action == "password":
        return _password_link(request, member)
    if action == "unlock":
        unlock(username=member.username)
    elif action == "two-step":
        member.totpdevice_set.all().delete()
    elif form.is_valid():
        form.save()
    else:
        tokens = member.tokens.filter(revoked_at=None).order_by("-id")
        context = {
            "member": member,
            "form": form,
            "tokens": tokens,
            "two_step": user_has_device(member),
        }
        return render(request, "accounts/user.html", context)
    logger.info("%s changed the account %s: %s", request.user, member, action)
    messages.success(request, "That is done.")
    return redirect("user", member.pk)


def _password_link(request: HttpRequest, member: User) -> HttpResponse:
    logger.info("%s made a password link for %s", request.user, member)
    arguments = [
        urlsafe_base64_encode(str(member.pk).encode()),
        LINKS.make_token(member),
    ]
    link = request.build_absolute_uri(reverse("set-password", args=arguments))
    return render(request, "accounts/password_link.html", {"member": member, "link": link})
