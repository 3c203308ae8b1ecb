"""Minimising a convex function that is given by an oracle."""
import math
from functools import partial
from typing import Any, Callable

from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Doubles
from ._call import Call
from ._options import CONVEX_OPTIONS, request
from ._results import Minimum

# In the order of Method in nonsmooth.hpp.
_METHODS = ("proximal_projection", "level", "polyak", "modified_direction", "relaxation")


def minimise(oracle: Callable[[Doubles], tuple[Any, ...]], start: ArrayLike, *, lower: ArrayLike | None = None,
             upper: ArrayLike | None = None, projection: Callable[[Doubles], ArrayLike] | None = None,
             method: str = "proximal_projection", inexact: bool = False, **options: Any) -> Minimum:
    """Minimises a convex function, such as a Lagrangian dual, by a bundle method.

    oracle: takes a point and returns (value, subgradient) or (value, subgradient, primal). The primal vectors are
        averaged, which recovers a solution of the convexified problem. Its exceptions pass through.
    lower, upper, projection: the domain, as a box or by the projection on it.
    method: "proximal_projection" or "level", or with a target "polyak", "modified_direction" or "relaxation".
    inexact: the oracle's value may lie below the function's, so that it gives no upper bound.
    options: tolerance, time_limit, max_calls, bundle_size, target and unbounded_below.
    """
    point = _arrays.vector("start", start)
    is_box = lower is not None or upper is not None
    if is_box and projection is not None:
        raise ValueError("projection cannot be combined with lower or upper")
    size = point.size if is_box else 0

    def ask(query: Doubles) -> tuple[float, Doubles, float, Doubles]:
        answer = oracle(query)
        if not isinstance(answer, (tuple, list)) or len(answer) not in (2, 3):
            raise ValueError("oracle must return (value, subgradient) or (value, subgradient, primal)")
        value = _arrays.scalar("oracle's value", answer[0])
        primal = _arrays.numbers("oracle's primal", answer[2] if len(answer) == 3 else []).ravel()
        subgradient = _arrays.vector("oracle's subgradient", answer[1], point.size)
        return value, subgradient, math.inf if inexact else value, primal

    def project(query: Doubles) -> Doubles:
        return _arrays.vector("projection's result", query if projection is None else projection(query), point.size)

    call = Call()
    work = partial(_core.minimise, call.relayed(ask), point, _arrays.limits("lower", lower, -math.inf, size),
                   _arrays.limits("upper", upper, math.inf, size),
                   None if projection is None else call.relayed(project), _arrays.choice("method", method, _METHODS))
    return Minimum._of(call.solve(work, request(options, CONVEX_OPTIONS)))
