"""The dense format, and telling it from the sparse one."""

import numpy as np
import pytest

import sdpa
from tests.sdpa.formats.support import (
    BASE,
    BASE_PROBLEM,
    HEADER,
    random_problem,
    read,
    refusal,
    written,
)

pytestmark = pytest.mark.usefixtures("each_scanner")

NUMBERS = "0 -1 -1 0 2.5 0  1 0 0 0 1 0  0 0 0 1 0 1".split()  # noqa: SIM905


@pytest.mark.parametrize("width", [1, 2, 3, 4, 6, 18])
def test_line_breaks_are_decoration(width):
    lines = [" ".join(NUMBERS[k : k + width]) for k in range(0, 18, width)]
    assert read(HEADER + "\n".join(lines)) == (BASE_PROBLEM, [])


def test_comments_and_integer_section():
    text = HEADER + "* A_0\n{ {0,-1}, ! row\n{0,0} } {2.5,0}\n" + " ".join(NUMBERS[6:])
    problem, _ = read(text + " * end\n*INTEGER\n*2\n")
    assert problem.a.tolist() == BASE_PROBLEM.a.tolist() and problem.integer_vars.tolist() == [1]


def test_banner_between_the_rows():
    text = HEADER + " ".join(NUMBERS[:6]) + "\n*****\n" + " ".join(NUMBERS[6:])
    assert read(text) == (BASE_PROBLEM, [])


@pytest.mark.parametrize("rows", ["0 -1\n-2 0", "0 0\n-1 0"])
def test_unsymmetric_block(rows):
    error = refusal(f"{HEADER}{rows}\n" + " ".join(NUMBERS[4:]))
    assert (error.errno, error.line) == (15, 6) and "row 2, column 1" in str(error)


@pytest.mark.parametrize(
    ("numbers", "errno", "words"),
    [
        (NUMBERS[:-1], 18, "it has 17"),
        ([*NUMBERS, "7"], 3, "follows the last"),
        ([*NUMBERS[:9], "nan", *NUMBERS[10:]], 3, "NaN"),
    ],
)
def test_faulty_dense_files(numbers, errno, words):
    error = refusal(HEADER + "{ { " + " ".join(numbers) + " } }\n")
    assert error.errno == errno and words in str(error)


def test_faulty_sparse_file_is_not_read_as_dense():
    # Its ten numbers would make a valid dense file.
    text = "1\n1\n-5\n1\n0 1 0 0 1\n1 1 0 0 1\n"
    assert refusal(text).errno == 13
    assert read(text, format="dense")[0].nnza.tolist() == [2, 3]
    assert refusal(BASE, format="dense").errno == 3


def test_rows_of_five_in_braces_are_dense():
    rows = ",\n".join("{" + ",".join(map(str, row)) + "}" for row in np.eye(5, dtype=int))
    problem, _ = read(f"1\n1\n5\n1\n{{ {rows} }}\n{{ {rows} }}\n")
    assert np.array_equal(problem.matrix(1, 0), np.eye(5))


def test_long_file_without_braces():
    random = np.random.default_rng(0)
    matrices = [block + block.T for block in random.integers(0, 3, (4, 90, 90))]
    rows = "\n".join(" ".join(map(str, row)) for block in matrices for row in block * 1000)
    expected = sdpa.Problem.from_matrices([1, 2, 3], [block * 1000 for block in matrices])
    assert read("3\n1\n90\n1 2 3\n" + rows) == (expected, [])


@pytest.mark.parametrize("seed", range(60))
def test_round_trip(seed):
    problem = random_problem(np.random.default_rng(seed))
    assert read(written(problem, format="dense")) == (problem, [])


def test_all_ones_of_order_five():
    problem = sdpa.Problem.from_matrices([1], [np.ones((5, 5))] * 2)
    assert read(written(problem, format="dense")) == (problem, [])
