"""specbundle as a sampler for dimod."""
import math
from typing import Any

import dimod
import numpy as np
import scipy.sparse

from . import _arrays
from ._discrete import qubo
from ._options import SDP_OPTIONS


def _sum_rounded_down(terms: list[float]) -> float:
    total = math.fsum(terms)
    return total if math.isinf(total) or math.fsum([*terms, -total]) >= 0 else math.nextafter(total, -math.inf)


def _as_qubo(bqm: Any, labels: list[Any]) -> tuple[Any, list[float]]:
    """A matrix and the parts of a constant. Spins become s = 2 x - 1 with nothing added up, and so nothing rounded."""
    linear, (rows, cols, quadratic), offset = bqm.to_numpy_vectors(labels)
    linear, quadratic = _arrays.numbers("bqm", linear), _arrays.numbers("bqm", quadratic)
    each = np.arange(len(labels))
    constants = [_arrays.scalar("bqm", offset)]
    parts = [(each, each, linear), (rows, cols, quadratic)]
    if bqm.vartype is dimod.SPIN:
        constants += [*(-linear).tolist(), *quadratic.tolist()]
        parts = [(each, each, 2 * linear), (rows, cols, 4 * quadratic), (rows, rows, -2 * quadratic),
                 (cols, cols, -2 * quadratic)]
    rows, cols, values = (np.concatenate(column) for column in zip(*parts))
    return scipy.sparse.coo_matrix((values, (rows, cols)), (len(labels),) * 2), constants


class DimodSampler(dimod.Sampler):  # type: ignore[misc]
    """Returns one sample of a BinaryQuadraticModel. Its `info` has "bound", below which no energy lies, "bound_kind",
    "status" and "nodes". With exact=True, the status "optimal" says that the sample is a ground state.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("exact", "triangles", "improve_seconds", *SDP_OPTIONS) if name != "cutoff"}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Takes the options of specbundle.qubo(), apart from maximise and cutoff."""
        parameters = self.remove_unknown_kwargs(**parameters)
        labels = list(bqm.variables)
        matrix, constants = _as_qubo(bqm, labels)
        if not labels:
            info = {"bound": constants[0], "bound_kind": "certified", "status": "optimal", "nodes": 0}
            return dimod.SampleSet.from_samples_bqm([], bqm, info=info)
        result = qubo(matrix, **parameters)
        sample = np.array([result.assignment], np.int8)
        info = {"bound": _sum_rounded_down([result.bound, *constants]), "bound_kind": result.bound_kind,
                "status": result.status, "nodes": result.nodes}
        return dimod.SampleSet.from_samples_bqm((2 * sample - 1 if bqm.vartype is dimod.SPIN else sample, labels), bqm,
                                                info=info)
