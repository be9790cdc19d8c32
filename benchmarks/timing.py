"""What the benchmarks share. Run each as `python -m benchmarks.NAME`."""

import os
import tempfile
import time
from collections.abc import Callable
from typing import Any

import django


def set_up() -> None:
    """Register the kinds, with a throwaway data folder."""
    os.environ["GAZETTAL_HOME"] = tempfile.mkdtemp(prefix="gazettal-benchmark-")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")
    django.setup()


def staff_client() -> Any:
    """Django's test client, signed in as an analyst of a new database."""
    from django.core.management import call_command
    from django.test import Client

    from accounts.models import User

    call_command("migrate", verbosity=0)
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create(username="analyst", role="analyst"))
    return client


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several timings, which is the one least disturbed by other processes."""
    timings = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        timings.append(time.perf_counter() - started)
    return min(timings)


def report(
    what: str, ratio: float, *, at_most: float | None = None, at_least: float | None = None
) -> bool:
    """Print a ratio beside its target, and return whether it meets it."""
    met = (at_most is None or ratio <= at_most) and (at_least is None or ratio >= at_least)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{what}: {ratio:.2f} ({target}): {'met' if met else 'MISSED'}")
    return met
