"""minimise_eigenvalue(), against NumPy's eigenvalues."""
import numpy as np
import pytest
import scipy.sparse
import specbundle
from scipy.sparse.linalg import LinearOperator, aslinearoperator


def matrices(order, count):
    parts = np.random.default_rng(order).normal(size=(count + 1, order, order))
    return [part + part.T for part in parts]


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix, aslinearoperator])
def test_the_bound_holds_at_a_point_in_the_box_and_meets_that_of_the_factor(form):
    constant, *terms = matrices(40, 3)
    cost = np.array([1, -4, 0.5])
    result = specbundle.minimise_eigenvalue(form(constant), map(form, terms), cost, lower=-0.2, upper=[0.1, 0.2, 0.3])
    assert result.status == "optimal"
    y = result.dual
    assert np.array_equal(y, np.clip(y, -0.2, [0.1, 0.2, 0.3]))
    assert result.bound >= np.linalg.eigvalsh(constant - np.tensordot(y, terms, 1))[-1] + cost @ y
    x = result.factor @ result.factor.T
    slopes = cost - np.tensordot(terms, x)
    least = np.sum(constant * x) + slopes @ np.where(slopes > 0, -0.2, [0.1, 0.2, 0.3])
    assert result.bound == pytest.approx(least, abs=1e-3)


def test_a_large_operator_is_never_formed():
    order = 3000
    values = np.r_[3, np.linspace(-1, 1, order - 2), -2]
    diagonal = aslinearoperator(scipy.sparse.diags(values))
    # The two ends of the spectrum are 3 - y and y - 2, and the rest stays below 1.
    result = specbundle.minimise_eigenvalue(diagonal, [scipy.sparse.diags(np.trunc(values / 2))], tolerance=1e-4)
    assert (result.status, result.bound_kind) == ("optimal", "probabilistic")
    assert 1 <= result.bound <= 1.001


def test_bad_operators_are_refused_and_their_exceptions_pass_through():
    constant, term = matrices(5, 1)
    with pytest.raises(ValueError, match=r"terms\[0\] is not symmetric"):
        specbundle.minimise_eigenvalue(constant, [aslinearoperator(np.triu(term))])
    with pytest.raises(ValueError, match=r"terms\[0\] must have shape"):
        specbundle.minimise_eigenvalue(constant, [aslinearoperator(np.eye(4))])
    calls = iter(range(61))  # enough for the checks before the solve

    def multiply(block):
        if next(calls, None) is None:
            raise KeyError("tired")
        return term @ block

    tiring = LinearOperator((5, 5), multiply, matmat=multiply, dtype=float)
    with pytest.raises(KeyError):
        specbundle.minimise_eigenvalue(constant, [tiring])
