"""A model of CVXPY in boolean variables, as a binary quadratic program."""
import math
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse
from cvxpy import settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution

from . import _core
from ._binary import Rows
from ._discrete import search
from ._options import Request

if TYPE_CHECKING:
    from ._cvxpy import ConicProgram

_ONLY_BOOLEAN = "specbundle takes integer models only in boolean variables, with linear rows and a quadratic objective"


def _substitution(program: "ConicProgram", booleans: list[int], matrix: Any) -> tuple[Any, Any]:
    """T with x = T [booleans; 1], and the rows that this leaves.

    CVXPY names what a square or a quadratic form is taken of by a further variable, which one equality defines.
    """
    others = np.setdiff1d(np.arange(program.cost.size), booleans)
    uses = matrix[:, others].tocoo()
    if (np.unique(uses.row).size != others.size or np.unique(uses.col).size != uses.nnz or uses.nnz != others.size
            or np.any(np.abs(uses.data) != 1) or np.any(uses.row >= program.equalities)):
        raise SolverError(f"{_ONLY_BOOLEAN}, but this one has or needs continuous variables")
    defined = scipy.sparse.diags(uses.data) @ scipy.sparse.hstack([-matrix[uses.row][:, booleans],
                                                                   program.rhs[uses.row, None]])
    stacked = scipy.sparse.vstack([scipy.sparse.eye(len(booleans), len(booleans) + 1), defined]).tocsr()
    return stacked[np.argsort(np.r_[booleans, others[uses.col]])], np.setdiff1d(np.arange(program.rhs.size), uses.row)


def _objective(program: "ConicProgram", substitution: Any, sign: int) -> _core.Qubo:
    """What its products lose goes with it."""
    size, count = substitution.shape[0], substitution.shape[1] - 1
    quadratic = program.quadratic
    # The last variable stands for 1.
    whole = scipy.sparse.csr_matrix((np.r_[quadratic.values, program.cost, program.constant],
                                     (np.r_[quadratic.rows, np.arange(size + 1)],
                                      np.r_[quadratic.cols, np.full(size + 1, size)])))
    lifted = scipy.sparse.vstack([substitution, scipy.sparse.eye(1, count + 1, count)]).tocsr()
    terms = (sign * lifted.T @ whole @ lifted).tocoo()
    total = (abs(lifted).T @ abs(whole) @ abs(lifted)).sum()
    is_whole = total < 2**53 and all(np.all(data == data.round()) for data in (whole.data, lifted.data))
    error = 0 if is_whole or size == count else (2 * size + 4) * np.finfo(float).eps * total
    own = np.minimum(terms.row, terms.col) < count
    low, high = np.minimum(terms.row, terms.col)[own], np.maximum(terms.row, terms.col)[own]
    objective = _core.Qubo(count, low, np.where(high == count, low, high), terms.data[own], terms.data[~own].sum(), 0)
    objective.absolute_error = error
    return objective


def solve_boolean(program: "ConicProgram", booleans: list[int], integers: list[int], asked: Request,
                  sign: int) -> dict[str, Any]:
    """The program is the user's objective times the sign. The search, and so its certificate, has the user's sense."""
    if integers:
        raise SolverError(f"{_ONLY_BOOLEAN}, but this one has general integers")
    if program.equalities + program.inequalities < program.rhs.size:
        raise SolverError(f"{_ONLY_BOOLEAN}, but this one needs other cones")
    matrix = scipy.sparse.csr_matrix((program.values, (program.rows, program.cols)),
                                     (program.rhs.size, program.cost.size))
    matrix.eliminate_zeros()
    substitution, kept = _substitution(program, booleans, matrix)
    binary = _core.Program(_objective(program, substitution, sign), sign < 0)
    rows, sides = matrix[kept][:, booleans].tocoo(), program.rhs[kept]
    binary.add_rows(Rows(rows.row, rows.col, rows.col, rows.data, np.where(kept < program.equalities, sides, -np.inf),
                         sides))
    result = search(binary.solve, asked._replace(settings={**asked.settings, "exact": 1}), None, None)
    values = None if result.assignment is None else substitution @ np.r_[result.assignment, 1]
    return {"result": result, "assignment": values, "value": sign * (result.value or 0), "bound": sign * result.bound,
            "bound_kind": result.bound_kind, "attained": math.inf, "attained_kind": "none"}


def boolean_solution(solved: dict[str, Any], proofs: dict[str, Any], variable: int) -> Any:
    result = solved["result"]
    attributes = {settings.SOLVE_TIME: result.seconds, settings.NUM_ITERS: result.nodes,
                  settings.EXTRA_STATS: {**proofs, "status": result.status, "nodes": result.nodes}}
    if solved["assignment"] is None:
        is_infeasible = result.status == "primal_infeasible"
        return failure_solution(settings.INFEASIBLE if is_infeasible else settings.SOLVER_ERROR, attributes)
    statuses = {"optimal": settings.OPTIMAL, "stalled": settings.OPTIMAL_INACCURATE}
    status = statuses.get(result.status, settings.USER_LIMIT)
    return Solution(status, solved["value"], {variable: solved["assignment"]}, None, attributes)
