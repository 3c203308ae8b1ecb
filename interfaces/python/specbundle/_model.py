"""Stating a problem."""
import os
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from . import _arrays, _core
from ._terms import CONES, Batch, Layout, Variable


class Model:
    """Variables in cones, linear rows, and an objective.

    A linear function is a dict from variables to their coefficients: a symmetric matrix A for <A, X>, dense, sparse or
    LowRank, and a vector a for a @ x. With just one variable, its coefficients alone will do. The data is copied.
    """

    def __init__(self) -> None:
        self._layout = Layout()
        self._minimises = False
        self._objective = self._layout.row("objective", {})
        self._constant = 0.0
        self._batches: list[Batch] = []
        self._rows = 0

    def __repr__(self) -> str:
        variables = ", ".join(f"{variable.cone} {variable.order}" for variable in self._layout.variables)
        return f"<Model: {'minimise' if self._minimises else 'maximise'} over ({variables}) with {self._rows} rows>"

    def add_variable(self, order: int, cone: str = "semidefinite") -> Variable:
        """A matrix that is "semidefinite", "doubly_nonnegative" (psd, and X >= 0 elementwise) or "hermitian" (complex
        and psd). Or a vector that is "nonnegative", "free" or "second_order" (norm(x[1:]) <= x[0]).
        """
        _arrays.choice("cone", cone, CONES)
        if not isinstance(order, Integral) or not 0 < int(order) <= 10**8:
            raise ValueError(f"order must be an integer from 1 to 100,000,000, not {order!r}")
        return self._layout.append(cone, int(order))

    def minimise(self, objective: Any, constant: float = 0) -> None:
        """Sets the objective. The bound is then a lower bound."""
        self._set_objective(True, objective, constant)

    def maximise(self, objective: Any, constant: float = 0) -> None:
        """Sets the objective. The bound is then an upper bound."""
        self._set_objective(False, objective, constant)

    def add_row(self, terms: Any, sense: str, rhs: float) -> int:
        """Adds the constraint that `terms` is "==", "<=" or ">=" `rhs`, and returns its place in Result.dual."""
        return self._add(self._layout.row("terms", terms, sense, rhs))[0]

    def add_rows(self, terms: Any, sense: str, rhs: ArrayLike) -> range:
        """Adds many constraints, and returns their places in Result.dual.

        Each variable has a matrix M with a row for each constraint, and adds M @ x, or M @ X.ravel(). For a Hermitian
        X that is the real part of M.conj() @ X.ravel(). Variable.entries() and Variable.diagonal() make such terms.
        """
        return self._add(self._layout.rows("terms", terms, sense, rhs))

    def _set_objective(self, minimises: bool, objective: Any, constant: float) -> None:
        self._objective, self._constant = self._layout.row("objective", objective), _arrays.scalar("constant", constant)
        self._minimises = minimises

    def _add(self, batch: Batch) -> range:
        self._batches.append(batch)
        self._rows += batch.rhs.size
        return range(self._rows - batch.rhs.size, self._rows)

    def _parts(self) -> tuple[list[tuple[int, int]], bool, Batch, float, list[Batch]]:
        if not self._layout.variables:
            raise ValueError("problem has no variables")
        variables = [(CONES.index(variable.cone), variable.order) for variable in self._layout.variables]
        return variables, self._minimises, self._objective, self._constant, self._batches

    def _compile(self) -> _core.Solver:
        return _core.Solver(*self._parts())


def write_cbf(problem: Any, path: _arrays.Path) -> None:
    """Writes a Model, or a problem of CVXPY, in the Conic Benchmark Format, with its sense and its constant."""
    if isinstance(problem, Model):
        return _core.write_model(os.fsencode(path), *problem._parts())
    from ._cvxpy import as_conic_program
    _core.write_conic(os.fsencode(path), *as_conic_program(problem))
