"""Binary quadratic programs with rows."""
import os
from dataclasses import dataclass
from typing import Any, Iterable, NamedTuple

import numpy as np

from . import _arrays, _core
from ._arrays import Doubles, Integers
from ._call import Call
from ._discrete import Names, search
from ._options import request
from ._results import Result


@dataclass(frozen=True, eq=False)
class QuadraticRow:
    """lower <= x'Qx <= upper, for any square matrix Q. Since x * x = x, its diagonal holds the linear terms."""

    matrix: Any
    lower: float = -np.inf
    upper: float = np.inf


class Rows(NamedTuple):
    """Row numbers[k] gains values[k] * x[rows[k]] * x[cols[k]], or values[k] alone where both indices are -1."""

    numbers: Integers
    rows: Integers
    cols: Integers
    values: Doubles
    lower: Doubles
    upper: Doubles


def sides(name: str, given: Any, count: int) -> Doubles:
    """Unlike other numbers, they may be infinite."""
    entries = np.array(given, object)
    if entries.shape not in ((), (1,), (count,)):
        raise ValueError(f"{name} must be a number or a vector of size {count}")
    finite = np.abs(entries) != np.inf
    _arrays.numbers(name, entries[finite])
    return np.full(count, entries.astype(float))


def _rows(name: str, given: Any, variables: int) -> Rows:
    if isinstance(given, QuadraticRow):
        terms = _arrays.square(f"{name}.matrix", given.matrix, variables)
        return Rows(np.zeros_like(terms.row), terms.row, terms.col, terms.data, sides(f"{name}.lower", given.lower, 1),
                    sides(f"{name}.upper", given.upper, 1))
    if hasattr(given, "lb"):
        given = (given.A, given.lb, given.ub)
    if not isinstance(given, (tuple, list)) or len(given) != 3:
        raise ValueError(f"{name} must be (A, lower, upper), a LinearConstraint or a QuadraticRow")
    matrix, lower, upper = given
    terms = _arrays.matrix(f"{name}'s matrix", [matrix] if np.ndim(matrix) == 1 else matrix)
    count, width = terms.shape
    if width != variables:
        raise ValueError(f"{name}'s matrix must have {variables} columns, but has {width}")
    return Rows(terms.row, terms.col, terms.col, terms.data,
                sides(f"{name}'s lower side", -np.inf if lower is None else lower, count),
                sides(f"{name}'s upper side", np.inf if upper is None else upper, count))


def _from_arrays(matrix: Any, rows: Iterable[Any], linear: Any, constant: float, maximise: bool) -> _core.Program:
    terms = _arrays.square("problem", matrix)
    variables = terms.shape[0]
    costs = np.zeros(0) if linear is None else _arrays.vector("linear", linear, variables)
    each = np.arange(costs.size)
    program = _core.Program(_core.Qubo(variables, np.r_[terms.row, each], np.r_[terms.col, each],
                                       np.r_[terms.data, costs], _arrays.scalar("constant", constant), 0), maximise)
    for number, given in enumerate([rows] if isinstance(rows, QuadraticRow) or hasattr(rows, "lb") else rows):
        program.add_rows(_rows(f"rows[{number}]", given, variables))
    return program


def _stated(problem: Any) -> tuple[_core.Program, Names, list[bool]]:
    """Also which of its variables are spins."""
    if _arrays.is_path(problem):
        program, names, file_warnings = Call().run(_core.read_bqp, os.fsencode(problem))
        _arrays.pass_on(file_warnings)
        return program, names, []
    from ._dimod import as_program
    return as_program(problem)


def bqp(problem: Any, rows: Iterable[Any] = (), *, linear: Any = None, constant: float = 0, maximise: bool = False,
        exact: bool = False, improve_seconds: float = 0, start: Any = None, **options: Any) -> Result:
    """Minimises x'Qx + linear'x + constant over the vectors of zeros and ones that meet the rows.

    problem: any square matrix Q, dense or sparse. Or the whole program: a file, or dimod's ConstrainedQuadraticModel.
    rows: each is (A, lower, upper) for lower <= A x <= upper, SciPy's LinearConstraint, or a QuadraticRow. A side may
        be None. Rows hold exactly, with each number read as the decimal that Python prints for it.
    exact: branch and bound until the solution is proved optimal, or the program infeasible.
    start: an `assignment` to begin with.
    The result has a proved `bound`, a `value`, and its `assignment` unless no solution was found.
    """
    asked = request(options, exact=exact, improve_seconds=improve_seconds)
    if not _arrays.is_path(problem) and not hasattr(problem, "constraints"):
        return search(_from_arrays(problem, rows, linear, constant, bool(maximise)).solve, asked, None, start)
    if not isinstance(rows, (tuple, list)) or rows or linear is not None or constant or maximise:
        raise ValueError("problem is a whole program, so rows, linear, constant and maximise do not apply")
    program, names, spins = _stated(problem)
    return search(program.solve, asked, names, start, spins or False)
