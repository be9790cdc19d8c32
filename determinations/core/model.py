"""The base classes of a kind's typed inputs."""

from collections.abc import Iterable
from functools import cache

from pydantic import BaseModel, ConfigDict

from determinations.core.specs import Spec
from workings import Problem


class Inputs(BaseModel):
    """Declare each field with a helper from `fields`. Forms, schemas and docs derive from them."""

    model_config = ConfigDict(extra="forbid", arbitrary_types_allowed=True, validate_default=True)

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
        field.alias or name: next(item for item in field.metadata if isinstance(item, Spec))
        for name, field in model.model_fields.items()
    }


@cache
def attributes_of(model: type[Inputs]) -> dict[str, str]:
    """Each field's attribute, which differs from its name where that is a Python keyword."""
    return {field.alias or name: name for name, field in model.model_fields.items()}
