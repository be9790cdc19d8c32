"""The real server: large requests, two proxies, and a worker started in a stranger's folder."""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

from tests.live import Installation, children, wait_for

pytestmark = pytest.mark.processes
MB = 1024**2
JOB = {"labour": [{"role": "Fitter", "rate": "100", "hours": "2"}]}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    settings = {"PROXY": "127.0.0.1", "PROXY_COUNT": "2", "BUILD_AHEAD": "1"}
    made = Installation(
        tmp_path_factory.mktemp("home"), **{f"GAZETTAL_{n}": v for n, v in settings.items()}
    )
    made.program = [str(Path(sys.executable).with_name("gazettal"))]
    made.folder = tmp_path_factory.mktemp("strays")
    for stray in ("aemo", "determinations", "typst", "matplotlib"):
        (made.folder / f"{stray}.py").write_text("raise RuntimeError('A stray file was imported')")
    made.serve("--first-users")
    made.analyst = made.api()
    yield made
    made.stop()
    assert "Traceback" not in made.log(), made.log()


def answer_to_headers(server, path, *headers):
    """The status line that comes back when no byte of the body is sent."""
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), timeout=30) as link:
        link.sendall(
            "\r\n".join([f"POST {path} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()
        )
        return link.recv(12).decode()


@pytest.mark.parametrize(
    "claim",
    [
        "X: none",
        "Cookie: sessionid=abcdefghij",
        "Authorization: Bearer false",
        "Expect: 100-continue",
    ],
)
def test_a_large_anonymous_upload_is_refused_on_its_headers(server, claim):
    for path in ("/datasets/", "/api/v1/datasets/"):
        assert answer_to_headers(server, path, f"Content-Length: {200 * MB}", claim)[9:] == "413"


def test_a_browser_that_sends_it_all_anyway_reads_why_and_staff_are_let_through(server):
    files, browser = {"file": ("long.bin", b"\0" * 26 * MB)}, requests.Session()
    refused = browser.post(f"{server.url}/datasets/", files=files)
    assert (refused.status_code, "at most 25 MB" in refused.text) == (413, True)
    assert browser.get(server.url).status_code == 200
    assert server.analyst.post(f"{server.url}/api/v1/datasets/", files=files).status_code == 400
    assert sign_in(server, browser, server.password("analyst"), "192.0.2.9") == 302
    assert browser.post(f"{server.url}/datasets/", files=files).status_code == 403


def sign_in(server, browser, password, address):
    browser.headers["X-Forwarded-For"] = f"198.51.100.1, {address}, 10.0.0.2"
    token = browser.get(f"{server.url}/sign-in/").cookies["csrftoken"]
    form = {"username": "analyst", "password": password, "csrfmiddlewaretoken": token}
    return browser.post(f"{server.url}/sign-in/", form, allow_redirects=False).status_code


def test_behind_two_proxies_wrong_passwords_lock_out_only_their_own_client(server):
    tried = [sign_in(server, requests.Session(), "wrong", "192.0.2.1") for _ in range(5)]
    assert tried[-1] == 429
    assert sign_in(server, requests.Session(), server.password("analyst"), "192.0.2.2") == 302


@pytest.fixture(scope="module")
def url(server):
    wait_for(lambda: requests.get(f"{server.url}/ready/").json()["worker"], "the worker")
    (server.home / "broker/queue/0_empty.gazettal.msg").touch()
    file = {
        "title": "A job",
        "components": [{"key": "job", "kind": "quoted-service", "inputs": JOB}],
    }
    url = (
        server.url
        + server.analyst.post(f"{server.url}/api/v1/determinations/", json=file).json()["url"]
    )
    for step in ("calculate", "submit"):
        assert server.analyst.post(f"{url}{step}/").ok
    assert server.api("second", "approver").post(f"{url}publish/").ok
    return url


def test_the_worker_ignores_the_current_folder_and_builds_the_downloads(server, url):
    wait_for(lambda: len(list(server.home.glob("files/documents/*"))) == 3, "the downloads")
    assert "A worker stopped" not in server.log()


def test_a_what_if_is_answered_by_a_second_process_that_is_replaced_if_it_dies(server, url):
    def price():
        answer = requests.post(
            f"{url}components/job/what-if/", json={"changes": {"labour/0/hours": "3"}}
        )
        return float(answer.json()["components"]["job"]["figures"]["price"])

    def aside():
        return [p for p, line in children(server.processes[0]).items() if "gazettal.aside" in line]

    assert (aside(), price()) == ([], 300)
    (first,) = aside()
    os.kill(first, signal.SIGKILL)
    wait_for(lambda: not aside(), "it to end")
    assert price() == 300


def test_a_crowd_on_uncached_pages_is_answered_whichever_lane_each_belongs_to(server, url):
    page = url.replace("/api/v1", "")
    asked = [f"{page}?n={n}" for n in range(12)]
    asked += [
        f"{page}submissions/new/",
        f"{page}workbook/",
        f"{url.partition('versions')[0]}prices/",
    ]
    with ThreadPoolExecutor(len(asked)) as crowd:
        *pages, form, workbook, in_force = crowd.map(requests.get, asked)
    assert all("$200.00" in each.text for each in pages)
    assert "csrftoken" in form.cookies
    assert workbook.content.startswith(b"PK")
    assert "No final" in in_force.json()["detail"]


def test_https_with_no_proxy_is_said_at_the_start(installation):
    installation.environment["GAZETTAL_HOSTS"] = "prices.example.org"
    installation.serve("--workers", 0)
    assert "every page will redirect to itself" in installation.log()
