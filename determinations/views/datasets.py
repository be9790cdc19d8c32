"""Uploading files, and seeing what was recognised in them."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path

from accounts.access import Rule, access
from determinations import datasets
from determinations.models import Dataset
from determinations.pages.dataset_charts import dataset_charts
from determinations.pages.result import chart_context
from marketdata.errors import ReadError


@access(get=Rule.STAFF, post=Rule.STAFF)
def index(request: HttpRequest) -> HttpResponse:
    error = ""
    if request.method == "POST":
        try:
            return redirect(
                datasets.store(
                    datasets.uploaded(request.FILES.getlist("file")), request.user.username
                )
            )
        except ReadError as refusal:
            error = str(refusal)
    page = Paginator(Dataset.objects.all(), 25).get_page(request.GET.get("page"))
    return render(request, "determinations/datasets.html", {"page": page, "error": error})


@access(get=Rule.STAFF)
def detail(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    charts = [chart_context(chart, f"chart-{n}") for n, chart in enumerate(dataset_charts(stored))]
    context = {"dataset": stored, "charts": charts, "has_charts": bool(charts)}
    return render(request, "determinations/dataset.html", context)


urlpatterns = [
    path("", index, name="datasets"),
    path("<slug:dataset>/", detail, name="dataset"),
]
