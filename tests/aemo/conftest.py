"""A local server that stands in for AEMO's site. No test reaches any other."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

from aemo import download
from tests.marketdata.writing import HEADER, ends, lines


def month_file(month="202101", region="QLD1", days=None):
    first = pd.Timestamp(f"{month}01")
    stamps = ends(first, 48 * (days or first.days_in_month))
    return lines(HEADER, *(f"{region},{t:%Y/%m/%d %T},6000,50,TRADE" for t in stamps)).encode()


class Handler(BaseHTTPRequestHandler):
    """Gives the server's scripted answers in turn, and then the file that was asked for."""

    def do_GET(self):
        self.server.requests.append(self.path)
        if "Gazettal" not in self.headers["User-Agent"]:
            self.answer(403)
        elif self.server.script:
            self.server.script.pop(0)(self)
        else:
            self.answer(200, month_file(*re.search(r"_(\d{6})_(\w+)\.csv$", self.path).groups()))

    def answer(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *details):
        pass


def answer(*details):
    return lambda handler: handler.answer(*details)


@pytest.fixture
def aemo(settings, monkeypatch, tmp_path):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.script = [], []
    server.url = f"http://127.0.0.1:{server.server_port}/priceanddemand/"
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    settings.AEMO_URL, settings.MEDIA_ROOT = server.url, tmp_path / "files"
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(download, "PAUSES", (0, 0, 0))
    yield server
    server.shutdown()
    server.server_close()
