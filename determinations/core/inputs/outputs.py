"""What one component can hand to another whole: a table, a series or a set of simulations.

A kind lists its outputs, each with a type. An input asks for a type, and so never names a kind.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class OutputType(NamedTuple):
    name: str
    title: str


class Output(NamedTuple):
    type: OutputType
    # What can be told of it from the kind's raw inputs, for checks made before it is calculated.
    preview: Callable[[dict[str, Any]], Mapping[str, Any]] = lambda raw: {}
    # For one that is held in a result's arrays: the same, as a DataFrame.
    frame: Callable[[Mapping[str, Any]], Any] | None = None


# Rows of `tariff_class`, `tariff`, `charge`, `unit`, `previous_price` and `price`.
PRICE_TABLE = OutputType("prices", "a price table")
# Rows of `year` and `cpi_change`.
CPI_SERIES = OutputType("cpi_changes", "a yearly series of CPI changes")
# Rows of `quarter`, `base`, `peak`, `cap` and `region`.
FUTURES_PRICES = OutputType("contracts", "futures prices")
# The arrays of `hedging.calculations.simulations.Simulations`, with `region` and `holidays`.
PRICE_SIMULATIONS = OutputType("simulations", "price simulations")
# A row for each charge, as `marketdata.billing.tariffs_from` takes them.
TARIFFS = OutputType("tariffs", "tariffs that can be billed")
