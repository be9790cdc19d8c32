"""How a margin study's time and memory grow with its days, and its speed on two real workers."""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from django.core.management import call_command

from benchmarks.reserves_fleet import ROOT, fleet, on_generated_load
from benchmarks.timing import report, set_up

SHORT, LONG = 28, 112
RELAXED = {"commitment": "relaxed", "samples": 1}
PATIENCE_SECONDS = 1800


class Timing(NamedTuple):
    seconds: float
    # Of all the workers together.
    cpu_seconds: float
    figures: dict[str, str]

    @property
    def cores(self) -> float:
        return self.cpu_seconds / self.seconds


def alone(days: int) -> tuple[float, int]:
    """CPU seconds and peak memory, for a process that does nothing else."""
    set_up()
    file = on_generated_load(fleet() | RELAXED, days)
    started = time.process_time()
    file.calculate()
    return time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def on_workers(count: int) -> Timing:
    """From asking for a study of eight outage samples until it is saved."""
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
        used, started = cpu_seconds(workers), time.perf_counter()
        scheduling.calculate(version, "benchmark")
        wait(lambda: not Graph(version).is_active("study"))
        seconds = time.perf_counter() - started
        used = cpu_seconds(workers) - used
        record = Graph(version).links().component("study").record
        return Timing(seconds, used, record.figure_values())
    finally:
        for worker in workers:
            worker.terminate()
            worker.wait()


def cpu_seconds(workers: list["subprocess.Popen[bytes]"]) -> float:
    """The user and system time that running processes have taken so far, from Linux's /proc."""
    stats = (Path(f"/proc/{worker.pid}/stat").read_text() for worker in workers)
    ticks = (int(field) for stat in stats for field in stat.rpartition(")")[2].split()[11:13])
    return sum(ticks) / os.sysconf("SC_CLK_TCK")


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
    one, two = on_workers(1), on_workers(2)
    same = one.figures == two.figures
    print(f"One worker: {one.seconds:.1f} s. Two: {two.seconds:.1f} s. The same figures: {same}.")
    # These two tell idle workers from a machine whose cores slow each other down.
    print(f"Cores kept busy: {one.cores:.2f} and {two.cores:.2f}.")
    print(f"CPU seconds for the same work: {one.cpu_seconds:.1f} and {two.cpu_seconds:.1f}.")
    return all(
        [
            report(
                f"Time a day, {LONG} days over {SHORT}", long / LONG / (short / SHORT), at_most=1.2
            ),
            report(f"Peak memory, {LONG} days over {SHORT}", large / small, at_most=1.1),
            report("Two workers, times as fast as one", one.seconds / two.seconds, at_least=1.7),
            same,
        ]
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
