"""`gazettal calculate` on an arithmetic file, against the first release. It needs git."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import best_seconds, report

FIRST_RELEASE = "88ef41f"
ROOT = Path(__file__).parent.parent
# The first release's own copy, which both can read.
FILE = "examples/system-control-charges.json"


def seconds(checkout: Path, file: Path, scratch: Path) -> float:
    """With every module compiled already, as it is after the first use."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(scratch), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-m", "gazettal", "calculate", str(file), "--json"]
    return best_seconds(
        lambda: subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, check=True
        ),
        7,
    )


def main() -> bool:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", first], input=archive, check=True)
        was, now = (
            seconds(checkout, Path(first, FILE), Path(scratch)) for checkout in (Path(first), ROOT)
        )
    return report(
        f"Times as fast as the first release ({was:.2f} s, {now:.2f} s)", was / now, at_least=2
    )


if __name__ == "__main__":
    sys.exit(not main())
