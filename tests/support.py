"""What tests of every app share."""

import io
import json
import zipfile
from decimal import Decimal

import pytest
from pypdf import PdfReader

from accounts.models import User
from determinations import editing, publishing
from determinations.core import local
from determinations.core.calculating.exact_json import read_json
from determinations.runs import scheduling
from marketdata.files import File
from tests import ROOT
from workings import Refusal


def shared(relative):
    """A path in the folder of public data and cases beside the checkout. Skips if it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is not part of the repository")
    return path


def files_at(*paths):
    return [File(path.name, path.read_bytes()) for path in paths]


def opened(components, files=None, **details):
    """A determination file. `files` maps the names in `{"files": [...]}` to text or bytes."""

    def find(name):
        content = files[name]
        return [File(name, content.encode() if isinstance(content, str) else content)]

    content = json.dumps({"title": "Test", "components": components} | details, default=str)
    return local.open_file(read_json(content.encode()), find)


def run(kind, inputs, files=None):
    """The `Result` of one component."""
    return opened([{"key": "it", "kind": kind, "inputs": inputs}], files).calculate()["it"]


def figures(result):
    return {name: Decimal(value) for name, value in result.record.figure_values().items()}


def refusals(kind, inputs, files=None):
    """What one component is refused for, as {path: message}."""
    with pytest.raises(Refusal) as caught:
        run(kind, inputs, files)
    return {path.removeprefix("it").lstrip("/"): text for path, text in caught.value.problems}


def meet_case(name):
    """Calculate a shared case, assert its expectations, and return its results by key."""
    case = local.load(shared(f"cases/{name}"))
    results = case.calculate()
    components = case.file.components
    assert any(component.expect for component in components)
    assert [
        m for c in components for m in local.missed_expectations(c, results[c.key].record)
    ] == []
    return results


def stored(user, components, files=None, calculate=True, **details):
    """Version 1 of a new determination in the database."""
    version = editing.import_local(opened(components, files, **details), user)
    if calculate:
        scheduling.calculate(version, user.username)
    return version


def published(version):
    """Take a calculated version through review, with two users made for the purpose."""
    author = User.objects.get_or_create(username="author")[0]
    return approved(publishing.submit(version, author))


def approved(version):
    """Publish a version that is in review."""
    second = User.objects.get_or_create(username="second", role="approver")[0]
    return publishing.publish(version, second)


def changed(version, user, key, **inputs):
    """Change some inputs of a stored component, and calculate."""
    component = version.components.get(key=key)
    given = editing.as_file(component)
    given.inputs = given.inputs | inputs
    editing.save_component(version, user, given, component.revision)
    scheduling.calculate(version, user.username)


def read_api(client, version):
    """The version's components by key, as the API gives them to this client."""
    return {c["key"]: c for c in client.get(version.url("api-version")).json()["components"]}


def edition_of(source):
    """The full edition of a determination file, with no database."""
    return source.edition({key: result.record for key, result in source.calculate().items()})


def all_text(content):
    """All that can be read in a response: zips and workbooks unpacked, and a PDF's text."""
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(name + all_text(archive.read(name)) for name in archive.namelist())
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return content.decode(errors="replace")
