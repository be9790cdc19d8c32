"""Pin each kind's figures to its revision: `python -m tests.record.revisions [KIND...]`.

It pins only revisions that have no pin. If a pinned figure has moved, add a `Correction` first.
"""

import hashlib
import json
import os
import sys
from decimal import Decimal
from pathlib import Path

import django

PINS = Path(__file__).with_name("pins")


def fingerprint(record):
    """Ten digits of every figure, and every check."""
    figures = {name: f"{Decimal(value):.9e}" for name, value in record.figure_values().items()}
    figures = {name: str(Decimal(value).normalize() + 0) for name, value in figures.items()}
    text = json.dumps([figures, record.check_values()], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.every_kind.examples import KIND_NAMES, example_of

    for kind in sys.argv[1:] or KIND_NAMES:
        file, record = PINS / f"{kind}.json", example_of(kind)[1].record
        pins = json.loads(file.read_text()) if file.exists() else {}
        pins.setdefault(str(record.revision), fingerprint(record))
        file.write_text(json.dumps(pins, indent=1, sort_keys=True) + "\n")
