from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.access import Rule, access
from workbench.manual import pages


@access(get=Rule.STAFF)
def read(request: HttpRequest, name: str = "README") -> HttpResponse:
    if name not in pages.files():
        raise Http404
    return render(request, "workbench/manual/page.html", {"manual": pages.page(name)})


urlpatterns = [
    path("manual/", read, name="manual"),
    path("manual/<path:name>/", read, name="manual-page"),
]
