"""Checks of the caller's arrays and paths. Each message starts with the name of the argument."""
import math
import os
import warnings
from typing import Any, Iterable, Sequence, Union

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]
Integers = NDArray[np.int64]
Path = Union[str, "os.PathLike[str]"]

_LARGEST = 1e150


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def pass_on(file_warnings: Iterable[str]) -> None:
    for text in file_warnings:
        warnings.warn(text, stacklevel=4)


def choice(name: str, value: str, names: Sequence[str]) -> int:
    if value not in names:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, names))}, not {value!r}")
    return names.index(value)


def _rounds(value: Any, doubles: NDArray[Any]) -> bool:
    """Whether a large integer was rounded. NumPy does that in silence, when it gathers numbers and when it compares."""
    large = np.abs(doubles) >= 2**53
    originals = np.asarray(value, object)[large].tolist()
    return any((one.item() if isinstance(one, (np.generic, np.ndarray)) else one) != double
               for one, double in zip(originals, doubles[large].tolist()))


def numbers(name: str, value: Any, allow_complex: bool = False) -> NDArray[Any]:
    """As doubles. Rounding is refused, since the bound would then be that of another problem."""
    try:
        given = np.asarray(value)
        is_complex = given.dtype.kind == "c"
        array = given.astype(complex if is_complex else float, copy=False) if given.dtype.kind in "biufcO" else None
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or (is_complex and not allow_complex):
        raise ValueError(f"{name} must be an array of {'' if allow_complex else 'real '}numbers")
    largest = np.abs(array).max(initial=0)
    if not largest <= _LARGEST:
        raise ValueError(f"{name} has a value that is NaN, infinite or above 1e150")
    is_converted = given.dtype != array.dtype and given.dtype.kind not in "biu"
    may_have_integers = not isinstance(value, np.ndarray) or given.dtype.kind in "iuO"
    if (is_converted and np.any(array != given)) or (may_have_integers and largest >= 2**53 and _rounds(value, array)):
        raise ValueError(f"{name} has a value that no double holds exactly; convert it to float first")
    return array


def scalar(name: str, value: Any) -> float:
    array = numbers(name, value)
    if array.shape != ():
        raise ValueError(f"{name} must be a number, but has shape {array.shape}")
    return float(array)


def vector(name: str, value: Any, size: int | None = None) -> Doubles:
    array = numbers(name, value)
    if array.ndim != 1 or size not in (None, array.size):
        wanted = "a vector" if size is None else f"a vector of size {size}"
        raise ValueError(f"{name} must be {wanted}, but has shape {array.shape}")
    return array


def limits(name: str, given: ArrayLike | None, default: float, size: int) -> Doubles:
    sides = np.asarray(default if given is None else given, float)
    if sides.shape not in ((), (size,)) or np.isnan(sides).any():
        raise ValueError(f"{name} must be a number or a vector of size {size}, without NaN")
    return np.full(size, sides)


def matrix(name: str, value: Any, allow_complex: bool = False) -> Any:
    """A SciPy matrix of doubles in coordinate form, from a dense or a sparse one."""
    is_sparse = scipy.sparse.issparse(value)
    given = value if is_sparse else numbers(name, value, allow_complex)
    if given.ndim != 2:
        raise ValueError(f"{name} must be a matrix, but has shape {given.shape}")
    entries = scipy.sparse.coo_matrix(given)
    values = numbers(name, entries.data, allow_complex)
    return scipy.sparse.coo_matrix((values, (entries.row, entries.col)), entries.shape)


def square(name: str, value: Any, order: int | None = None, allow_complex: bool = False) -> Any:
    entries = matrix(name, value, allow_complex)
    wanted = (entries.shape[0] if order is None else order,) * 2
    if entries.shape != wanted:
        raise ValueError(f"{name} must have shape {wanted}, but has shape {entries.shape}")
    return entries


def summed(entries: Any) -> Any:
    """The real matrix with its repeats added up, and rounded only once. So just the sums that are 0 are left out."""
    stored = entries.tocsr()
    if stored.nnz != entries.nnz:
        order = np.lexsort((entries.col, entries.row))
        rows, cols, values = entries.row[order], entries.col[order], entries.data[order].tolist()
        starts = np.flatnonzero(np.r_[True, (rows[1:] != rows[:-1]) | (cols[1:] != cols[:-1])])
        sums = [math.fsum(values[first:end]) for first, end in zip(starts, [*starts[1:], len(values)])]
        stored = scipy.sparse.csr_matrix((sums, (rows[starts], cols[starts])), entries.shape)
    stored.eliminate_zeros()
    return stored.tocoo()


def symmetric_entries(name: str, entries: Any, slack: float) -> tuple[Integers, Integers, NDArray[Any]]:
    """Rows, columns and values whose symmetric part is the matrix's: one triangle, doubled, where that is exact.

    The two triangles may differ by `slack` times the largest entry.
    """
    stored = entries.tocsr()
    difference = (stored - stored.conj().T).tocoo()
    gaps = np.abs(difference.data)
    if gaps.any() and gaps.max() > slack * np.abs(stored.data).max():
        i, j = difference.row[gaps.argmax()], difference.col[gaps.argmax()]
        kind = "Hermitian" if stored.dtype.kind == "c" else "symmetric"
        raise ValueError(f"{name} is not {kind}: [{i}, {j}] is {stored[i, j]} and [{j}, {i}] is {stored[j, i]}")
    rows, cols, values = entries.row, entries.col, entries.data
    if gaps.any() or stored.nnz != entries.nnz:
        return rows, cols, values
    upper = rows <= cols
    return rows[upper], cols[upper], np.where(rows == cols, values, 2 * values)[upper]
