"""A cached page's time while twenty readers make the costliest requests that are allowed."""

import asyncio
import itertools
import json
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from benchmarks.published_pages import Script
from benchmarks.timing import report

READERS, ROWS, SECONDS = 20, 5000, 6
PRICE = "list/total/Class 0/Tariff 0/Energy"
Link = tuple[asyncio.StreamReader, asyncio.StreamWriter]
# The method, the path and the body of a reader's nth request.
Ask = Callable[[int], tuple[str, str, str]]
_count = itertools.count()


async def _send(link: Link, method: str, path: str, body: str = "") -> int:
    """Each request comes from an address of its own, so that no throttle lightens the load."""
    reader, writer = link
    n = next(_count)
    writer.write(
        f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        f"X-Forwarded-For: 10.{n >> 16 & 255}.{n >> 8 & 255}.{n & 255}\r\n"
        f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
    )
    head = (await reader.readuntil(b"\r\n\r\n")).lower()
    await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
    return int(head.split()[1])


async def _connect(port: int) -> Link:
    return await asyncio.open_connection("127.0.0.1", port, limit=2**22)


async def _keep_asking(port: int, ask: Ask, until: float, statuses: Counter[int]) -> None:
    link = await _connect(port)
    while time.monotonic() < until:
        statuses[await _send(link, *ask(next(_count)))] += 1
    link[1].close()


async def _time_page(port: int, page: str, seconds: float) -> list[float]:
    link, timings, until = await _connect(port), [], time.monotonic() + seconds
    while (started := time.perf_counter()) and time.monotonic() < until:
        assert await _send(link, "GET", page) == 200
        timings.append(1000 * (time.perf_counter() - started))
        await asyncio.sleep(0.02)
    link[1].close()
    return timings


async def _under_load(port: int, page: str, asks: list[Ask]) -> tuple[list[float], Counter[int]]:
    statuses, until = Counter[int](), time.monotonic() + SECONDS
    crowd = asyncio.gather(
        *(_keep_asking(port, asks[n % len(asks)], until, statuses) for n in range(READERS))
    )
    timings = await _time_page(port, page, SECONDS)
    await crowd
    return timings, statuses


def _publish_long_list(author: Script, approver: Script) -> dict[str, Any]:
    """A draft and a final, in which every price has moved."""

    def inputs(price: str) -> dict[str, Any]:
        names = ({"tariff_class": f"Class {n % 9}", "tariff": f"Tariff {n}"} for n in range(ROWS))
        charge = {"charge": "Energy", "unit": "c/kWh", "previous_price": "10", "price": price}
        return {"distribution": [name | charge for name in names]}

    def publish(url: str) -> None:
        for who, step in ((author, "calculate"), (author, "submit"), (approver, "publish")):
            who.call("POST", f"{url}{step}/")

    component = {"key": "list", "kind": "price-list", "inputs": inputs("11")}
    file = {"title": "A long list", "year": "2025-26", "components": [component]}
    publish(draft := author.call("POST", "/api/v1/determinations/", file)["url"])
    final = author.call("POST", f"{draft}next/", {})
    url = f"{final['url']}components/list/"
    revision = {"If-Match": str(author.call("GET", url)["revision"])}
    author.call("PUT", url, {"inputs": inputs("12")}, **revision)
    publish(final["url"])
    return dict(final)


def measure(author: Script, approver: Script, port: int) -> bool:
    energy = author.call("GET", "/api/v1/determinations/?q=retail+energy+cost+2021-22")["results"][
        -1
    ]
    long = _publish_long_list(author, approver)

    def what_if(version: dict[str, Any], key: str, path: str) -> Ask:
        url = f"{version['url']}components/{key}/what-if/"
        return lambda n: ("POST", url, json.dumps({"changes": {path: f"0.{n + 1}"}}))

    def uncached(path: str) -> Ask:
        return lambda n: ("GET", f"{long['page']}{path}n={n}", "")

    crowds = {
        "What-ifs on a hedge": [what_if(energy, "households", "cap_fraction")],
        f"What-ifs on {ROWS:,} rows": [what_if(long, "list", "gst")],
        f"Uncached pages of {ROWS:,} rows": [uncached("components/list/?")],
        "Uncached pages of an example": [lambda n: ("GET", f"{energy['page']}?n={n}", "")],
    }
    crowds["All of those, with comparisons and unbuilt downloads"] = [
        *itertools.chain(*crowds.values()),
        uncached("against/previous/?"),
        uncached(f"price/?of={quote(PRICE)}&"),
        lambda n: ("GET", f"{energy['page']}report/?n={n}", ""),
    ]
    page, met = energy["page"], True
    for name, asks in crowds.items():
        quiet = statistics.median(asyncio.run(_time_page(port, page, 2)))
        timings, statuses = asyncio.run(_under_load(port, page, asks))
        median, slow = statistics.median(timings), statistics.quantiles(timings, n=20)[-1]
        print(
            f"{name}: {quiet:.1f} ms when quiet, and {median:.1f} ms under load (95th percentile "
            f"{slow:.0f} ms). The readers' answers: {dict(statuses)}."
        )
        met &= report("  Median over quiet median", median / quiet, at_most=5)
        # A server that turned the crowd away would have had no load.
        met &= set(statuses) <= {200, 429} and statuses[200] > statuses[429]
    return met


def main() -> bool:
    with tempfile.TemporaryDirectory() as home, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        # With nothing built ahead, the crowd finds the downloads unbuilt.
        os.environ.update(GAZETTAL_HOME=home, GAZETTAL_PROXY="127.0.0.1", GAZETTAL_BUILD_AHEAD="0")
        gazettal = [sys.executable, "-m", "gazettal"]
        subprocess.run([*gazettal, "examples"], check=True, stdout=subprocess.DEVNULL)
        scripts = [
            Script(
                port,
                subprocess.check_output(
                    [*gazettal, "adduser", role, "--role", role, "--token"], text=True
                ).strip(),
            )
            for role in ("analyst", "approver")
        ]
        with subprocess.Popen(
            [*gazettal, "serve", "--port", str(port)], stdout=subprocess.PIPE
        ) as server:
            try:
                assert server.stdout and server.stdout.readline()
                return measure(scripts[0], scripts[1], port)
            finally:
                server.terminate()


if __name__ == "__main__":
    sys.exit(not main())
