"""Uploading files, and seeing what was recognised in them."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.datastructures import MultiValueDict

from accounts.access import Rule, access
from determinations.models import Dataset
from determinations.pages.display.dataset_charts import dataset_charts, first_rows
from determinations.pages.display.result import chart_context
from determinations.pages.forms.questions import UploadQuestions
from determinations.storage import datasets
from marketdata.errors import ReadError
from marketdata.formats import known_formats
from marketdata.options import LABELS


@access(get=Rule.STAFF, post=Rule.STAFF)
def index(request: HttpRequest) -> HttpResponse:
    questions, error = UploadQuestions(), ""
    if request.method == "POST":
        uploads = MultiValueDict({"upload.files": request.FILES.getlist("file")})
        try:
            files = questions.bind("upload", request.POST, uploads)
            with questions.catching():
                return redirect(datasets.store(files, request.user.username, questions.answers))
        except ReadError as refusal:
            error = str(refusal)
    page = Paginator(Dataset.objects.all(), 25).get_page(request.GET.get("page"))
    context = {"page": page, "error": error, "questions": questions}
    return render(request, "determinations/datasets.html", context)


@access(get=Rule.STAFF)
def detail(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    answers = {LABELS.get(option, option): answer for option, answer in stored.options.items()}
    context = {"dataset": stored, "answers": answers}
    if stored.format in known_formats():
        parsed = datasets.StoredDataset(stored).parsed(
            known_formats()[stored.format], stored.options
        )
        charts = [chart_context(c, f"chart-{n}") for n, c in enumerate(dataset_charts(parsed))]
        rows = first_rows(parsed)
        numbers_from = len(rows[0]) - len(parsed.summary.units)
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
