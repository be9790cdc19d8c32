"""The Tasmanian example, with generated dispatch data and an invented buyer."""

from pathlib import Path

import numpy as np
import pandas as pd

from accounts.models import User
from determinations import editing, publishing
from determinations.core.calculating.file import Citation, DeterminationFile
from determinations.editing.examples import Example
from determinations.models import Version
from determinations.runs import scheduling
from fcas import contracts, declarations
from fcas.prices import Price
from marketdata.formats.liabilities import SERVICES

RATIOS = (1, 1.75, 2)
DECLARATION = {"seller": "Example seller", "first_day": "2010-07-01", "last_day": "2015-06-30"}
CONTRACT = {
    "buyer": "Example gas generator",
    "first_day": "2011-01-01",
    "last_day": "2012-12-31",
    "system_requirement_mw": "130",
    "cap_mw": "30",
    "caps": [{"quarter": "2011-Q2", "cap_mw": "20", "peak_cap_mw": "35"}],
}
EARLIER_PRICES = {"energy_price": "56.40", "certificate_price": "37.25"}


def _spells(random: np.random.Generator, count: int, length: int) -> np.ndarray:
    """Standard normal noise that drifts over about `length` intervals."""
    noise = random.normal(size=count + length - 1)
    return np.convolve(noise, np.full(length, length**-0.5), "valid")


def invented_liabilities(first: str, days: int, seed: int = 1) -> pd.DataFrame:
    """A liability of about 10 MW, at prices of a few dollars with spells in the hundreds."""
    random, count = np.random.default_rng(seed), days * 288
    columns = {"interval_end": pd.date_range(first, periods=count + 1, freq="5min")[1:]}
    liability = np.maximum(9 + 11 * _spells(random, count, 48), 0)
    tight = _spells(random, count, 24)
    for service, ratio in zip(SERVICES, RATIOS, strict=True):
        columns[f"liability_{service}"] = (
            liability * ratio * random.uniform(0.9, 1.1, count)
        ).round(3)
    for service, ratio in zip(SERVICES, RATIOS, strict=True):
        price = np.exp(1.2 + 0.7 * tight) + 1500 * np.maximum(tight - 1.9, 0)
        columns[f"price_{service}"] = (price / ratio**3).round(2)
    return pd.DataFrame(columns)


def invented_dispatch(seed: int = 1) -> pd.DataFrame:
    """A year of half-hours: a local requirement in about 70%, and the station in 20% of those."""
    random = np.random.default_rng(seed)
    ends = pd.date_range("2009-10-01 00:30", "2010-10-01", freq="30min")
    requirement = np.maximum(35 + 57 * _spells(random, len(ends), 30), 0)
    station = np.where(_spells(random, len(ends), 40) > 0.84, np.minimum(requirement, 36), 0)
    frame = {"interval_end": ends, "local_requirement_mw": requirement.round(1)}
    return pd.DataFrame(frame | {"station_mw": station.round(1)})


def write_data(folder: Path) -> None:
    invented_dispatch().to_csv(folder / "generated-local-requirement.csv", index=False)
    invented_liabilities("2011-03-01", 31).to_csv(folder / "generated-liabilities.csv", index=False)


def add_contract(version: Version) -> None:
    """A declaration with two pricing periods, and one buyer."""
    author = version.contributors.first()
    declaration = declarations.declare(DECLARATION, author)
    for priced in (_earlier_price(version, author), version):
        first, _ = declarations.next_period(declaration)
        repricing = {"first_day": str(first), "price": Price(priced, "price").reference}
        declarations.reprice(declaration, repricing, author)
    contracts.create(declaration, CONTRACT, author)


def _earlier_price(example: Version, author: User) -> Version:
    curve, price = (editing.as_file(example.components.get(key=key)) for key in ("curve", "price"))
    price.inputs |= EARLIER_PRICES
    price.sources |= dict.fromkeys(EARLIER_PRICES, Citation(text="Invented."))
    file = DeterminationFile(
        title="Example: Tasmanian FCAS safety-net price, an invented earlier half-year",
        note="The 2010 example at invented energy and certificate prices, to give it a history. "
        "It is not a regulator's own publication.",
        jurisdiction=example.jurisdiction,
        legal_basis=example.legal_basis,
        reasons="",
        components=[price, curve],
    )
    version = editing.create(file, author)
    editing.save_details(version, author, {"stage": Version.Stage.FINAL}, version.revision)
    scheduling.calculate(version, author.username)
    return publishing.publish(publishing.submit(version, author), example.published_by)


EXAMPLES = [Example("fcas-safety-net", generate=write_data, finish=add_contract)]
