"""Semidefinite programs at the speed of a low-rank method, with proved bounds.

solve() and Solver take a Model or an SDPA file. maxcut(), bisect(), theta(), stable() and cluster() take graphs, qubo()
and bqp() binary programs, minimise_eigenvalue() matrices or operators, and minimise() an oracle. CvxpySolver needs
CVXPY, and DimodSampler needs dimod.
"""
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._binary import QuadraticRow, bqp
from ._convex import minimise
from ._core import FileError
from ._core import version as __version__
from ._cvxpy_hook import register_with_cvxpy as _register_with_cvxpy
from ._discrete import bisect, cluster, maxcut, qubo, stable, theta
from ._eigenvalue import minimise_eigenvalue
from ._model import Model, write_cbf
from ._results import Minimum, Progress, Result, Verification
from ._solver import Solver, solve, verify
from ._terms import LowRank, Variable

__all__ = ["FileError", "LowRank", "Minimum", "Model", "Progress", "QuadraticRow", "Result", "Solver", "Variable",
           "Verification", "__version__", "bisect", "bqp", "cluster", "maxcut", "minimise", "minimise_eigenvalue",
           "qubo", "solve", "stable", "theta", "verify", "write_cbf"]

if TYPE_CHECKING:
    from ._cvxpy import CvxpySolver as CvxpySolver  # noqa: F401
    from ._cvxpy import low_rank_factor as low_rank_factor  # noqa: F401
    from ._dimod import DimodSampler as DimodSampler  # noqa: F401

_OPTIONAL = {"CvxpySolver": "._cvxpy", "low_rank_factor": "._cvxpy", "DimodSampler": "._dimod"}
_register_with_cvxpy()


def __getattr__(name: str) -> Any:
    if name not in _OPTIONAL:
        raise AttributeError(f"module 'specbundle' has no attribute {name!r}")
    return getattr(import_module(_OPTIONAL[name], __name__), name)
