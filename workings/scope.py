"""What a figure is a figure of, beyond its number: its dollars, its year and its region."""

from typing import NamedTuple

NOMINAL = "nominal"
# The region of a figure that is the same in every region, as a certificate's price is.
NATIONAL = "Australia"


def real(base_year: str | None) -> str:
    """The basis of amounts in one year's dollars."""
    return f"real {base_year}" if base_year else "real"


class Scope(NamedTuple):
    """Each part is blank where it does not apply, or is not known."""

    # "nominal", "real", or "real" and a base year.
    dollars: str = ""
    year: str = ""
    region: str = ""
    # The unit of a number that is shown bare because its row names the unit, as prices are.
    unit: str = ""

    @property
    def base_year(self) -> str:
        return self.dollars.partition(" ")[2]

    def within(self, outer: "Scope") -> "Scope":
        """This, with its blanks filled from `outer`."""
        return Scope(*(own or other for own, other in zip(self, outer, strict=True)))


UNSCOPED = Scope()
