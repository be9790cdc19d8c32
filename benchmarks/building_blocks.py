"""Building blocks of 50 and of 500 asset classes over ten years, through the views staff use."""

import sys
import time
from typing import Any

from benchmarks.timing import report, set_up

SMALL, LARGE = 50, 500
YEARS = [f"{year}-{(year + 1) % 100:02}" for year in range(2025, 2035)]
REPEATS = 3


def inputs(classes: int, attempt: int) -> dict[str, Any]:
    """Every class has both bases and capex in every year, which is the most work."""
    assets = [
        {
            "asset_class": f"Class {n}", "opening_rab": 90_000_000 + 7919 * n,
            "remaining_life": f"{2.3 + n % 40:.1f}", "standard_life": 5 + n % 50,
            "opening_tax_value": 50_000_000 + 104_729 * n,
            "remaining_tax_life": f"{1.7 + n % 30:.1f}", "tax_life": 4 + n % 45,
        }
        for n in range(classes)
    ]  # fmt: skip
    capex = [
        {"asset_class": asset["asset_class"], "year": year, "amount": 4_000_000 + 613 * n * k}
        for n, asset in enumerate(assets)
        for k, year in enumerate(YEARS)
    ]
    years = [
        {"year": year, "wacc": f"0.06{k}", "return_on_debt": f"0.04{k}", "opex": 10**8 + attempt}
        for k, year in enumerate(YEARS)
    ]
    rates = {"inflation": "0.025", "gearing": "0.6", "tax_rate": "0.3", "gamma": "0.57"}
    return rates | {"years": years, "assets": assets, "capex": capex}


def seconds(client: Any, user: Any, classes: int, attempt: int) -> float:
    """A new determination with inputs of its own each time, so that nothing is cached."""
    from determinations import editing
    from determinations.core.calculating.file import DeterminationFile
    from determinations.core.local import LocalFile

    component = {"key": "blocks", "kind": "building-blocks", "inputs": inputs(classes, attempt)}
    file = DeterminationFile.model_validate(
        {"title": f"Reset {classes} {attempt}", "components": [component]}
    )
    version = editing.import_local(LocalFile(file), user).get_absolute_url()
    started = time.process_time()
    client.post(f"{version}calculate/")
    page = client.get(f"{version}components/blocks/")
    taken = time.process_time() - started
    if "Building block revenue for" not in page.text:
        sys.exit("The building blocks were not calculated.")
    return taken


def main() -> None:
    set_up()
    from django.core.management import call_command
    from django.test import Client

    from accounts.models import User

    call_command("migrate", verbosity=0)
    client, user = (
        Client(headers={"Host": "localhost"}),
        User.objects.create(username="analyst", role="analyst"),
    )
    client.force_login(user)
    small, large = (
        min(seconds(client, user, classes, attempt) for attempt in range(REPEATS))
        for classes in (SMALL, LARGE)
    )
    print(f"Processor time: {SMALL} classes {small:.2f} s, {LARGE} classes {large:.2f} s")
    met = [
        report("Calculating and rendering 50 classes, over one second", small, at_most=1),
        report("Calculating and rendering, 500 classes over 50", large / small, at_most=12),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
