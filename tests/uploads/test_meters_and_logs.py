import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from determinations.models import Dataset
from retail.generated import trade_log
from tests.marketdata.meters import channel, days, nem12

METER = nem12(channel(days([[0.5] * 48] * 2))).content
LOG = trade_log("2025-06-02", np.random.default_rng(1)).encode()


@pytest.mark.parametrize(
    ("content", "title", "said"),
    [
        (METER, "Meter data (NEM12)", "with channels E1"),
        (LOG, "ASX Energy trades", "never prices: 4"),
    ],
)
def test_an_upload_is_recognised_and_described(content, title, said, api, staff):
    answer = api.post(
        "/api/v1/datasets/", {"file": SimpleUploadedFile("file.csv", content)}, format="multipart"
    )
    assert answer.status_code == 201, answer.content
    dataset = Dataset.objects.get()
    assert dataset.title == title
    assert said in staff.get(dataset.get_absolute_url()).text
