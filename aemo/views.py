"""Asking for AEMO's files, and watching them arrive."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import Rule, access
from aemo import tasks
from aemo.download import TURNED_OFF
from aemo.forms import FetchForm
from aemo.models import ACTIVE, Fetch, State


@access(get=Rule.STAFF, post=Rule.STAFF)
def new(request: HttpRequest) -> HttpResponse:
    form = FetchForm(request.POST if request.method == "POST" else None)
    if settings.AEMO_URL and form.is_valid():
        fetch = Fetch.objects.create(**form.cleaned_data, requested_by=request.user.username)
        tasks.start(fetch)
        return redirect(fetch)
    context = {
        "form": form,
        "turned_off": "" if settings.AEMO_URL else TURNED_OFF,
        "fetches": Fetch.objects.all()[:10],
    }
    return render(request, "aemo/new.html", context)


@access(get=Rule.STAFF)
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    fetch = get_object_or_404(Fetch, pk=pk)
    if "HX-Request" not in request.headers:
        # `runs` has the base template poll with htmx, or reload if scripts are off.
        return render(request, "aemo/fetch.html", {"fetch": fetch, "runs": fetch.under_way})
    if fetch.under_way:
        return render(request, "aemo/progress.html", {"fetch": fetch})
    return HttpResponseClientRefresh()


@access(post=Rule.STAFF)
def again(request: HttpRequest, pk: int) -> HttpResponse:
    fetch = get_object_or_404(Fetch, pk=pk)
    if not fetch.under_way:
        tasks.start(fetch)
    return redirect(fetch)


@access(post=Rule.STAFF)
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    fetch = get_object_or_404(Fetch, pk=pk)
    Fetch.objects.filter(pk=pk, state__in=ACTIVE).update(state=State.CANCELLED, message="")
    return redirect(fetch)
