"""Solution files: ours, those of the real solvers, and broken ones."""

import io
import re
import shutil

import numpy as np
import pytest

import nagio
import sdpa
from sdpa import Status
from sdpa.solver import dimacs_errors, solve
from tests import data
from tests.sdpa.formats.support import BASE_PROBLEM, needs_program, run_program, stream

SOLUTION = solve(BASE_PROBLEM)
RESULT = """SDPA start at [Mon]
 0 1.0e+04 1.0e+00
phase.value  = pdOPT
   Iteration = 12
objValPrimal = +4.1000006e+00
objValDual   = +4.0999997e+00
** Parameters **
xVec =
{+2.500e+00,+4.000e-01}
xMat =
{
{ {+2.500e+00,+1.000e+00 },
  {+1.000e+00,+4.000e-01 }   }
{+9.305e-07,+4.000e-01}
}
yMat =
{
{ {+6.400e-01,-1.600e+00 },
  {-1.600e+00,+4.000e+00 }   }
{+3.600e-01,+3.296e-07}
}
    main loop time = 0.02
"""


def text_of(solution):
    sdpa.write_solution(solution, target := io.StringIO())
    return target.getvalue()


def parse(text, problem=BASE_PROBLEM):
    return sdpa.read_solution(stream(text), problem)


def test_round_trip(each_scanner):
    for text in (text_of(SOLUTION), text_of(SOLUTION).strip(), text_of(SOLUTION).encode("utf-16")):
        copy = parse(text)
        assert copy.status is Status.unknown and np.array_equal(copy.x, SOLUTION.x)
        assert all(map(np.array_equal, copy.slack + copy.dual, SOLUTION.slack + SOLUTION.dual))
        assert copy.dual_objective == pytest.approx(SOLUTION.dual_objective, rel=1e-12)


def test_zero_matrices_round_trip():
    dual = np.zeros((2, 2)), np.zeros(2)
    copy = parse(
        text_of(sdpa.Solution(x=np.ones(2), slack=(np.eye(2), np.array([1.0, 0])), dual=dual))
    )
    assert all(map(np.array_equal, copy.dual, dual))


@pytest.mark.parametrize("text", ["2.5 0.4", "2.5\n0.4\n", "{2.5, 4D-1}\r\n"])
def test_x_alone(text):
    solution = parse(text)
    assert (solution.x.tolist(), solution.slack, solution.dual) == ([2.5, 0.4], None, None)
    assert solution.objective == 4.1


def test_exact_solution_with_its_zeros_left_out():
    slack = "1 1 1 1 2.5\n1 1 1 2 1\n1 1 2 2 .4\n1 2 2 2 .4\n"
    solution = parse(f"2.5 .4\n{slack}2 1 1 1 .64\n2 1 1 2 -1.6\n2 1 2 2 4\n2 2 1 1 .36\n")
    assert max(map(abs, dimacs_errors(BASE_PROBLEM, solution))) < 1e-14


def test_no_cut_goes_unnoticed():
    text = text_of(SOLUTION)
    for length in range(len(text) - 1):
        try:
            part = parse(text[:length])
        except sdpa.FormatError:
            continue
        # It ends just after x or the slack, and so is whole as far as it goes.
        assert part.dual is None and np.array_equal(part.x, SOLUTION.x), length
        assert part.slack is None or all(map(np.array_equal, part.slack, SOLUTION.slack)), length
    for length in range(RESULT.index("e-07}\n}\n    main") + 5):
        with pytest.raises(sdpa.FormatError):
            parse(RESULT[:length])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3\n", "x has 3 values, and the problem has 2"),
        ("1\n1 1 1 1 1\n", "x has 1 values"),
        ("1\n2\n3\n", "x has 3 values"),
        ("1 2\n0 1 1 1 1\n", "from 1 to 2"),
        ("1 2\n1 3 1 1 1\n", "another problem"),
        ("nan 2\n", "NaN"),
        ("<html>\n", "HTML"),
        ("hello\n", "starts with x"),
        (RESULT.replace("{+2.500e+00,+4", "{1,2,+4"), "more than the 2 numbers"),
        (RESULT.replace("{+9.305e-07,", "{"), "xMat has 5 of its 6"),
        (RESULT.replace("{+2.500e+00,+4.000e-01}", "NOPRINT"), "NOPRINT"),
    ],
)
def test_files_that_do_not_fit(text, words):
    with pytest.raises(sdpa.FormatError, match=words):
        parse(text)


def test_result_file(each_scanner):
    solution = parse(re.sub(r"(?s)(xMat =\n).*(yMat)", r"\1NOPRINT\n\2", RESULT))
    assert (solution.status, solution.iterations, solution.slack) == (Status.optimal, 12, None)
    assert (solution.objective, solution.dual_objective) == (4.1000006, 4.0999997)
    assert solution.dual[0].tolist() == [[0.64, -1.6], [-1.6, 4]]


def test_matrices_too_big_for_the_memory():
    huge = sdpa.read(data.CASES / "huge_block.dat-s")
    assert parse("1 2\n", huge).objective == 9
    with pytest.raises(nagio.NagMemoryError):
        parse("1 2\n1 1 1 1 1\n", huge)


def test_bad_solution_is_not_written(tmp_path):
    with pytest.raises(nagio.NagValueError, match=r"dual\[0\]\[1\]"):
        sdpa.write_solution(sdpa.Solution(x=np.ones(1), dual=([1, np.nan],)), tmp_path / "s")
    with pytest.raises(nagio.NagShapeError):
        sdpa.write_solution(sdpa.Solution(x=np.ones(1), dual=(np.ones((1, 2)),)), tmp_path / "s")
    assert not list(tmp_path.iterdir())


SAMPLES = [
    *data.rows("cases", where=lambda row: row["file"] in ("base.dat-s", "two_variables.dat-s")),
    *data.rows("sdplib", where=lambda row: row["name"] in ("truss1", "control1", "theta1")),
]


@pytest.mark.parametrize("row", SAMPLES)
@pytest.mark.parametrize(
    ("command", "accuracy"),
    [
        pytest.param("csdp p.dat-s out", 1e-6, marks=needs_program("csdp")),
        pytest.param("dsdp5 p.dat-s -save out", 1e-4, marks=needs_program("dsdp5")),
        pytest.param("sdpa -ds p.dat-s -o out", None, marks=needs_program("sdpa")),
    ],
)
def test_output_of_the_real_solvers(tmp_path, row, command, accuracy):
    if command.startswith("dsdp5") and row["path"].stem == "two_variables":
        pytest.skip("DSDP saves only part of its solution when a diagonal block comes first")
    shutil.copy(row["path"], tmp_path / "p.dat-s")
    run_program(*command.split(), cwd=tmp_path)
    problem = sdpa.read(row["path"])
    theirs = sdpa.read_solution(tmp_path / "out", problem)
    assert theirs.objective == pytest.approx(float(row["optimum"]), rel=1e-5)
    trace = sum(
        np.vdot(problem.matrix(0, b), np.diag(y) if y.ndim == 1 else y)
        for b, y in enumerate(theirs.dual)
    )
    assert trace == pytest.approx(theirs.dual_objective, rel=1e-3)
    if accuracy:  # SDPA prints four digits only
        assert max(map(abs, dimacs_errors(problem, theirs))) < accuracy
    assert solve(problem, start=theirs).objective == pytest.approx(theirs.objective, rel=1e-5)


@needs_program("sdpa")
@pytest.mark.parametrize("status", [Status.infeasible, Status.unbounded])
def test_phases_refer_to_the_problem_in_x(tmp_path, status):
    path = data.CASES / f"{status}.dat-s"
    run_program("sdpa", "-ds", path, "-o", "out", cwd=tmp_path)
    assert sdpa.read_solution(tmp_path / "out", sdpa.read(path)).status is status


@needs_program("csdp")
@pytest.mark.parametrize("row", SAMPLES)
def test_csdp_starts_from_our_solution(tmp_path, row):
    sdpa.write_solution(solve(sdpa.read(row["path"]), tol=1e-5), tmp_path / "start")
    cold = run_program("csdp", row["path"], cwd=tmp_path)
    warm = run_program("csdp", row["path"], "out", "start", cwd=tmp_path)
    assert "Success: SDP solved" in warm and warm.count("Iter:") < cold.count("Iter:")
