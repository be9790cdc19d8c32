"""The public list of each kind's revision and corrections."""

from datetime import date

from pydantic import BaseModel, Field

from determinations.core.calculating.kinds import KINDS


class CorrectionOut(BaseModel):
    name: str
    made: date
    text: str
    kinds: list[str] = Field(description="The kinds that it applies to.")


class Corrections(BaseModel):
    revisions: dict[str, int] = Field(description="Each kind's method revision.")
    corrections: list[CorrectionOut] = Field(description="Newest first.")


def corrections() -> Corrections:
    found: dict[str, CorrectionOut] = {}
    for kind in KINDS.values():
        for each in kind.history:
            listed = CorrectionOut(name=each.name, made=each.made, text=each.text, kinds=[])
            found.setdefault(each.name, listed).kinds.append(kind.name)
    return Corrections(
        revisions={name: kind.revision for name, kind in KINDS.items()},
        corrections=sorted(found.values(), key=lambda each: each.made, reverse=True),
    )
