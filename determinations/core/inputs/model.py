"""The base classes of a kind's typed inputs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from pydantic import BaseModel, ConfigDict

from determinations.core.inputs.input_type import Spec
from workings import Problem


@dataclass
class Surroundings:
    """What inputs were read in the light of, besides their own values."""

    # The version's year, or nothing.
    year: str = ""
    supplied: dict[str, list[str]] = field(default_factory=dict)
    # Corrections to leave out, when an earlier result is being repeated.
    uncorrected: frozenset[str] = frozenset()


class Inputs(BaseModel):
    """Declare each field with a helper from `fields`. Forms, schemas and docs derive from them."""

    model_config = ConfigDict(extra="forbid", arbitrary_types_allowed=True, validate_default=True)

    @property
    def surroundings(self) -> Surroundings:
        # Kept beside the fields, as a cached property is, so that a row pays nothing for it.
        return self.__dict__.setdefault("_surroundings", Surroundings())

    def rules(self) -> Iterable[Problem]:
        """Faults that no single field shows, with paths from this object.

        Runs whenever inputs are saved, and again before calculating. It stops quietly at the
        first linked value that is not calculated yet, so put what needs no link first.
        """
        return ()


class Row(Inputs):
    """One row of a table input."""


@cache
def specs_of(model: type[Inputs]) -> dict[str, Spec]:
    """Each field's spec, by the name that the determination file gives it."""
    return {
        info.alias or name: next(item for item in info.metadata if isinstance(item, Spec))
        for name, info in model.model_fields.items()
    }


@cache
def attributes_of(model: type[Inputs]) -> dict[str, str]:
    """Each field's attribute, which differs from its name where that is a Python keyword."""
    return {info.alias or name: name for name, info in model.model_fields.items()}
