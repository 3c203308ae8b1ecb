"""What CVXPY did to the user's problem on its way to a conic program. It tells a solver nothing of this."""
import inspect
import math
from typing import Any, Iterator, NamedTuple

import numpy as np
from cvxpy import PSD, Problem, __version__
from cvxpy.reductions.solvers.solving_chain import SolvingChain

from ._arrays import Doubles

# A double such as 1 / 3 stands for the fraction that it is next to.
_SAME_EXPONENT = 1e-14
# CVXPY replaces these by a quadrature, or by a fraction whose error it does not tell.
_APPROXIMATED = ("RelEntrConeQuad", "OpRelEntrConeQuad", "quantum_rel_entr", "von_neumann_entr",
                 "PowCone3DApprox")
# The real form doubles inner products, which CVXPY allows for only from version 1.9 on.
_COMPLEX_DUAL_FACTOR = 2 if [int(number) for number in __version__.split(".")[:2]] < [1, 9] else 1
_NO_CHAIN = "the solver was not called for a Problem, through CVXPY's chain of reductions"


class Rewriting(NamedTuple):
    """`sign` turns the conic objective into the user's. `obstacle` says why a proof does not carry over, if so."""

    sign: int = 1
    obstacle: str | None = None
    is_complex: bool = False
    complex_cones: frozenset[int] = frozenset()  # the ids of the user's Hermitian matrix inequalities
    problem: Problem | None = None


def _parts(problem: Problem) -> Iterator[Any]:
    waiting, seen = [problem.objective, *problem.constraints], set()
    while waiting:
        part = waiting.pop()
        if id(part) not in seen:
            seen.add(id(part))
            yield part
            waiting += [*getattr(part, "constraints", []), part.objective] if isinstance(part, Problem) else part.args


def _is_approximated(part: Any) -> bool:
    error = getattr(part, "approx_error", None) or 0
    if getattr(part, "p_rational", None) is not None:  # Before version 1.8, a power says that its error is 0.
        error = abs(float(part.p_rational) - float(part.p.value))
    return error > _SAME_EXPONENT or type(part).__name__ in _APPROXIMATED


def _rewriting(chain: Any, problem: Any) -> Rewriting:
    names = [type(reduction).__name__ for reduction in chain.reductions]
    known = Rewriting(-1 if "FlipObjective" in names else 1, is_complex="Complex2Real" in names)
    if "Dgp2Dcp" in names:
        return known._replace(obstacle="CVXPY solves a geometric program in logarithms")
    if not isinstance(problem, Problem):
        return known._replace(obstacle=_NO_CHAIN)
    cones = frozenset(row.id for row in problem.constraints if isinstance(row, PSD) and not row.is_real())
    inexact = next(filter(_is_approximated, _parts(problem)), None)
    obstacle = None if inexact is None else f"CVXPY has replaced {type(inexact).__name__} by an approximation"
    return known._replace(obstacle=obstacle, complex_cones=cones, problem=problem)


def current_rewriting(solver: Any) -> Rewriting:
    """Read from the chain of reductions that is calling the solver, and from the problem that is calling the chain."""
    frame = inspect.currentframe()
    while frame is not None:
        chain = frame.f_locals.get("self")
        if isinstance(chain, SolvingChain) and chain.solver is solver:
            caller = frame.f_back and frame.f_back.f_locals.get("self")
            return _rewriting(chain, frame.f_locals.get("problem", caller))
        frame = frame.f_back
    return Rewriting(obstacle=_NO_CHAIN)


def with_hermitian_form(duals: dict[int, Doubles], rewriting: Rewriting) -> dict[int, Doubles]:
    """CVXPY states a complex matrix as [R, -I; I, R], and reads its multiplier from half of that block's, D.

    With J for the multiplication by i, J D J' is as optimal as D, and their mean has the form that CVXPY expects.
    """
    def mean(flat: Doubles) -> Doubles:
        half = math.isqrt(flat.size) // 2
        block = flat.reshape(2 * half, 2 * half)
        turned = np.block([[block[half:, half:], -block[half:, :half]], [-block[:half, half:], block[:half, :half]]])
        return np.reshape(_COMPLEX_DUAL_FACTOR * (block + turned) / 2, flat.shape)

    return {key: mean(dual) if key in rewriting.complex_cones else dual for key, dual in duals.items()}
