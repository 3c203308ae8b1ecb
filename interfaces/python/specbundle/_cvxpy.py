"""specbundle as a solver for CVXPY."""
import math
from functools import partial
from typing import Any, Callable, NamedTuple

import numpy as np
from cvxpy import Maximize, Problem, settings
from cvxpy.constraints import PSD, SOC, ExpCone, PowCone3D
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import defines, utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from . import _arrays, _core
from ._arrays import Doubles, Integers
from ._call import Call
from ._cvxpy_boolean import boolean_solution, solve_boolean
from ._cvxpy_rewriting import Rewriting, current_rewriting, with_hermitian_form
from ._options import Request, request
from ._results import Progress, Start, result_of

# In the order of ConicForm in conic.hpp.
_FORMS = ("automatic", "primal", "dual", "native")
# A run that stops short counts as inaccurate while its errors are within this many tolerances.
_INACCURATE = 1000


class Terms(NamedTuple):
    """The sum of values[k] * x[rows[k]] * x[cols[k]]."""

    rows: Integers
    cols: Integers
    values: Doubles


class ConicProgram(NamedTuple):
    """As in conic.hpp."""

    cost: Doubles
    constant: float
    rows: Integers
    cols: Integers
    values: Doubles
    rhs: Doubles
    equalities: int
    inequalities: int
    second_order: list[int]
    semidefinite: list[int]
    exponential: int
    power: list[float]
    quadratic: Terms


class _Kept(NamedTuple):
    """For the next solve of one problem. A copy or a pickle of that goes without the analysis."""

    start: Start = Start()
    sweep: _core.Sweep | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Kept, (self.start,)


def _quadratic_terms(matrix: Any) -> Terms:
    """Of x'Px / 2, from one triangle where P is symmetric."""
    if matrix is None:
        return Terms(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
    entries = matrix.tocoo()
    is_symmetric = (matrix != matrix.T).nnz == 0
    kept = (entries.data != 0) & ((entries.row <= entries.col) | (not is_symmetric))
    rows, cols, values = entries.row[kept], entries.col[kept], entries.data[kept]
    return Terms(rows, cols, np.where((rows != cols) & is_symmetric, values, values / 2))


def _row_order(constraints: list[Any]) -> Integers:
    """The rows of each cone in turn. CVXPY interleaves those of the matrices that share one constraint."""
    order, first = np.arange(sum(row.size for row in constraints)), 0
    for row in constraints:
        if isinstance(row, PSD):
            own = order[first:first + row.size]
            own[:] = own.reshape(row.shape[-1] ** 2, -1).T.flatten()
        first += row.size
    return order


def _duals_by_id(dual: Doubles, constraints: list[Any]) -> dict[int, Doubles]:
    in_own_order = dual[np.argsort(_row_order(constraints))]
    duals = utilities.get_dual_values(in_own_order, utilities.extract_dual_value, constraints)
    stacks = {row.id: np.reshape(duals[row.id], row.shape, order="F")
              for row in constraints if isinstance(row, PSD) and len(row.shape) > 2}
    return {**duals, **stacks}


def _program(data: dict[str, Any]) -> ConicProgram:
    dims, matrix, rhs = data[ConicSolver.DIMS], data[settings.A].tocoo(), np.array(data[settings.B], float)
    # A bound of infinity says nothing, and neither does the row 0 <= 0 that takes its place.
    void = np.isposinf(rhs)
    void[:dims.zero] = void[dims.zero + dims.nonneg:] = False
    rhs[void] = 0
    return ConicProgram(data[settings.C], float(data[settings.OFFSET]), matrix.row, matrix.col,
                        np.where(void[matrix.row], 0, matrix.data), rhs, dims.zero, dims.nonneg, dims.soc, dims.psd,
                        dims.exp, dims.p3d, _quadratic_terms(data.get(settings.P)))


def _solved(program: ConicProgram, form: int, start: Start, sweep: _core.Sweep, asked: Request) -> dict[str, Any]:
    """The extension's results by name, and the Result."""
    may_polish = not {"tolerance", "time_limit"} & asked.settings.keys()
    named = Call().solve(partial(_core.solve_conic, program, form, start, may_polish, sweep), asked)
    return {**named, "result": result_of(dict(named), asked.settings)}


def _status(named: dict[str, Any]) -> Any:
    result = named["result"]
    if result.status == "primal_infeasible":
        return settings.INFEASIBLE if result.infeasibility_proved else settings.INFEASIBLE_INACCURATE
    if result.status == "dual_infeasible" and not named["is_feasible"]:
        return settings.INFEASIBLE_OR_UNBOUNDED
    if result.status == "dual_infeasible":
        return settings.UNBOUNDED if result.infeasibility_proved else settings.UNBOUNDED_INACCURATE
    if result.status == "optimal":
        return settings.OPTIMAL
    if result.status != "stalled":
        return settings.USER_LIMIT
    is_near = named["stalled_error"] <= _INACCURATE * result._tolerance
    return settings.OPTIMAL_INACCURATE if is_near else settings.SOLVER_ERROR


def _pass_on(watch: Callable[[Doubles], None], signs: Doubles, row: Doubles) -> None:
    watch(signs * row)


def _conic_request(asked: Request, rewriting: Rewriting) -> Request:
    """The options speak of the user's problem, and CVXPY hands over a minimisation over real matrices."""
    own, watch = dict(asked.settings), asked.on_progress
    if "cutoff" in own:
        if rewriting.obstacle is not None:
            raise ValueError(f"cutoff needs a bound, and there is none since {rewriting.obstacle}")
        own["cutoff"] *= rewriting.sign
    if "certificate" in asked.paths and rewriting.obstacle is not None:
        raise ValueError(f"there can be no certificate, since {rewriting.obstacle}")
    own["maximise"] = float(rewriting.sign < 0)  # for the files
    if "trace_bound" in own and rewriting.is_complex:
        own["trace_bound"] *= 2
    signs = np.array([rewriting.sign if name in ("dual_estimate", "primal_objective") else 1
                      for name in Progress._fields])
    return asked._replace(settings=own, on_progress=None if watch is None else partial(_pass_on, watch, signs))


def _proofs(named: dict[str, Any], rewriting: Rewriting) -> dict[str, Any]:
    proofs = {"remark": named["result"].remark}
    for name in ("bound", "attained"):
        proofs[name], proofs[f"{name}_kind"] = rewriting.sign * named[name] + 0.0, named[f"{name}_kind"]
    if rewriting.obstacle is not None:
        proofs.update(bound=math.nan, bound_kind="none", attained=math.nan, attained_kind="none",
                      remark=f"nothing is proved of your problem, since {rewriting.obstacle}")
    return proofs


class CvxpySolver(ConicSolver):  # type: ignore[misc]
    """For problem.solve(solver=specbundle.CvxpySolver()), which is what solver="SPECBUNDLE" stands for.

    It takes linear, second-order, semidefinite, exponential and power cones with a quadratic objective, or boolean
    variables with linear rows. Both calls take the options of specbundle.solve(), and `form`: "automatic", "primal",
    "dual" or "native". The dict problem.solver_stats.extra_stats has "bound" and "bound_kind", in the problem's own
    sense. So are "attained" and "attained_kind": some feasible point is at least that good.
    """

    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD, ExpCone, PowCone3D]
    EXP_CONE_ORDER = [0, 1, 2]
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = SUPPORTED_CONSTRAINTS  # so that the refusal of most is ours, and says why

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    # CVXPY keeps its reductions and the warm start only while the solver compares equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, CvxpySolver) and other._options == self._options

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "SPECBUNDLE"

    def supports_quad_obj(self) -> bool:
        return True

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: Any) -> str:
        return f"@misc{{specbundle, title = {{specbundle {_core.version}}}}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        order = _row_order(inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR])
        data[settings.A], data[settings.B] = data[settings.A].tocsr()[order], data[settings.B][order]
        return data, inverse_data

    def solve_via_data(self, data: dict[str, Any], warm_start: bool, verbose: bool, solver_opts: dict[str, Any],
                       solver_cache: dict[str, Any] | None = None) -> dict[str, Any]:
        options: dict[str, Any] = {"verbose": verbose, **self._options, **solver_opts}
        options.pop("use_quad_obj", None)  # CVXPY's own
        form = _arrays.choice("form", options.pop("form", "automatic"), _FORMS)
        rewriting = current_rewriting(self)
        given = request(options)
        asked = _conic_request(given, rewriting)
        program = _program(data)
        if data[settings.BOOL_IDX] or data[settings.INT_IDX]:
            return solve_boolean(program, data[settings.BOOL_IDX], data[settings.INT_IDX], given, rewriting.sign)
        if asked.paths and program.quadratic.values.size > 0 and rewriting.problem is not None:
            # CBF has no quadratic objective, so the files need a solve of their own.
            linear = as_conic_program(Problem(rewriting.problem.objective, rewriting.problem.constraints))[0]
            _solved(linear, form, Start(), _core.Sweep(), asked._replace(on_progress=None))
            asked = asked._replace(paths={})
        if np.any(program.quadratic.rows != program.quadratic.cols):
            form = _FORMS.index("native")  # CVXPY chose to hand over a matrix before it knew of the option.
        cache = {} if solver_cache is None else solver_cache
        kept = cache.pop(self.name(), _Kept())  # A solve that ends in an exception leaves nothing behind.
        kept = _Kept(kept) if isinstance(kept, Start) else kept  # as older pickles of a problem have it
        sweep = kept.sweep or _core.Sweep()
        named = _solved(program, form, kept.start if warm_start else Start(), sweep, asked)
        cache[self.name()] = _Kept(named["result"]._start, sweep if data[settings.PARAM_PROB].parameters else None)
        return named

    def invert(self, solution: dict[str, Any], inverse_data: Any) -> Any:
        result, rewriting = solution["result"], current_rewriting(self)
        if "assignment" in solution:
            return boolean_solution(solution, _proofs(solution, rewriting), inverse_data[self.VAR_ID])
        extra = {**_proofs(solution, rewriting), "form": _FORMS[int(solution["form"])],
                 "rows": int(solution["rows"]), "status": result.status, "errors": result.errors,
                 "rank": result.rank, "infeasibility_proved": result.infeasibility_proved}
        attributes = {settings.SOLVE_TIME: result.seconds, settings.NUM_ITERS: result.iterations,
                      settings.EXTRA_STATS: extra}
        status = _status(solution)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = with_hermitian_form(_duals_by_id(result.dual, constraints), rewriting)
        if status in settings.SOLUTION_PRESENT:
            values = {inverse_data[self.VAR_ID]: solution["values"]}
            return Solution(status, result.primal_objective, values, duals, attributes)
        failure = failure_solution(status, attributes)
        if result.status == "primal_infeasible":
            failure.dual_vars = duals
        return failure


def as_conic_program(problem: Any) -> tuple[ConicProgram, bool]:
    """With a linear objective, which is negated if the problem is maximised. Also whether it is."""
    if problem.is_mixed_integer():
        raise ValueError("problem has integer variables")
    data, _, _ = problem.get_problem_data(CvxpySolver(use_quad_obj=False), solver_opts={"use_quad_obj": False})
    return _program(data), isinstance(problem.objective, Maximize)


def low_rank_factor(variable: Any, tolerance: float = 1e-6) -> Any:
    """R with R @ R.conj().T as the value of a psd variable of CVXPY, longest columns first.

    tolerance: eigenvalues below this share of the largest are left out.
    """
    if variable.value is None or variable.ndim != 2 or variable.shape[0] != variable.shape[1]:
        raise ValueError("variable must be a square matrix that has a value")
    values, vectors = np.linalg.eigh((variable.value + variable.value.conj().T) / 2)
    kept = np.flatnonzero(values > tolerance * max(values[-1], 0))[::-1]
    return vectors[:, kept] * np.sqrt(values[kept])


# It comes last, and is in no list of solvers for integers, so CVXPY's own choice of a solver stays as it was.
_BY_NAME = CvxpySolver()
defines.SOLVER_MAP_CONIC.setdefault(_BY_NAME.name(), _BY_NAME)
for _names in (defines.CONIC_SOLVERS, defines.INSTALLED_SOLVERS):
    if _BY_NAME.name() not in _names:
        _names.append(_BY_NAME.name())
