"""Minimising the largest eigenvalue of a matrix that depends on parameters."""
import math
from functools import partial
from typing import Any, Callable, NamedTuple, Sequence

import numpy as np
import scipy.sparse.linalg
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Doubles
from ._call import Call
from ._options import SDP_OPTIONS, request
from ._results import Result, result_of
from ._terms import Batch, Layout, LowRank, Variable

# From a random start, so many steps of the power method reach half of the norm, except with a chance below 1e-13 for
# any order that fits in memory (Kuczynski and Wozniakowski).
_POWER_STEPS = 60
_ASYMMETRY = 1e-10


class Product(NamedTuple):
    """A matrix that is known by its products."""

    multiply: Callable[[Doubles], Doubles]
    norm_bound: float


def _product(name: str, operator: Any, order: int, call: Call) -> Product:
    if operator.shape != (order, order):
        raise ValueError(f"{name} must have shape {(order, order)}, but has shape {operator.shape}")

    def multiply(columns: Doubles) -> Doubles:
        return _arrays.numbers(f"{name}'s product", operator.matmat(columns))

    pair = np.random.default_rng().standard_normal((order, 2))
    crossed = pair.T @ multiply(pair)
    vector, norm = pair[:, :1] / np.linalg.norm(pair[:, 0]), 0.0
    for _ in range(_POWER_STEPS):
        vector = multiply(vector)
        norm = float(np.linalg.norm(vector))
        vector = vector / (norm or 1)
    if abs(crossed[0, 1] - crossed[1, 0]) > _ASYMMETRY * order * norm:
        raise ValueError(f"{name} is not symmetric")
    return Product(call.relayed(multiply), 2 * norm)


def _order_of(matrix: Any) -> int:
    shape = np.shape(matrix.vectors if isinstance(matrix, LowRank) else matrix)
    if not shape:
        raise ValueError("constant must be a matrix")
    return int(shape[0])


def minimise_eigenvalue(constant: Any, terms: Sequence[Any], cost: ArrayLike | None = None, *,
                        lower: ArrayLike | None = None, upper: ArrayLike | None = None, **options: Any) -> Result:
    """Minimises the largest eigenvalue of constant - sum(y[i] * terms[i]), plus cost @ y, for lower <= y <= upper.

    A matrix may be dense, sparse, a LowRank or a symmetric scipy.sparse.linalg.LinearOperator. The options are those of
    solve(). The result's `dual` is y, and its `bound` is proved to be at least the value there. With an operator that
    proof is probabilistic, and takes its products to be accurate to 1e-14 of its norm.
    """
    order, call = _order_of(constant), Call()
    layout = Layout([Variable(0, "semidefinite", order)])

    def converted(name: str, matrix: Any) -> Batch | Product:
        is_operator = isinstance(matrix, scipy.sparse.linalg.LinearOperator)
        return _product(name, matrix, order, call) if is_operator else layout.row(name, matrix)

    matrices = [converted("constant", constant), *(converted(f"terms[{k}]", term) for k, term in enumerate(terms))]
    count = len(matrices) - 1
    work = partial(_core.minimise_eigenvalue, order, matrices,
                   np.zeros(count) if cost is None else _arrays.vector("cost", cost, count),
                   _arrays.limits("lower", lower, -math.inf, count), _arrays.limits("upper", upper, math.inf, count))
    asked = request(options, [name for name in SDP_OPTIONS
                              if name not in ("trace_bound", "attain", "certificate", "export")])
    return result_of(call.solve(work, asked), asked.settings)
