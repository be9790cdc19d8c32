"""The retail price example, on data that is generated and not measured."""

from pathlib import Path

from determinations.editing.examples import Example
from retail import generated


def write_data(folder: Path) -> None:
    generated.write_market(folder)
    generated.write_trades(folder)
    (folder / "generated-meters.csv").write_text(generated.nem12(20))


EXAMPLES = [Example("retail-prices", generate=write_data)]
