"""What one day hands to the next."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from optimiser.linear import Floats
from optimiser.system import Fleet


@dataclass(frozen=True)
class State:
    # By [unit, step], over the fleet's memory. A relaxed solve leaves fractions.
    on: Floats
    # In the last step. NaN leaves a unit free to begin at any output.
    output: Floats

    @classmethod
    def cold(cls, fleet: Fleet) -> State:
        """The start of a study: everything long off, except what must run."""
        on = np.tile(fleet.must_run[:, None] * 1.0, fleet.memory)
        return cls(on, np.where(fleet.must_run, np.nan, 0))

    @classmethod
    def open(cls, fleet: Fleet) -> State:
        """The start of a warm-up: any unit may run at any output, or stop, and pays no start."""
        return cls(np.ones((len(fleet), fleet.memory)), np.full(len(fleet), np.nan))

    def then(self, on: Floats, output: Floats) -> State:
        return State(np.hstack([self.on, on])[:, -self.on.shape[1] :], output[:, -1])

    def starts(self) -> Floats:
        """Starts by step, less those of a unit that has since stopped."""
        since = np.minimum.accumulate(self.on[:, ::-1], axis=1)[:, ::-1]
        return np.maximum(np.diff(since, axis=1, prepend=since[:, :1]), 0)

    def whole(self, fleet: Fleet) -> State:
        """The nearest state that a real fleet could be in: each unit on or off since one step."""
        on = self.on >= 0.5
        now = on[:, -1:]
        unbroken = np.logical_and.accumulate((on == now)[:, ::-1], axis=1)[:, ::-1]
        loading = self.output / np.maximum(self.on[:, -1], 0.5)
        output = np.where(now[:, 0], np.clip(loading, fleet.min_mw, fleet.max_mw), 0)
        return State((unbroken == now) * 1.0, output)
