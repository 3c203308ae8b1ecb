"""What CVXPY did to the user's problem on its way to a conic program. It tells a solver nothing of this."""
import inspect
from typing import Any, Iterator, NamedTuple

import numpy as np
import scipy.sparse
from cvxpy import Problem
from cvxpy.reductions.solvers.solving_chain import SolvingChain

from ._arrays import Doubles

# A double such as 1 / 3 stands for the fraction that it is next to.
_SAME_EXPONENT = 1e-14
# CVXPY replaces these by a quadrature.
_QUADRATURES = ("RelEntrConeQuad", "OpRelEntrConeQuad", "quantum_rel_entr", "von_neumann_entr")


class Rewriting(NamedTuple):
    """`sign` turns the conic objective into the user's. `obstacle` says why a proof does not carry over, if so."""

    sign: int = 1
    obstacle: str | None = None


def _parts(problem: Problem) -> Iterator[Any]:
    waiting, seen = [problem.objective, *problem.constraints], set()
    while waiting:
        part = waiting.pop()
        if id(part) not in seen:
            seen.add(id(part))
            yield part
            waiting += [*getattr(part, "constraints", []), part.objective] if isinstance(part, Problem) else part.args


def _is_approximated(part: Any) -> bool:
    return (getattr(part, "approx_error", None) or 0) > _SAME_EXPONENT or type(part).__name__ in _QUADRATURES


def _rewriting(chain: Any, problem: Any) -> Rewriting:
    names = [type(reduction).__name__ for reduction in chain.reductions]
    sign = -1 if "FlipObjective" in names else 1
    if "Dgp2Dcp" in names:
        return Rewriting(sign, "CVXPY solves a geometric program in logarithms")
    approximated = next(filter(_is_approximated, _parts(problem)), None) if isinstance(problem, Problem) else None
    if approximated is not None:
        return Rewriting(sign, f"CVXPY has replaced {type(approximated).__name__} by an approximation")
    return Rewriting(sign)


def current_rewriting(solver: Any) -> Rewriting:
    """Read from the chain of reductions that is calling the solver, and from the problem that is calling the chain."""
    frame = inspect.currentframe()
    while frame is not None:
        chain = frame.f_locals.get("self")
        if isinstance(chain, SolvingChain) and chain.solver is solver:
            caller = frame.f_back and frame.f_back.f_locals.get("self")
            return _rewriting(chain, frame.f_locals.get("problem", caller))
        frame = frame.f_back
    return Rewriting(1, "the solver was not called through CVXPY's chain of reductions")


def _turned(order: int) -> Any:
    """The map from M to J M J', on the entries of M, where J stands for the multiplication by i."""
    turn = scipy.sparse.kron([[0, -1], [1, 0]], scipy.sparse.identity(order // 2))
    return scipy.sparse.kron(turn, turn, "csr")


def hermitian_blocks(matrix: Any, rhs: Doubles, orders: list[int]) -> list[tuple[slice, int]]:
    """The rows and the orders of those matrices, among the last cones, that embed a complex one as [R, -I; I, R]."""
    blocks, rows = [], None
    end = rhs.size
    for order in reversed(orders):
        place, end = slice(end - order**2, end), end - order**2
        half = order // 2
        first = rhs[place].reshape(order, order)
        if order % 2 == 1 or not np.array_equal(first[:half, :half], first[half:, half:]):
            continue
        rows = matrix.tocsr() if rows is None else rows
        if (rows[place.start] != rows[place.start + half * order + half]).nnz > 0:  # the usual case, and quick
            continue
        turned = _turned(order)
        if np.array_equal(turned @ rhs[place], rhs[place]) and (turned @ rows[place] != rows[place]).nnz == 0:
            blocks.append((place, order))
    return blocks


def with_hermitian_form(dual: Doubles, blocks: list[tuple[slice, int]]) -> Doubles:
    """CVXPY reads a complex multiplier from half of its block D. J D J' is as optimal, and their mean has that form."""
    dual = dual.copy()
    for place, order in blocks:
        dual[place] = (dual[place] + _turned(order) @ dual[place]) / 2
    return dual
