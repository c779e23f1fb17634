"""Problem as a working object."""

import copy
import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import nagio
import sdpa
from sdpa import Problem
from tests import data
from tests.sdpa.formats.support import BASE_PROBLEM, random_problem

EYE = np.eye(2)


def test_matrix():
    assert BASE_PROBLEM.matrix(0, 0).tolist() == [[0, -1], [-1, 0]]
    assert BASE_PROBLEM.matrix(2, 1).tolist() == [[0, 0], [0, 1]]
    for indices in ((3, 0), (0, 2), (-1, 0)):
        with pytest.raises(nagio.NagValueError, match="out of bounds"):
            BASE_PROBLEM.matrix(*indices)
    with pytest.raises(nagio.NagMemoryError):
        sdpa.read(data.CASES / "huge_block.dat-s").matrix(0, 0)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_from_matrices_undoes_matrix(seed, sparse):
    problem = random_problem(np.random.default_rng(seed), integers=False)
    blocks = range(len(problem.block_sizes))
    matrices = [
        [problem.matrix(i, b, sparse=sparse) for b in blocks] for i in range(problem.nvar + 1)
    ]
    assert Problem.from_matrices(problem.cvec, matrices, problem.block_sizes) == problem


def test_from_matrices_infers_the_sizes():
    matrices = [[[[0, -1], [-1, 0]], [2.5, 0]], [[1, 0], [1, 0]], [[0, 1], [0, 1]]]
    assert Problem.from_matrices([1, 4], matrices) == BASE_PROBLEM
    assert Problem.from_matrices([1], [None, scipy.sparse.eye(3)]).nnza.tolist() == [0, 3]
    assert Problem.from_matrices([1], [[None, 2], [EYE, None]]).block_sizes.tolist() == [2, 1]


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("block", "error", "words"),
    [
        ([[1, 2], [3, 1]], nagio.NagValueError, r"matrices\[1\] is not symmetric"),
        ([[1, 2], [0, 1]], nagio.NagValueError, "not symmetric"),
        ([[1, 0], [0, np.inf]], nagio.NagValueError, r"\[1, 1\] is inf"),
        ([[1, 0, 0], [0, 1, 0]], nagio.NagShapeError, "square"),
        (np.eye(3), nagio.NagShapeError, "order 3, not 2"),
        (EYE * 1j, nagio.NagTypeError, "real numbers"),
    ],
)
def test_from_matrices_refuses_bad_blocks(form, block, error, words):
    with pytest.raises(error, match=words):
        Problem.from_matrices([1], [EYE, form(np.array(block))])


def test_from_matrices_refuses_bad_counts():
    with pytest.raises(nagio.NagShapeError, match="one for each variable"):
        Problem.from_matrices([1, 2], [EYE, EYE])
    with pytest.raises(nagio.NagShapeError, match="number of blocks"):
        Problem.from_matrices([1], [[EYE, EYE], [EYE]])
    with pytest.raises(nagio.NagValueError, match="diagonal block"):
        Problem.from_matrices([1], [EYE, np.ones((2, 2))], [-2])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cvec": [1, np.nan]}, "finite"),
        ({"block_sizes": [2, 0]}, "nonzero"),
        ({"nnza": [2, 2, 3]}, "sum of nnza"),
        ({"irowa": [3, 3, 1, 3, 2, 4]}, "upper triangle"),
        ({"icola": [3, 3, 1, 3, 2, 4]}, "outside the blocks"),
        ({"icola": [2, 4, 1, 3, 2, 4]}, "diagonal block"),
        ({"icola": [2, 3, 1, 3, 2, 5]}, "out of bounds"),
        ({"nnza": [4, 0, 2]}, "more than once"),
        ({"integer_vars": [2]}, "out of bounds"),
    ],
)
def test_constructor_checks(change, words):
    with pytest.raises(ValueError, match=words):
        dataclasses.replace(BASE_PROBLEM, **change)


def test_equality_pickling_and_immutability():
    problem = dataclasses.replace(BASE_PROBLEM, comments=["note"])
    assert problem == BASE_PROBLEM and hash(problem) == hash(BASE_PROBLEM)
    assert problem != dataclasses.replace(problem, integer_vars=[0]) and problem != 3
    assert repr(problem) == "Problem(nvar=2, block_sizes=[2, -2], nnz=6)"
    read = sdpa.read(data.CASES / "base.dat-s")
    for twin in (pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem), read):
        assert twin == problem
        with pytest.raises(ValueError, match="read-only"):
            twin.a[0] = 1
        with pytest.raises(AttributeError):
            twin.a = None
    assert pickle.loads(pickle.dumps(problem)).comments == ("note",)


def test_numbers_that_numpy_keeps_as_objects():
    problem = dataclasses.replace(BASE_PROBLEM, cvec=[Fraction(1, 4), 10**20])
    assert problem.cvec.tolist() == [0.25, 1e20]
    for change in ({"cvec": [1, 10**400]}, {"block_sizes": [2, -(10**20)]}):
        with pytest.raises(nagio.NagValueError, match="beyond"):
            dataclasses.replace(BASE_PROBLEM, **change)
