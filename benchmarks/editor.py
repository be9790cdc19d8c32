"""The answer as one types, and opening and saving a long table."""

import json
import sys
from functools import partial
from itertools import count
from typing import Any

from benchmarks.forms import fields
from benchmarks.pricing import LARGE, SMALL, pasted_form
from benchmarks.timing import best_seconds, report, set_up, staff_client

# What the page adds to the server's time: its pause after a key.
PAUSE_SECONDS = 0.03


def typing(client: Any) -> bool:
    """The revenue cap has the most downstream of it."""
    from django.conf import settings

    from determinations import editing
    from determinations.core import local
    from determinations.runs import scheduling

    file = local.load(settings.EXAMPLES / "distribution-pricing.json")
    version = editing.import_local(file, None)
    scheduling.calculate(version, "analyst")
    form = fields(client.get(version.url("edit-component", "revenue-cap")), scripted=True)
    url = version.url("live-answer", "revenue-cap") + "?key=revenue-cap&typed=true"
    fresh = count(1)

    def edit() -> None:
        typed = form | {"first_year_revenue": str(900_000_000 + next(fresh))}
        answer = client.post(url, typed, headers={"X-Background": "1"}).json()
        if "distribution" not in answer["outline"]:
            sys.exit("The edit moved nothing downstream.")

    bare, live = best_seconds(file.calculate, 9), best_seconds(edit, 9) + PAUSE_SECONDS
    print(f"The bare calculation {bare * 1000:.0f} ms, an edit's answer {live * 1000:.0f} ms")
    return report("An edit's answer, over what is allowed", live / max(3 * bare, 0.2), at_most=1)


def open_and_save(client: Any, url: str, fresh: Any) -> None:
    form = fields(client.get(url), scripted=True)
    rows = json.loads(form["prices.cells"])
    rows[-1][1]["quantity"] = str(next(fresh))
    if client.post(url, form | {"prices.cells": json.dumps(rows)}).status_code != 302:
        sys.exit("The table was not saved.")


def long_tables(client: Any) -> bool:
    seconds = {}
    for rows in (SMALL, LARGE):
        version = client.post("/determinations/new/", {"title": f"Prices {rows}"}).url
        client.post(f"{version}add/tariff-proposal/", pasted_form(rows, revision=0))
        url = f"{version}components/tariff-proposal/edit/"
        seconds[rows] = best_seconds(partial(open_and_save, client, url, count(1)), 3)
        print(f"Opening and saving {rows:,} rows: {seconds[rows]:.2f} s")
    ratio = seconds[LARGE] / seconds[SMALL]
    return report("Opening and saving, 5,000 rows over 500", ratio, at_most=12)


def main() -> None:
    set_up()
    client = staff_client()
    sys.exit(0 if all([typing(client), long_tables(client)]) else 1)


if __name__ == "__main__":
    main()
