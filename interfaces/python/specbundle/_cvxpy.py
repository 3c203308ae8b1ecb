"""specbundle as a solver for CVXPY."""
import inspect
import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from cvxpy import settings
from cvxpy.constraints import PSD, SOC
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.solving_chain import SolvingChain

from . import _arrays, _core
from ._arrays import Doubles, Integers
from ._call import Call
from ._options import Request, request
from ._results import Result, Start, result_of

# In the order of ConicForm in conic.hpp.
_FORMS = ("automatic", "primal", "dual")
# A run that stops short counts as inaccurate while its errors are within this many tolerances.
_INACCURATE = 1000
# As with other solvers, a ray that leaves only solutions of this size counts as accurate.
_DISTANT = 1e8
# The error of x is about the root of the tolerance, and CVXPY's users expect four or five digits. So a program that is
# solved in about the time that CVXPY takes to state it is solved again, more finely, unless the caller set a tolerance.
_SMALL = 500
_FINE_TOLERANCE = 1e-10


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


def _error(result: Result) -> float:
    return math.inf if result.errors is None else max(result.errors.values())


def _solved(program: ConicProgram, form: int, start: Start, asked: Request) -> dict[str, Any]:
    """The extension's results by name, and the Result."""
    def attempt(settings: dict[str, float]) -> dict[str, Any]:
        named = Call().solve(partial(_core.solve_conic, program, form, start), asked._replace(settings=settings))
        return {**named, "result": result_of(dict(named), settings)}

    first = attempt(asked.settings)
    is_small = program.rhs.size + program.cost.size <= _SMALL
    if not is_small or first["status"] != "optimal" or {"tolerance", "time_limit"} & asked.settings.keys():
        return first
    second = attempt({**asked.settings, "tolerance": _FINE_TOLERANCE})
    keeps_proofs = all(second[kind] != "none" or first[kind] == "none" for kind in ("bound_kind", "attained_kind"))
    is_better = keeps_proofs and _error(second["result"]) < _error(first["result"])
    kept = second if is_better else first
    kept["result"].status, kept["result"].seconds = "optimal", first["seconds"] + second["seconds"]
    return kept


def _status(result: Result) -> Any:
    is_clear = result.infeasibility_proved or (result.least_solution_size or 0) >= _DISTANT
    if result.status == "primal_infeasible":
        return settings.INFEASIBLE if is_clear else settings.INFEASIBLE_INACCURATE
    if result.status == "dual_infeasible":
        return settings.UNBOUNDED if is_clear else settings.UNBOUNDED_INACCURATE
    if result.status == "optimal":
        return settings.OPTIMAL
    if result.status != "stalled":
        return settings.USER_LIMIT
    return settings.OPTIMAL_INACCURATE if _error(result) <= _INACCURATE * result._tolerance else settings.SOLVER_ERROR


def _objective_sign(solver: "CvxpySolver") -> int | None:
    """What turns the conic objective into the user's. None where that is unknown, or more than a change of sign.

    CVXPY tells a solver nothing of this, so it is read from the chain of reductions that is calling.
    """
    frame = inspect.currentframe()
    while frame is not None:
        chain = frame.f_locals.get("self")
        if isinstance(chain, SolvingChain) and chain.solver is solver:
            names = [type(reduction).__name__ for reduction in chain.reductions]
            return None if "Dgp2Dcp" in names else -1 if "FlipObjective" in names else 1
        frame = frame.f_back
    return None


def _proofs(named: dict[str, Any], sign: int | None) -> dict[str, Any]:
    proofs = {}
    for name in ("bound", "attained"):
        proofs[name] = math.nan if sign is None else sign * named[name] + 0.0
        proofs[f"{name}_kind"] = "none" if sign is None else named[f"{name}_kind"]
    return proofs


class CvxpySolver(ConicSolver):  # type: ignore[misc]
    """For problem.solve(solver=specbundle.CvxpySolver()), with linear, second-order and semidefinite cones.

    Both calls take the options of specbundle.solve(), and `form`: "automatic", "primal" or "dual". The dict
    problem.solver_stats.extra_stats has "bound" and "bound_kind", in the problem's own sense. The dual form proves
    "attained" instead: some feasible point is at least that good.
    """

    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD]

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

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: Any) -> str:
        return f"@misc{{specbundle, title = {{specbundle {_core.version}}}}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(self, data: dict[str, Any], warm_start: bool, verbose: bool, solver_opts: dict[str, Any],
                       solver_cache: dict[str, Any] | None = None) -> dict[str, Any]:
        options: dict[str, Any] = {"verbose": verbose, **self._options, **solver_opts}
        options.pop("use_quad_obj", None)  # CVXPY's own
        form = _arrays.choice("form", options.pop("form", "automatic"), _FORMS)
        asked = request(options)
        dims, matrix, rhs = data[self.DIMS], data[settings.A].tocoo(), np.array(data[settings.B], float)
        # A bound of infinity says nothing, and neither does the row 0 <= 0 that takes its place.
        void = np.isposinf(rhs)
        void[:dims.zero] = void[dims.zero + dims.nonneg:] = False
        rhs[void] = 0
        program = ConicProgram(data[settings.C], float(data[settings.OFFSET]), matrix.row, matrix.col,
                               np.where(void[matrix.row], 0, matrix.data), rhs, dims.zero, dims.nonneg, dims.soc,
                               dims.psd)
        cache = {} if solver_cache is None else solver_cache
        named = _solved(program, form, cache.get(self.name(), Start()) if warm_start else Start(), asked)
        cache[self.name()] = named["result"]._start
        return named

    def invert(self, solution: dict[str, Any], inverse_data: Any) -> Any:
        result = solution["result"]
        extra = {**_proofs(solution, _objective_sign(self)), "form": _FORMS[int(solution["form"])],
                 "rows": int(solution["rows"]), "status": result.status, "errors": result.errors,
                 "rank": result.rank, "infeasibility_proved": result.infeasibility_proved, "remark": result.remark}
        attributes = {settings.SOLVE_TIME: result.seconds, settings.NUM_ITERS: result.iterations,
                      settings.EXTRA_STATS: extra}
        status = _status(result)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = utilities.get_dual_values(result.dual, utilities.extract_dual_value, constraints)
        if status in settings.SOLUTION_PRESENT:
            values = {inverse_data[self.VAR_ID]: solution["values"]}
            return Solution(status, result.primal_objective, values, duals, attributes)
        failure = failure_solution(status, attributes)
        if result.status == "primal_infeasible":
            failure.dual_vars = duals
        return failure
