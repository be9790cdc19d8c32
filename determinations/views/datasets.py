"""Uploading files, and seeing what was recognised in them."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.datastructures import MultiValueDict

from accounts.access import Rule, access
from determinations import datasets
from determinations.forms.asking import Asking
from determinations.models import Dataset
from determinations.pages.dataset_charts import dataset_charts, first_rows
from determinations.pages.result import chart_context
from marketdata.errors import ReadError
from marketdata.formats import FORMATS
from marketdata.options import LABELS


@access(get=Rule.STAFF, post=Rule.STAFF)
def index(request: HttpRequest) -> HttpResponse:
    asking, error = Asking(), ""
    if request.method == "POST":
        uploads = MultiValueDict({"upload.files": request.FILES.getlist("file")})
        try:
            files = asking.bind("upload", request.POST, uploads)
            with asking.reading():
                return redirect(datasets.store(files, request.user.username, asking.answers))
        except ReadError as refusal:
            error = str(refusal)
    page = Paginator(Dataset.objects.all(), 25).get_page(request.GET.get("page"))
    context = {"page": page, "error": error, "asking": asking}
    return render(request, "determinations/datasets.html", context)


@access(get=Rule.STAFF)
def detail(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    answers = {LABELS.get(option, option): answer for option, answer in stored.options.items()}
    context = {"dataset": stored, "answers": answers}
    if stored.format in FORMATS:
        reading = datasets.StoredShelf(stored).reading(FORMATS[stored.format], stored.options)
        charts = [chart_context(c, f"chart-{n}") for n, c in enumerate(dataset_charts(reading))]
        rows = first_rows(reading)
        numbers_from = len(rows[0]) - len(reading.summary.units)
        context |= {
            "charts": charts,
            "has_charts": True,
            "rows": rows,
            "numbers_from": numbers_from,
        }
    return render(request, "determinations/dataset.html", context)


urlpatterns = [
    path("", index, name="datasets"),
    path("<slug:dataset>/", detail, name="dataset"),
]
