"""Complex SDPA files: reading, writing and solving."""

import gzip
import io
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
import sdpa
from sdpa import ComplexProblem
from sdpa.cli import main
from sdpa.solver import dimacs_errors, solve
from tests import data

HEADER = "1\n2\n2 -1\n1.0\n"
PLAIN = HEADER + "0 1 1 1 1+0j\n0 1 1 2 0.5-2j\n1 1 1 1 1+0j\n1 1 2 2 1.0\n1 2 1 1 3.0\n"


def read(text, **options):
    return sdpa.read_complex(io.StringIO(text), **options)


def written(problem):
    sdpa.write(problem, file := io.StringIO())
    return file.getvalue()


def hermitian(rng, order):
    half = rng.normal(size=(order, order)) + 1j * rng.normal(size=(order, order))
    half *= rng.random((order, order)) < 0.7
    return half + half.conj().T


def test_the_entries():
    problem = read(PLAIN)
    assert_array_equal(problem.matrix(0, 0), [[1, 0.5 - 2j], [0.5 + 2j, 0]])
    assert (problem.nnza.tolist(), problem.complex_blocks.tolist()) == ([2, 3], [True, False])
    assert repr(problem) == "ComplexProblem(nvar=1, block_sizes=[2, -1], nnz=5)"


@pytest.mark.parametrize(
    "entry",
    ["0 1 1 2 (0.5-2j)", "0,1,1,2,+.5-2.i", "0 1 1 2 5D-1-2e+0im * a remark", " 0\t1 1 2 .5-2J\r"],
)
def test_other_spellings(entry):
    assert read(PLAIN.replace("0 1 1 2 0.5-2j", entry)) == read(PLAIN)


@pytest.mark.parametrize("entries", ["0 1 2 1 0.5+2j", "0 1 1 2 0.5-2j\n0 1 2 1 0.5+2j"])
def test_the_lower_triangle_holds_conjugates(entries):
    with pytest.warns(sdpa.FormatWarning):
        assert read(PLAIN.replace("0 1 1 2 0.5-2j", entries)) == read(PLAIN)


def test_repeats_and_rounding_on_the_diagonal():
    assert read(PLAIN + "0 1 1 2 1j\n", duplicates="sum").a[1] == 0.5 - 1j
    assert read(PLAIN.replace("0 1 1 1 1+0j", "0 1 1 1 1+1e-17j")) == read(PLAIN)


@pytest.mark.parametrize(
    ("entry", "errno", "words"),
    [
        ("0 1 2 1 0.5-2j", 17, "more than once"),
        ("0 1 2 2 1+1j", 3, "not Hermitian"),
        ("0 2 1 1 1j", 3, "not Hermitian"),
        ("0 1 2 2 1 + 1j", 3, "sixth number"),
        ("0 1 2 2 1 1", 3, "sixth number"),
        ("1 1 1 2 nan+1j", 3, "not a valid"),
        ("1 1 1 2 1+1e999j", 3, "overflows"),
        ("1 1 1 2 1+2", 3, "not a valid"),
        ("2 1 1 2 1j", 11, "Matrix number 2"),
        ("1 3 1 1 1j", 12, "Block number 3"),
        ("1 0 1 1 1j", 12, "zero-based"),
        ("1 1 0 1 1j", 13, "Row 0"),
        ("1 1 1 3 1j", 14, "Column 3"),
        ("1 1 1 2", 10, "expected 5"),
    ],
)
def test_a_fault_names_its_line(entry, errno, words):
    with pytest.raises(sdpa.FormatError, match=words) as caught:
        read(f"{PLAIN}{entry}\n")
    assert (caught.value.errno, caught.value.line) == (errno, 10)


def test_a_file_with_no_entries_is_cut_off():
    with pytest.raises(sdpa.FormatError, match="before the first entry"):
        read(HEADER)


def test_the_real_readers_name_the_call_that_takes_it():
    unit = (manager := nagio.FileObjManager()).unit_from_fileobj(io.StringIO(PLAIN))
    with pytest.raises(sdpa.FormatError, match=r"sdpa\.read_complex"):
        sdpa.sdp_read_sdpa(unit, 9, 9, 9, io_manager=manager)
    with pytest.raises(sdpa.FormatError, match=r"sdpa\.read_complex"):
        sdpa.read(io.StringIO(PLAIN))


@pytest.mark.parametrize("seed", range(5))
def test_writing_and_reading_lose_nothing_on_either_path(seed):
    rng = np.random.default_rng(seed)
    scales = 10.0 ** rng.integers(-120, 120, 4)
    matrices = [[scale * hermitian(rng, 12), rng.normal(size=2), None] for scale in scales]
    problem = ComplexProblem.from_matrices(
        rng.normal(size=3), matrices, [12, -2, 3], integer_vars=[1], comments="A title"
    )
    text = written(problem)
    assert (
        read(text) == read(text.replace(" ", "  ")) == problem
    )  # Only the parser takes the second.
    assert (read(text).comments, read(text).integer_vars.tolist()) == (("A title",), [1])
    assert_array_equal(problem.matrix(2, 0), matrices[2][0])
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_what_cannot_be_built_or_written(tmp_path):
    with pytest.raises(nagio.NagValueError, match=r"matrices\[0\]\[0\] is not Hermitian"):
        ComplexProblem.from_matrices([1], [np.array([[1, 1j], [1j, 1]]), np.eye(2)])
    with pytest.raises(nagio.NagValueError, match="diagonal has an imaginary part"):
        ComplexProblem([1], [1], [1, 0], [1], [1], [1j])
    with pytest.raises(nagio.NagValueError, match="no dense form"):
        sdpa.write(read(PLAIN), tmp_path / "dense.dat")
    assert not list(tmp_path.iterdir())


def test_the_largest_eigenvalue_with_its_hermitian_slack_and_dual():
    energy = hermitian(np.random.default_rng(0), 5)
    matrices = [[energy, -np.eye(2), [-99]], [np.eye(5), None, [-1]]]
    solution = solve(problem := ComplexProblem.from_matrices([1], matrices))
    levels, states = np.linalg.eigh(energy)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(levels[-1]))
    assert_allclose(solution.slack[0], levels[-1] * np.eye(5) - energy, atol=1e-6)
    assert_allclose(solution.dual[0], np.outer(states[:, -1], states[:, -1].conj()), atol=1e-6)
    assert max(map(abs, dimacs_errors(problem, solution))) < 1e-7
    assert solve(problem, start=solution).iterations == 0
    with pytest.raises(nagio.NagShapeError, match=r"start\.slack"):
        solve(problem, start=solve(problem.real_form()))


def test_a_certificate_is_hermitian():
    matrices = [np.array([[-1, 2j], [-2j, -1]]), np.diag([1, -1])]
    solution = solve(ComplexProblem.from_matrices([1], matrices))
    assert solution.status == "infeasible"
    assert [np.trace(a @ solution.dual[0]) for a in matrices] == pytest.approx([1, 0], abs=1e-9)


def test_a_file_of_qics_has_the_optimum_that_clarabel_finds():
    cp = pytest.importorskip("cvxpy")
    problem = sdpa.read_complex(data.folder("wild") / "qics-benchmarks--dianorm_02.dat-c")
    x, numbers = cp.Variable(problem.nvar), range(problem.nvar)
    blocks = [
        sum(x[i] * problem.matrix(i + 1, block) for i in numbers) - problem.matrix(0, block) >> 0
        for block in range(3)
    ]
    optimum = cp.Problem(cp.Minimize(problem.cvec @ x), blocks).solve(solver=cp.CLARABEL)
    assert solve(problem).objective == pytest.approx(optimum, rel=1e-6)


def test_the_command_solves_the_real_form(tmp_path, capsys):
    (path := tmp_path / "small.dat-c.gz").write_bytes(gzip.compress(PLAIN.encode()))
    assert main(["solve", str(path), "--json"]) == 0
    out, errors = capsys.readouterr()
    assert json.loads(out)["objective"] == pytest.approx(0.5 + 4.5**0.5)
    assert "Its real form is used" in errors
