"""How a margin study's time and memory grow with its days, and its speed on two real workers."""

import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable

from django.core.management import call_command

from benchmarks.reserves_fleet import ROOT, fleet, on_generated_load
from benchmarks.timing import report, set_up

SHORT, LONG = 28, 112
RELAXED = {"commitment": "relaxed", "samples": 1}
PATIENCE_SECONDS = 1800


def alone(days: int) -> tuple[float, int]:
    """CPU seconds and peak memory, for a process that does nothing else."""
    set_up()
    file = on_generated_load(fleet() | RELAXED, days)
    started = time.process_time()
    file.calculate()
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def on_workers(count: int) -> tuple[float, dict[str, str]]:
    """Seconds from asking for a study of sixteen blocks until it is saved, and its figures."""
    from accounts.models import User
    from determinations import editing
    from determinations.runs import parts, scheduling
    from determinations.runs.graph import Graph

    command = [sys.executable, "-m", "gazettal", "worker"]
    workers = [subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) for _ in range(count)]
    try:
        wait(lambda: parts.live_workers().count() == count)
        file = on_generated_load(fleet() | RELAXED | {"samples": 8}, SHORT)
        version = editing.import_local(file, User.objects.create(username=f"benchmark-{count}"))
        started = time.perf_counter()
        scheduling.calculate(version, "benchmark")
        wait(lambda: not Graph(version).is_active("study"))
        seconds = time.perf_counter() - started
        record = Graph(version).links().component("study").record
        return seconds, record.figure_values()
    finally:
        for worker in workers:
            worker.terminate()
            worker.wait()


def wait(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the workers did not answer")
        time.sleep(0.25)


def main() -> bool:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        (short, small), (long, large) = pool.map(alone, [SHORT, LONG], chunksize=1)
    print(f"{SHORT} days: {short:.1f} CPU seconds. {LONG} days: {long:.1f}.")
    set_up()
    call_command("migrate", verbosity=0)
    (one, figures), (two, again) = on_workers(1), on_workers(2)
    print(f"One worker: {one:.1f} s. Two: {two:.1f} s. The same figures: {figures == again}.")
    return all(
        [
            report(
                f"Time a day, {LONG} days over {SHORT}", long / LONG / (short / SHORT), at_most=1.2
            ),
            report(f"Peak memory, {LONG} days over {SHORT}", large / small, at_most=1.1),
            report("Two workers, times as fast as one", one / two, at_least=1.7),
            figures == again,
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
