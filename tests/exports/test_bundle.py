import io
import json
import zipfile

import pytest
from django.core.management import CommandError, call_command

from determinations.core.inputs.datasets import digest
from tests.hedging.samples import history_files, linked_pair
from tests.support import published, stored
from tests.toy import quote, resale


def download(client, version):
    with zipfile.ZipFile(io.BytesIO(client.get(version.url("api-bundle")).content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def verify(tmp_path, files, rehash=False):
    if rehash:
        hashes = {
            name: digest(content) for name, content in files.items() if name != "manifest.json"
        }
        files["manifest.json"] = json.dumps(json.loads(files["manifest.json"]) | {"sha256": hashes})
    with zipfile.ZipFile(tmp_path / "bundle.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    printed = io.StringIO()
    call_command("verify", tmp_path / "bundle.zip", stdout=printed)
    return printed.getvalue()


@pytest.fixture
def files(toy, analyst, client):
    components = [quote(items={"files": ["it[e]ms #1.csv"]}), resale()]
    return download(
        client, published(stored(analyst, components, {"it[e]ms #1.csv": "item,cost\nPoles,100\n"}))
    )


def test_a_bundle_verifies_and_its_file_calculates_when_unzipped(files, tmp_path):
    assert (
        json.loads(files["manifest.json"])["format"]
        == json.loads(files["workings.json"])["format"]
        == 3
    )
    assert "9 figures and checks recalculate" in verify(tmp_path, files)
    zipfile.ZipFile(tmp_path / "bundle.zip").extractall(tmp_path)
    printed = io.StringIO()
    call_command("calculate", tmp_path / "determination.json", "--json", stdout=printed)
    assert json.loads(printed.getvalue()) == json.loads(files["results.json"])


def test_a_simulation_verifies(analyst, client, tmp_path):
    files = download(client, published(stored(analyst, linked_pair(), history_files())))
    assert "recalculate as published" in verify(tmp_path, files)


def test_a_changed_dataset_is_named_with_the_figures_that_it_moves(files, tmp_path):
    name = next(name for name in files if name.startswith("datasets/"))
    with pytest.raises(CommandError) as caught:
        verify(tmp_path, files | {name: b"item,cost\nPoles,101\n"})
    assert caught.value.returncode == 1
    assert f"The file {name} has changed" in str(caught.value)
    assert "quote: price was published as 110.0, but recalculates as 111.1" in str(caught.value)


@pytest.mark.parametrize(
    "names", [["results.json"], ["workings.json"], ["results.json", "workings.json"]]
)
def test_a_changed_figure_is_named_even_with_its_hash_mended(files, tmp_path, names):
    files |= {name: files[name].replace(b'"550.0"', b'"550.01"') for name in names}
    with pytest.raises(CommandError, match="resale: price was published as"):
        verify(tmp_path, files, rehash=True)


def test_a_missing_or_an_added_file_is_named(files, tmp_path):
    files["extra.txt"] = files.pop("results.json")
    with pytest.raises(
        CommandError, match=r"extra.txt is not in the manifest.\n.*results.json is missing"
    ):
        verify(tmp_path, files)


def test_something_that_is_not_a_bundle_is_bad_input(tmp_path):
    with pytest.raises(CommandError, match="not a Gazettal bundle") as caught:
        verify(tmp_path, {"a.txt": "a"})
    assert caught.value.returncode == 2


def test_a_public_bundle_says_what_it_cannot_recalculate(toy, analyst, client, api, tmp_path):
    secret = quote(marks={"confidential": ["items/0/cost"], "released": ["price"]})
    version = published(
        stored(analyst, [secret, resale(fee={"from": "quote", "figure": "price/Wires"})])
    )
    printed = verify(tmp_path, download(client, version))
    assert "quote cannot be recalculated. It rests on confidential inputs" in printed
    assert "5 figures and checks recalculate" in printed
    assert "10 figures and checks recalculate" in verify(tmp_path, download(api, version))
