"""Routes for datasets."""

from django.shortcuts import get_object_or_404
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import Rule
from determinations.api.plumbing import Endpoint
from determinations.api.schema import documented
from determinations.api.shapes import DatasetOut
from determinations.core.inputs.specs import CONTROL_CHARACTERS
from determinations.models import Dataset
from determinations.storage import datasets
from marketdata.options import LABELS
from workings import Refusal

UPLOAD = {
    "multipart/form-data": {
        "type": "object",
        "properties": {"file": {"type": "array", "items": {"type": "string", "format": "binary"}}}
        | {option: {"type": "string", "description": label} for option, label in LABELS.items()},
        "required": ["file"],
    }
}


def _answer(dataset: Dataset, status: int) -> Response:
    return Response(
        DatasetOut(id=dataset.pk, **dict(dataset.info())).model_dump(mode="json"), status
    )


class Datasets(Endpoint):
    rules = {"post": Rule.STAFF}
    parser_classes = [MultiPartParser]

    @documented("upload_dataset", {201: DatasetOut}, UPLOAD)
    def post(self, request: Request) -> Response:
        """Upload one or more `file` parts. The other parts answer questions about them."""
        options = {name: value for name, value in request.POST.items() if name != "file"}
        if any(CONTROL_CHARACTERS.search(name + value) for name, value in options.items()):
            raise Refusal("An option must be one line of text.")
        files = datasets.uploaded(request.FILES.getlist("file"))
        return _answer(datasets.store(files, request.user.username, options), 201)


class OneDataset(Endpoint):
    rules = {"get": Rule.STAFF}

    @documented("read_dataset", {200: DatasetOut})
    def get(self, request: Request, dataset: str) -> Response:
        """What was recognised in a dataset: its span, interval, gaps and rows left out."""
        return _answer(get_object_or_404(Dataset, pk=dataset), 200)
