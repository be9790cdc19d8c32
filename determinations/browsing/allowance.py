"""How much calculating one request from the public may cause. It is judged before it is done."""

from dataclasses import dataclass

from django.core.files.storage import default_storage
from django.http import HttpRequest

from accounts import turns
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.inputs.links import references

# Estimates, in milliseconds. They go by size and not by a clock, so an answer never depends on
# how busy the machine is.
WHOLE = 1500
FOR_A_NUMBER, FOR_A_STORED_NUMBER, FOR_A_VALUE = 0.05, 0.02, 0.003
FOR_A_MEGABYTE_OF_ARRAYS, FOR_A_MEGABYTE_OF_FILES = 2, 20
# Memory is a few times this.
MOST_MEGABYTES = 100


@dataclass
class Allowance:
    """The `Budget` of a scenario that a member of the public asks for."""

    edition: Edition
    request: HttpRequest
    left: float = WHOLE

    @property
    def spent(self) -> bool:
        return self.left <= 0

    def allows(self, component: ComponentEdition, runs: int) -> bool:
        turns.wait_for(self.request, "calculations")
        nodes = component.record.nodes if component.record else {}
        columns = FOR_A_VALUE * sum(len(node.values or ()) for node in nodes.values())
        arrays, files = self._megabytes(component)
        cost = runs * (
            FOR_A_NUMBER * len(nodes)
            + columns
            + FOR_A_MEGABYTE_OF_ARRAYS * arrays
            + FOR_A_MEGABYTE_OF_FILES * files
        )
        allowed = not runs or (cost <= self.left and arrays + files <= MOST_MEGABYTES)
        self.left -= cost if runs and allowed else FOR_A_STORED_NUMBER * len(nodes) + columns
        return allowed

    def _megabytes(self, component: ComponentEdition) -> tuple[float, float]:
        """Of the arrays, and of the files, that calculating it may read."""
        whole = {r["from"] for _, r in references(component.inputs, "from") if "figure" not in r}
        stored = [c.arrays for c in self.edition.components if c.key in whole and c.arrays]
        named = {r["dataset"] for _, r in references(component.inputs, "dataset")}
        files = [f.size for n, d in self.edition.datasets.items() if n in named for f in d.files]
        return sum(map(default_storage.size, stored)) / 1024**2, sum(files) / 1024**2
