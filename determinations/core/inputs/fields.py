"""What a kind's inputs are declared with.

class CostYear(Row):
    year: Year = fields.year("Year", "The regulatory year.")
    wacc: Quantity | None = fields.number("WACC", PERCENT, "Nominal.", default=None)
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from pydantic import Field

from determinations.core.inputs import specs
from determinations.core.inputs.input_type import REQUIRED, Spec
from determinations.core.inputs.model import Row
from determinations.core.inputs.outputs import OutputType
from determinations.core.inputs.table_spec import Rows
from determinations.core.inputs.yearly import Yearly
from marketdata import spelling
from marketdata.years import Year
from workings import Unit


def declare(spec: Spec, name: str | None = None) -> Any:
    """`name` is the input's name where that cannot be its attribute, such as `from`."""
    default = ... if spec.required else spec.default
    field: Any = Field(default, alias=name, title=spec.label, description=spec.help)
    field.metadata.append(spec)
    return field


def number(
    label: str,
    unit: Unit,
    help: str,
    *,
    default: Any = REQUIRED,
    nullable: bool = False,
    symbol: str = "",
    measured_in: str | Callable[[Mapping[str, Any]], str] = "",
    this_year: bool = False,
    **limits: int | str,
) -> Any:
    """A `Quantity`. Limits are `ge`, `gt`, `le` and `lt`; a rate's default to within ±100%."""
    if unit.is_percent:
        lower = {} if {"ge", "gt"} & set(limits) else {"gt": -1}
        upper = {} if {"le", "lt"} & set(limits) else {"lt": 1}
        limits = {**lower, **upper, **limits}
    return declare(
        specs.Number(
            label=label,
            help=help,
            default=default,
            nullable=nullable,
            unit=unit,
            symbol=symbol,
            measured_in=measured_in,
            this_year=this_year,
            limits={name: Decimal(limit) for name, limit in limits.items()},
        )
    )


def whole(label: str, help: str, lowest: int, highest: int, *, default: Any = REQUIRED) -> Any:
    return declare(
        specs.Whole(label=label, help=help, lowest=lowest, highest=highest, default=default)
    )


def text(
    label: str, help: str, *, default: Any = REQUIRED, read: Callable[[str], Any] = str
) -> Any:
    """`read` checks and tidies the text, or raises `ReadError`. It must accept its own result."""
    return declare(specs.Text(label=label, help=help, default=default, read=read))


def year(label: str, help: str, *, default: Any = REQUIRED, from_version: bool = False) -> Any:
    """A `Year`. With `from_version`, the version's year stands in for a blank."""
    return declare(
        specs.Text(
            label=label, help=help, default=default, read=Year.parse, from_version=from_version
        )
    )


def quarter(label: str, help: str, *, default: Any = REQUIRED) -> Any:
    """A `str`: `2021-Q3`."""
    return text(label, help, default=default, read=spelling.parse_quarter)


def day(label: str, help: str, *, default: Any = REQUIRED, name: str | None = None) -> Any:
    """A `date`."""
    spec = specs.Text(label=label, help=help, default=default, read=spelling.parse_date, dated=True)
    return declare(spec, name)


def stamp(label: str, help: str, *, default: Any = REQUIRED) -> Any:
    """A `datetime` in market time, with no zone."""
    read = spelling.parse_stamp
    return declare(specs.Text(label=label, help=help, default=default, read=read, dated=True))


def choice(label: str, help: str, choices: Mapping[str, str], *, default: Any = REQUIRED) -> Any:
    """`choices` maps each value to its label."""
    return declare(specs.Choice(label=label, help=help, choices=choices, default=default))


def flag(label: str, help: str, *, default: bool | None = False) -> Any:
    return declare(specs.Flag(label=label, help=help, default=default))


def names(label: str, help: str, *, default: Any = REQUIRED) -> Any:
    """A `list[str]`."""
    item = specs.Text(label=label, help=help)
    return declare(specs.Several(label=label, help=help, default=default, item=item))


def days(label: str, help: str, *, default: Any = REQUIRED) -> Any:
    """A `list[date]`."""
    item = specs.Text(label=label, help=help, read=spelling.parse_date, dated=True)
    return declare(specs.Several(label=label, help=help, default=default, item=item))


def files(
    label: str,
    help: str,
    *,
    default: Any = REQUIRED,
    takes: OutputType | None = None,
    kinds: tuple[str, ...] = (),
    formats: tuple[str, ...] = (),
) -> Any:
    """`Data`, or `Upstream` when linked to a component whose output is of the type it `takes`."""
    return declare(
        specs.Files(
            label=label, help=help, default=default, takes=takes, kinds=kinds, formats=formats
        )
    )


def table(
    row: type[Row],
    label: str,
    help: str,
    *,
    key: Sequence[str],
    default: Any = REQUIRED,
    **options: Any,
) -> Any:
    """A list of `row`. `options` are the other fields of `Rows`."""
    return declare(Rows(row=row, label=label, help=help, key=key, default=default, **options))


def yearly(row: type[Row], label: str, help: str, **options: Any) -> Any:
    """A `Yearly` series of `row`, which has a `year`."""
    return table(row, label, help, key=["year"], holder=Yearly, **options)
