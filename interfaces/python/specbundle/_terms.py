"""Variables, and linear functions of them as the extension takes them."""
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Mapping, NamedTuple, Sequence

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Doubles, Integers

# In the order of Cone and Sense in the C++ headers.
CONES = ("semidefinite", "doubly_nonnegative", "hermitian", "nonnegative", "free", "second_order")
SENSES = ("==", "<=", ">=")

# Products such as Q @ D @ Q.T are symmetric only this far. Both triangles then count, so nothing is rounded.
_ASYMMETRY = 1e-10


@dataclass(frozen=True)
class Variable:
    """A matrix or a vector in a cone. It is the key of its coefficients, and of its value in a Result."""

    number: int
    cone: str
    order: int

    @property
    def is_matrix(self) -> bool:
        """Otherwise it is a vector."""
        return self.cone in CONES[:3]

    def entries(self, rows: ArrayLike, cols: ArrayLike | None = None, weights: ArrayLike = 1) -> dict["Variable", Any]:
        """For add_rows(): row k is weights[k] * X[rows[k], cols[k]], or weights[k] * x[rows[k]] of a vector.

        In a Hermitian X, the weight 1 takes the real part and 1j the imaginary part.
        """
        if (cols is not None) != self.is_matrix:
            raise ValueError("cols is needed for a matrix, and only for a matrix")
        places = self._indices("rows", rows)
        if cols is not None:
            others = self._indices("cols", cols)
            if others.size != places.size and 1 not in (others.size, places.size):
                raise ValueError(f"cols has {others.size} indices, but rows has {places.size}")
            places = places * self.order + others
        values = _arrays.numbers("weights", weights, allow_complex=True)
        if values.shape not in ((), places.shape):
            raise ValueError(f"weights must be a number or have shape {places.shape}, but has shape {values.shape}")
        entries = (np.broadcast_to(values, places.shape), (np.arange(places.size), places))
        return {self: scipy.sparse.coo_matrix(entries, (places.size, self.order**(2 if self.is_matrix else 1)))}

    def diagonal(self) -> dict["Variable", Any]:
        """For add_rows(): a row for each diagonal entry of a matrix, or for each element of a vector."""
        indices = np.arange(self.order)
        return self.entries(indices, indices if self.is_matrix else None)

    def _indices(self, name: str, given: ArrayLike) -> Integers:
        indices = np.ravel(given)
        if indices.size > 0 and (indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= self.order):
            raise ValueError(f"{name} must be integers from 0 to {self.order - 1}")
        return indices.astype(np.int64)


@dataclass(frozen=True, eq=False)
class LowRank:
    """The matrix `plus` + sum of weights[k] * v v' over the columns v of `vectors`. It is never formed."""

    vectors: ArrayLike
    weights: ArrayLike = 1
    plus: Any = None


class Entries(NamedTuple):
    """Row numbers[k] gains values[k] times the real or the imaginary part of X[rows[k], cols[k]]."""

    numbers: Integers
    rows: Integers
    cols: Integers
    values: Doubles
    imaginary: bool


class RankOne(NamedTuple):
    weight: float
    vector: Doubles
    first: int


@dataclass
class Batch:
    """Rows of one sense, in the indices of the whole X. Rank-one terms belong to the first."""

    sense: int
    rhs: Doubles
    entries: list[Entries] = field(default_factory=list)
    rank_ones: list[RankOne] = field(default_factory=list)

    def add(self, numbers: Any, rows: Any, cols: Any, values: Any) -> None:
        self.entries.append(Entries(numbers, rows, cols, np.array(values.real), False))
        if np.iscomplexobj(values):
            self.entries.append(Entries(numbers, rows, cols, np.array(values.imag), True))


class Layout:
    """Where the variables lie in X."""

    def __init__(self, variables: Sequence[Variable] = ()) -> None:
        self.variables = list(variables)
        self._firsts = [0, *accumulate(variable.order for variable in variables)]

    def append(self, cone: str, order: int) -> Variable:
        self.variables.append(Variable(len(self.variables), cone, order))
        self._firsts.append(self._firsts[-1] + order)
        return self.variables[-1]

    def locate(self, name: str, key: Any) -> tuple[Variable, int]:
        """The variable as it is now, since merging shrinks it, and its first index."""
        if isinstance(key, Variable) and key.number < len(self.variables):
            variable = self.variables[key.number]
            if variable.cone == key.cone and variable.order <= key.order:
                return variable, self._firsts[key.number]
        raise ValueError(f"{name} has {key!r}, which is not a variable of this model")

    def row(self, name: str, terms: Any, sense: str = "==", rhs: Any = 0) -> Batch:
        batch = Batch(_arrays.choice("sense", sense, SENSES), np.array([_arrays.scalar("rhs", rhs)]))
        for label, variable, first, given in self._parts(name, terms):
            if not variable.is_matrix:
                values = _arrays.vector(label, np.atleast_1d(_arrays.numbers(label, given)), variable.order)
                places = np.flatnonzero(values)
                batch.add(np.zeros_like(places), first + places, first + places, values[places])
                continue
            if isinstance(given, LowRank):
                batch.rank_ones += _rank_ones(label, given, variable.order, first)
                given = given.plus
                if given is None:
                    continue
            entries = _arrays.square(label, given, variable.order, variable.cone == "hermitian")
            rows, cols, values = _arrays.symmetric_entries(label, entries, _ASYMMETRY)
            batch.add(np.zeros_like(rows), first + rows, first + cols, values)
        return batch

    def rows(self, name: str, terms: Any, sense: str, rhs: Any) -> Batch:
        batch = Batch(_arrays.choice("sense", sense, SENSES), np.zeros(0))
        count = None
        for label, variable, first, given in self._parts(name, terms):
            entries = _arrays.matrix(label, given, variable.cone == "hermitian")
            count = entries.shape[0] if count is None else count
            wanted = (count, variable.order**(2 if variable.is_matrix else 1))
            if entries.shape != wanted:
                raise ValueError(f"{label} must have shape {wanted}, but has shape {entries.shape}")
            rows, cols = np.divmod(entries.col, variable.order) if variable.is_matrix else (entries.col, entries.col)
            batch.add(np.array(entries.row), first + rows, first + cols, entries.data)
        if count is None:
            raise ValueError(f"{name} is empty")
        sides = _arrays.numbers("rhs", rhs)
        batch.rhs = np.full(count, sides) if sides.shape == () else _arrays.vector("rhs", sides, count).copy()
        return batch

    def _parts(self, name: str, terms: Any) -> list[tuple[str, Variable, int, Any]]:
        if isinstance(terms, Mapping) and not scipy.sparse.issparse(terms):
            located = [(*self.locate(name, key), given) for key, given in terms.items()]
            return [(f"{name}[variable {own.number}]", own, first, given) for own, first, given in located]
        if len(self.variables) != 1:
            raise ValueError(f"{name} must map variables to their coefficients, unless there is just one variable")
        return [(name, self.variables[0], 0, terms)]


def _rank_ones(name: str, given: LowRank, order: int, first: int) -> list[RankOne]:
    vectors = _arrays.numbers(f"{name}.vectors", given.vectors)
    if vectors.ndim not in (1, 2) or len(vectors) != order:
        raise ValueError(f"{name}.vectors must have {order} rows, but has shape {vectors.shape}")
    columns = vectors.reshape(order, -1).T.copy()
    weights = _arrays.numbers(f"{name}.weights", given.weights)
    weights = _arrays.vector(f"{name}.weights", np.full(len(columns), weights) if weights.ndim == 0 else weights,
                             len(columns))
    return [RankOne(float(weight), column, first) for weight, column in zip(weights, columns)]
