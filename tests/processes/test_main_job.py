"""The same files give the same WEC at the command line and through a real server and worker."""

import json
import signal
from pathlib import Path

import pytest

from determinations.core.inputs.links import references
from tests.live import FRESH_START, children, wait_for
from tests.support import shared

pytestmark = pytest.mark.processes


def test_the_worker_gives_the_commands_figures(installation):
    case = shared("cases/qld-wec-from-history.json")
    installation.program = FRESH_START
    printed = json.loads(installation.command("calculate", case, "--json").stdout)
    assert not installation.home.exists()

    api = installation.api()
    installation.serve()
    file = json.loads(case.read_text())
    for _, reference in list(references(file["components"][0]["inputs"], "files")):
        paths = case.parent.glob(reference.pop("files")[0])
        parts = [("file", (path.name, path.read_bytes())) for path in paths]
        reference["dataset"] = api.post(f"{installation.url}/api/v1/datasets/", files=parts).json()[
            "id"
        ]
    version = api.post(f"{installation.url}/api/v1/determinations/", json=file).json()["url"]
    assert api.post(f"{installation.url}{version}calculate/").status_code == 202
    served = installation.settled(api, version)["components"]
    assert {c["key"]: {"figures": c["figures"], "checks": c["checks"]} for c in served} == printed


@pytest.mark.parametrize("stopping", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_the_server_leaves_no_process_behind(installation, stopping):
    installation.program = FRESH_START
    server = installation.serve()
    (worker,) = children(server)
    server.send_signal(stopping)
    assert server.wait(60) == (-stopping if stopping == signal.SIGKILL else 0)

    def gone():
        try:
            return "State:\tZ" in Path(f"/proc/{worker}/status").read_text()
        except OSError:
            return True

    wait_for(gone, "the worker to end")
    assert "Traceback" not in installation.log()
