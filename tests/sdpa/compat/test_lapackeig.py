"""The eigenvalue routines of the drop-in, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
from sdpa.compat import install, lapackeig

RANDOM = np.random.default_rng(0).normal(size=(2, 5, 5))
A, B = RANDOM[0] + RANDOM[0].T, RANDOM[1] @ RANDOM[1].T + np.eye(5)


def one_triangle(matrix, uplo):
    """A np.matrix with NaN in the triangle that must not be read."""
    unread = np.tri(5, k=-1, dtype=bool)
    return np.where(unread if uplo in "Uu" else unread.T, np.nan, matrix).view(np.matrix)


@pytest.mark.usefixtures("no_drop_in")
def test_the_drop_in_has_them():
    install()
    from naginterfaces.library import lapackeig as theirs

    assert theirs.dsyevd is lapackeig.dsyevd


@pytest.mark.parametrize("uplo", "ULu")
@pytest.mark.parametrize("routine", [lapackeig.dsyev, lapackeig.dsyevd])
def test_the_standard_problem(routine, uplo):
    given = one_triangle(A, uplo)
    vectors, values = routine("V", uplo, given)
    assert type(vectors) is np.ndarray
    assert_allclose(vectors * values @ vectors.T, A, atol=1e-12)
    assert_allclose(routine("n", uplo, given).w, np.linalg.eigvalsh(A))
    assert_array_equal(given, one_triangle(A, uplo))
    assert routine("V", uplo, np.zeros((0, 0))).w.shape == (0,)


@pytest.mark.parametrize("uplo", "UL")
@pytest.mark.parametrize(("itype", "product"), [(1, np.linalg.solve(B, A)), (2, A @ B), (3, B @ A)])
def test_the_generalised_problem(itype, product, uplo):
    a, b = one_triangle(A, uplo), one_triangle(B, uplo)
    vectors, factor, values = lapackeig.dsygv(itype, "V", uplo, a, b)
    assert_allclose(product @ vectors, vectors * values, atol=1e-10)
    assert_allclose(np.tril(factor if uplo == "L" else factor.T), np.linalg.cholesky(B))
    assert_allclose(lapackeig.dsygv(itype, "N", uplo, a, b).w, values)
    assert_array_equal([a, b], [one_triangle(A, uplo), one_triangle(B, uplo)])


@pytest.mark.parametrize(
    ("arguments", "errno", "message"),
    [
        ((4, "V", "U", A, B), -1, "itype"),
        ((1, "X", "U", A, B), -2, "jobz"),
        ((1, "V", "X", A, B), -3, "uplo"),
        ((1, "V", "U", A, np.diag([1, 1, -1, 1, 1])), 8, "order 3 of b"),
        ((1, "V", "U", one_triangle(A, "L"), B), None, r"a\[0, 1\] is nan"),
        ((1, "V", "U", A[:4], B), None, "square"),
        ((1, "V", "U", A, np.eye(2)), None, "shape of a"),
    ],
)
def test_bad_arguments(arguments, errno, message):
    with pytest.raises(nagio.NagException, match=message) as caught:
        lapackeig.dsygv(*arguments)
    assert caught.value.errno == errno
