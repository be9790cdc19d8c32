"""Fifty readers of a published page while a simulation runs, beside a trivial view."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from typing import Any

from benchmarks.timing import report

READERS, SECONDS, ROUNDS = 50, 60, 6
TRIVIAL = "/health/"


async def _read(port: int, path: str, until: float) -> tuple[int, int]:
    """How many pages one reader got, and how many errors."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
    request, pages, errors = f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode(), 0, 0
    while time.monotonic() < until:
        writer.write(request)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
        pages += 1
        errors += not head.startswith(b"http/1.1 200")
    writer.close()
    return pages, errors


async def _crowd(port: int, path: str, seconds: float) -> tuple[int, int]:
    until = time.monotonic() + seconds
    counts = await asyncio.gather(*(_read(port, path, until) for _ in range(READERS)))
    return sum(pages for pages, _ in counts), sum(errors for _, errors in counts)


class Script:
    def __init__(self, port: int, token: str) -> None:
        self.site, self.token = f"http://127.0.0.1:{port}", token
        self.simulations = 0

    def call(self, method: str, path: str, body: Any = None, **headers: str) -> Any:
        headers |= {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        with urllib.request.urlopen(
            urllib.request.Request(self.site + path, data, headers, method=method)
        ) as answer:
            return json.load(answer)

    def keep_simulating(self, version: str, stop: threading.Event) -> None:
        url = f"{version}components/market/"
        while not stop.is_set():
            market = self.call("GET", url)
            if market["status"] == "current":
                self.simulations += 1
                inputs = market["inputs"] | {"seed": self.simulations, "demand_sets": 500}
                self.call("PUT", url, {"inputs": inputs}, **{"If-Match": str(market["revision"])})
                self.call("POST", f"{version}calculate/")
            stop.wait(1)


def measure(script: Script, port: int) -> bool:
    published = script.call("GET", "/api/v1/determinations/?subject=Energy+costs")["results"][0]
    amendment, stop = script.call("POST", published["url"] + "next/", {})["url"], threading.Event()
    simulating = threading.Thread(target=script.keep_simulating, args=(amendment, stop))
    simulating.start()
    totals = {published["page"]: [0, 0], TRIVIAL: [0, 0]}
    try:
        # Taking turns spreads the simulation's share of the machine evenly over both.
        for _ in range(ROUNDS):
            for path, total in totals.items():
                pages, errors = asyncio.run(_crowd(port, path, SECONDS / ROUNDS))
                total[:] = total[0] + pages, total[1] + errors
    finally:
        stop.set()
        simulating.join()
    (pages, errors), (trivial, trivial_errors) = totals.values()
    size = len(urllib.request.urlopen(script.site + published["page"]).read()) / 1024
    print(
        f"The published page ({size:,.0f} kB): {pages / SECONDS:,.0f} a second. A trivial view: "
        f"{trivial / SECONDS:,.0f}."
    )
    print(f"Errors: {errors + trivial_errors}. Simulations started: {script.simulations}.")
    return (
        report("Published page over trivial view", pages / trivial, at_least=0.5)
        and not errors + trivial_errors
    )


def main() -> bool:
    with tempfile.TemporaryDirectory() as home, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        os.environ["GAZETTAL_HOME"] = home
        gazettal = [sys.executable, "-m", "gazettal"]
        subprocess.run([*gazettal, "examples"], check=True, stdout=subprocess.DEVNULL)
        token = subprocess.check_output(
            [*gazettal, "adduser", "script", "--role", "analyst", "--token"], text=True
        )
        with subprocess.Popen(
            [*gazettal, "serve", "--port", str(port)], stdout=subprocess.PIPE
        ) as server:
            try:
                assert server.stdout and server.stdout.readline()
                return measure(Script(port, token.strip()), port)
            finally:
                server.terminate()


if __name__ == "__main__":
    sys.exit(not main())
