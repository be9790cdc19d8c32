from pathlib import Path

from determinations.editing.examples import Example
from reserves.generated import invented_files, invented_prices


def write_series(folder: Path) -> None:
    files = invented_files(days=7) | {"generated-balancing-prices.csv": invented_prices(days=3)}
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())


EXAMPLES = [Example("margin-values", generate=write_series)]
