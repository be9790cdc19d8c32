"""Arrays of linear expressions, and the sparse program that they are gathered into."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Whole = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Linear:
    """Each element is `constant` + Σ weight × column, with its terms along the last axis."""

    columns: Whole
    weights: Floats
    constant: Floats

    # So that `array * linear` comes here, and is not done element by element.
    __array_ufunc__ = None

    def __add__(self, other: Linear | ArrayLike) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.columns, self.weights, self.constant + np.asarray(other))
        return Linear(
            np.concatenate([self.columns, other.columns], axis=-1),
            np.concatenate([self.weights, other.weights], axis=-1),
            self.constant + other.constant,
        )

    def __sub__(self, other: Linear | ArrayLike) -> Linear:
        return self + (other * -1 if isinstance(other, Linear) else -np.asarray(other))

    def __mul__(self, factor: ArrayLike) -> Linear:
        by = np.asarray(factor)
        return Linear(self.columns, self.weights * by[..., None], self.constant * by)

    __rmul__ = __mul__

    def __getitem__(self, index: Any) -> Linear:
        return Linear(self.columns[index], self.weights[index], self.constant[index])

    def sum(self, axis: int = 0) -> Linear:
        constant = self.constant.sum(axis)
        shape = (*constant.shape, self.constant.shape[axis] * self.columns.shape[-1])
        return Linear(
            np.moveaxis(self.columns, axis, -2).reshape(shape),
            np.moveaxis(self.weights, axis, -2).reshape(shape),
            constant,
        )

    def after(self, earlier: Linear) -> Linear:
        """This, by [unit, step], with earlier steps joined on in front."""
        spare = [(0, 0), (0, 0), (0, self.columns.shape[-1] - earlier.columns.shape[-1])]
        return Linear(
            np.concatenate([np.pad(earlier.columns, spare), self.columns], axis=1),
            np.concatenate([np.pad(earlier.weights, spare), self.weights], axis=1),
            np.concatenate([earlier.constant, self.constant], axis=1),
        )

    def at(self, solution: Floats) -> Floats:
        return self.constant + np.einsum("...k,...k->...", solution[self.columns], self.weights)

    @property
    def present(self) -> Flags:
        """For what `Program.variables` returned: the elements that have a column."""
        return np.asarray(self.weights[..., 0] != 0)

    @property
    def indices(self) -> Whole:
        return self.columns[..., 0][self.present]


class Program:
    """Minimise cost · x + offset, with bounds on x and on each row of a sparse matrix times x."""

    def __init__(self) -> None:
        self.lower, self.upper, self.cost = np.zeros(0), np.zeros(0), np.zeros(0)
        self.row_lower, self.row_upper = np.zeros(0), np.zeros(0)
        self.offset = 0.0
        self._entries: list[tuple[Whole, Whole, Floats]] = []

    def variables(self, upper: Floats, where: ArrayLike = True, lower: ArrayLike = 0) -> Linear:
        """An array the shape of `upper`. Elements outside `where` get no column, and are zero."""
        present = np.broadcast_to(np.asarray(where, dtype=bool), upper.shape)
        columns = np.zeros(upper.shape, dtype=np.int32)
        columns[present] = len(self.cost) + np.arange(present.sum())
        self.lower = np.append(self.lower, np.broadcast_to(lower, upper.shape)[present])
        self.upper = np.append(self.upper, upper[present])
        self.cost = np.append(self.cost, np.zeros(present.sum()))
        return Linear(columns[..., None], present[..., None] * 1.0, np.zeros(upper.shape))

    def charge(self, cost: Linear) -> None:
        self.cost += np.bincount(cost.columns.ravel(), cost.weights.ravel(), len(self.cost))
        self.offset += float(cost.constant.sum())

    def at_least(self, left: Linear, right: ArrayLike, where: ArrayLike | None = None) -> Whole:
        return self._rows(left, right, np.inf, where)

    def at_most(self, left: Linear, right: ArrayLike, where: ArrayLike | None = None) -> Whole:
        return self._rows(left, -np.inf, right, where)

    def equal(self, left: Linear, right: ArrayLike) -> Whole:
        return self._rows(left, right, right, None)

    def matrix(self) -> csr_array:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = csr_array((weights, (rows, columns)), (len(self.row_lower), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix

    def _rows(
        self, left: Linear, low: ArrayLike, high: ArrayLike, where: ArrayLike | None
    ) -> Whole:
        """Add a row for each element and return their numbers. `where` picks on the first axis."""
        chosen: Any = ... if where is None else where
        lower, upper = ((np.asarray(bound) - left.constant)[chosen] for bound in (low, high))
        rows = len(self.row_lower) + np.arange(lower.size).reshape(lower.shape)
        self.row_lower = np.append(self.row_lower, lower)
        self.row_upper = np.append(self.row_upper, upper)
        weights = left.weights[chosen]
        used = weights != 0
        of_terms = np.broadcast_to(rows[..., None], used.shape)
        self._entries.append((of_terms[used], left.columns[chosen][used], weights[used]))
        return rows
