"""Uploading files, finding them again, and seeing what was recognised in them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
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
from workbench.library import keeping, uses
from workbench.library.searching import Shelf
from workings import Refusal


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
    shelf = Shelf()
    context = {
        "page": Paginator(shelf.search(request.GET), 25).get_page(request.GET.get("page")),
        "shelf": shelf,
        "error": error,
        "questions": questions,
    }
    return render(request, "workbench/library/datasets.html", context)


@access(get=Rule.STAFF)
def detail(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    answers = {LABELS.get(option, option): answer for option, answer in stored.options.items()}
    context = {"dataset": stored, "answers": answers, "uses": uses.uses_of(stored)}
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
    return render(request, "workbench/library/dataset.html", context)


@access(post=Rule.STAFF)
def rename(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    try:
        keeping.rename(stored, request.POST.get("name", ""))
        messages.success(request, f"This is now called {stored.called}.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(stored)


@access(post=Rule.STAFF)
def delete(request: HttpRequest, dataset: str) -> HttpResponse:
    stored = get_object_or_404(Dataset, pk=dataset)
    try:
        keeping.delete(stored, request.user)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(stored)
    messages.success(request, f"{stored.called} is deleted.")
    return redirect("datasets")
