"""Downloads are tried before publication, and built once after it."""

import pytest
from django.core.files.storage import default_storage

from determinations import publishing
from determinations.errors import WrongState
from determinations.exports.prose import as_html
from determinations.models import Build, Dataset
from determinations.publishing import documents
from determinations.runs import lifecycle
from determinations.storage import files as storage
from gazettal.backups import back_up
from tests.support import all_text, approved, published, stored
from tests.toy import quote
from workings import Refusal

FILES = {"items.csv": "item,cost\nPoles,123\n"}


@pytest.fixture
def from_a_file(toy, analyst, settings, tmp_path_factory):
    # A backup would otherwise copy every other test's files.
    settings.MEDIA_ROOT = tmp_path_factory.mktemp("files")
    settings.BUILD_AHEAD = True
    return stored(analyst, [quote(items={"files": ["items.csv"]})], FILES)


def upload():
    return storage.upload_name(Dataset.objects.get().files[0]["sha256"])


def test_the_public_downloads_are_there_before_anyone_asks(from_a_file, client, monkeypatch):
    version = published(from_a_file)
    monkeypatch.delattr(documents, "build")
    for name in documents.DOCUMENTS:
        assert "Poles" in all_text(client.get(version.url(name)).content)


@pytest.mark.parametrize("worker", [True, False])
def test_a_download_that_cannot_be_built_blocks_publication_until_it_is_mended(
    from_a_file, analyst, approver, worker, monkeypatch, settings
):
    content, name = storage.read(upload()), upload()
    default_storage.delete(name)
    if not worker:
        monkeypatch.setattr(lifecycle, "send", lambda task: False)
    version = publishing.submit(from_a_file, analyst)
    with pytest.raises(WrongState, match=r"bundle cannot be built.*missing from storage"):
        approved(version)
    storage.keep(name, content)
    publishing.send_back(version, approver, "Uploaded again.")
    settings.BUILD_AHEAD = False
    assert published(version).is_published


def test_deeply_nested_reasons_keep_their_words_in_the_report(toy, analyst, client):
    reasons = "> " * 20 + "Quoted\n\n" + "- " * 20 + "Listed\n\n" + "> " * 11 + "|Cell|\n"
    reasons += "> " * 11 + "|-|\n\n" + "*a **b " * 20 + "Stressed" + " b** a*" * 20
    version = published(stored(analyst, [quote()], reasons=reasons))
    for text in (all_text(client.get(version.url("report")).content), as_html(reasons)):
        assert all(word in text for word in ("Quoted", "Listed", "Cell", "Stressed"))


def test_a_build_whose_worker_died_is_taken_over(version, client):
    version = published(version)
    silent = {"state": "running", "heartbeat_at": version.published_at.replace(year=2020)}
    Build.objects.create(version=version, document="bundle", **silent)
    assert client.get(version.url("bundle")).content.startswith(b"PK")


@pytest.mark.django_db(transaction=True)
def test_a_backup_refuses_to_go_without_an_upload(from_a_file, tmp_path):
    back_up(tmp_path / "whole.zip")
    default_storage.delete(upload())
    with pytest.raises(Refusal, match=r"The upload items\.csv is missing"):
        back_up(tmp_path / "short.zip")
    storage.keep(upload(), b"Something else")
    with pytest.raises(Refusal, match=r"The upload items\.csv is damaged"):
        back_up(tmp_path / "short.zip")
    default_storage.delete(upload())
    assert [path.name for path in tmp_path.iterdir()] == ["whole.zip"]
