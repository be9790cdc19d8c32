"""Requests generated from the OpenAPI document get no 500 and no answer outside it."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.fcas.conftest import CONTRACT, DECLARATION

pytestmark = pytest.mark.processes
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


@pytest.mark.parametrize("state", ["editing", "published"])
def test_the_api_keeps_to_its_document(installation, tmp_path, state):
    installation.serve_with_worker()
    analyst, approver = installation.api(), installation.api("second", "approver")
    inputs = {
        "discount_rate": "0.05",
        "years": [{"year": f"202{n}-2{n + 1}", "unsmoothed": 100 + n} for n in range(3)],
    }
    file = {
        "title": "Test",
        "components": [{"key": "it", "kind": "revenue-smoothing", "inputs": inputs}],
    }
    url = (
        installation.url
        + analyst.post(f"{installation.url}/api/v1/determinations/", json=file).json()["url"]
    )
    assert analyst.post(url + "calculate/").ok
    if state == "published":
        assert analyst.post(url + "submit/").ok
        assert approver.post(url + "publish/").ok
        lodged = {"stakeholder": "A retailer", "email": "office@example.org"}
        assert analyst.post(url + "submissions/", lodged, files={"upload": ("a.txt", "No.")}).ok
        declarations = f"{installation.url}/api/v1/fcas/declarations/"
        assert analyst.post(declarations, json=DECLARATION).ok
        assert analyst.post(declarations + "1/contracts/", json=CONTRACT).ok
    # Most generated addresses would be 404s, so point them at something that exists.
    (tmp_path / "schemathesis.toml").write_text(
        '[parameters]\n"path.slug" = "test"\n"path.number" = 1\n"path.key" = "it"\n"path.pk" = 1\n'
        '"path.submission" = 1\n"query.of" = "x_factor"\n'
    )
    command = [
        Path(sys.executable).with_name("schemathesis"), "run", f"{installation.url}/api/v1/schema/",
        "--header", f"Authorization: {approver.headers['Authorization']}",
        "--checks", ",".join(CHECKS),
        "--phases", "fuzzing", "--max-examples", "10", "--seed", "1",
        "--suppress-health-check", "all",
        "--request-timeout", "60", "--generation-database", "none",
    ]  # fmt: skip
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout[-6000:] + installation.log()[-3000:]
    assert "Traceback" not in installation.log()
