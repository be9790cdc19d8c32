from pathlib import Path

from determinations.editing.examples import Example
from reserves.generated import invented_files


def write_series(folder: Path) -> None:
    for name, text in invented_files(days=7).items():
        (folder / name).write_bytes(text.encode())


EXAMPLES = [Example("margin-values", generate=write_series)]
