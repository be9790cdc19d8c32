"""The value of one input at which a figure meets a target."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Context, Decimal
from itertools import zip_longest

from workbench.options.levers import Lever, NeedsWorker, Watched, value_of
from workings import Refusal
from workings.record import Node

# The search steps outward from a hundredth of the input's size, by this factor each time.
GROWTH, MOST_STEPS = 4, 24
# How many times it halves its way towards a value that the calculation refuses.
MOST_HALVINGS = 30
MOST_DIGITS = 17


class Unsolved(Exception):
    """Why no value was found, for the user."""


def seek(watched: Watched, lever: Lever, target: Decimal) -> tuple[Decimal, Node]:
    """The value with the fewest digits that gives the target, and the figure that it gives.

    The figure must match to its own decimal places, or to the target's if that has more.
    """
    # SciPy takes a while to import, and no other page needs it.
    from scipy.optimize import brentq

    search = _Search(watched, lever, target)
    try:
        for low, high in search.brackets():
            with suppress(Refusal):
                root = brentq(search.miss_at, low, high, xtol=1e-300, maxiter=70, disp=False)
                if (value := search.shortest(root)) is not None:
                    return value, search.figure(value)
    except NeedsWorker:
        raise Unsolved(
            "This input reaches the figure through a calculation that runs on a worker, which "
            "cannot be repeated here. Try values as scenarios."
        ) from None
    raise Unsolved(search.failure())


class _Search:
    def __init__(self, watched: Watched, lever: Lever, target: Decimal) -> None:
        self._watched, self._lever, self._target = watched, lever, target
        self._start = lever.values[lever.name]
        self._tried: dict[Decimal, Node] = {self._start: watched.node}
        self._refusal, self._crossed = "", False
        self._unit = unit = watched.node.unit.fitted(target)
        self._last_place = Decimal(1).scaleb(-unit.places - 2 * unit.is_percent)

    def figure(self, value: Decimal) -> Node:
        if value not in self._tried:
            if self._watched.out_of_time:
                raise Unsolved(f"The search ran out of time. {self._nearest()}")
            lever = self._lever
            self._tried[value] = self._watched.given(lever.key, lever.written({lever.name: value}))
        return self._tried[value]

    def miss_at(self, value: float) -> float:
        return float(value_of(self.figure(Decimal(repr(value)))) - self._target)

    def brackets(self) -> Iterator[tuple[float, float]]:
        """Pairs of values whose figures lie either side of the target, nearest the start first."""
        for pairs in zip_longest(self._outward(1), self._outward(-1)):
            for near, far in filter(None, pairs):
                if self.miss_at(near) * self.miss_at(far) <= 0:
                    self._crossed = True
                    yield near, far

    def _outward(self, way: int) -> Iterator[tuple[float, float]]:
        start = near = float(self._start)
        for step in range(MOST_STEPS):
            far = start + way * (abs(start) or 1) / 100 * GROWTH**step
            if not self._allowed(far):
                yield from self._up_to_the_limit(near, far)
                return
            yield near, far
            near = far

    def _up_to_the_limit(self, near: float, refused: float) -> Iterator[tuple[float, float]]:
        for _ in range(MOST_HALVINGS):
            # Zero is the commonest limit, and halving would never land on it.
            middle = 0.0 if near * refused < 0 else (near + refused) / 2
            if self._allowed(middle):
                yield near, middle
                near = middle
            else:
                refused = middle

    def _allowed(self, value: float) -> bool:
        try:
            self.miss_at(value)
        except Refusal as refusal:
            self._refusal = self._refusal or str(refusal)
            return False
        return True

    def shortest(self, root: float) -> Decimal | None:
        """None where the figure jumps past the target, as it does if it is rounded."""
        exact = Decimal(repr(root))
        values = [Context(prec=digits).plus(exact) for digits in range(1, MOST_DIGITS + 1)]
        for allowed in (self._last_place / 20, self._last_place / 2):
            for value in dict.fromkeys([self._start, Decimal(0), *values]):
                with suppress(Refusal):
                    if abs(value_of(self.figure(value)) - self._target) < allowed:
                        return value
        return None

    def failure(self) -> str:
        if len(self._tried) == 1:
            return f"This input cannot move on its own. {self._refusal}"
        if len({value_of(node) for node in self._tried.values()}) == 1:
            return "The figure does not depend on this input."
        target = self._unit.show(self._target)
        if self._crossed:
            return f"The figure jumps past {target}, and never equals it. {self._nearest()}"
        return f"No value that was tried gives {target}. {self._nearest()}"

    def _nearest(self) -> str:
        node = min(self._tried.values(), key=lambda node: abs(value_of(node) - self._target))
        return f"The nearest was {node.show()}."
