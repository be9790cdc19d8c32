"""A tariff proposal of 500 and of 5,000 price rows, through the views that staff use."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.timing import report, set_up, staff_client

SMALL, LARGE = 500, 5000
REPEATS = 3
CLASSES = 10
CHARGES = [("Access", "$/day"), ("Energy", "c/kWh"), ("Demand", "$/kVA-month")]
HEADINGS = "Tariff class\tTariff\tCharge\tUnit\tPrevious price\tProposed price\tQuantity"
STEPS = ["paste and save", "calculate", "render"]


def pasted_form(rows: int, revision: int) -> dict[str, Any]:
    """The form as a browser posts it. Some classes fail, so prices are suggested too."""
    lines = [HEADINGS]
    for row in range(rows):
        tariff, (charge, unit) = row // len(CHARGES), CHARGES[row % len(CHARGES)]
        previous = 1 + row % 97 / 10
        proposed = previous * (1 + tariff % CLASSES / 100)
        lines.append(
            f"Class {tariff % CLASSES}\tTariff {tariff}\t{charge}\t{unit}\t{previous:.4f}\t"
            f"{proposed:.4f}\t{100_000 + 37 * row:,}"
        )
    return {
        "component-revision": revision,
        "allowed_revenue": 500_000 * rows,
        "cpi_change": "2.5",
        "x": "1",
        "prices.paste": "\r\n".join(lines),
        "calculate": "",
    }


@contextmanager
def timed(seconds: dict[str, float], step: str) -> Iterator[None]:
    """Keep the least time that a step has taken."""
    started = time.perf_counter()
    yield
    taken = time.perf_counter() - started
    seconds[step] = min(taken, seconds.get(step, taken))


def walk(client: Any, rows: int, attempt: int, seconds: dict[str, float]) -> None:
    """A new determination with prices of its own each time, so that nothing is cached."""
    version = client.post("/determinations/new/", {"title": f"Prices {rows} {attempt}"}).url
    form = pasted_form(rows, revision=0) | {"pass_through": attempt}
    del form["calculate"]
    with timed(seconds, "paste and save"):
        saved = client.post(f"{version}add/tariff-proposal/", form)
    with timed(seconds, "calculate"):
        client.post(f"{version}calculate/")
    with timed(seconds, "render"):
        page = client.get(f"{version}components/tariff-proposal/")
    if saved.status_code != 302 or "Suggest compliant prices" not in page.text:
        sys.exit("The proposal was not saved and calculated.")


def main() -> None:
    set_up()
    client = staff_client()
    seconds: dict[int, dict[str, float]] = {SMALL: {}, LARGE: {}}
    for attempt in range(REPEATS):
        for rows, taken in seconds.items():
            walk(client, rows, attempt, taken)
    for rows, taken in seconds.items():
        print(f"{rows:,} rows: " + ", ".join(f"{step} {taken[step]:.2f} s" for step in STEPS))
    small, large = (taken["calculate"] + taken["render"] for taken in seconds.values())
    pasting = seconds[LARGE]["paste and save"] / seconds[SMALL]["paste and save"]
    met = [
        report("Calculating and rendering 500 rows, over one second", small, at_most=0.6),
        report("Calculating and rendering, 5,000 rows over 500", large / small, at_most=12),
        report("Pasting and saving, 5,000 rows over 500", pasting, at_most=12),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
