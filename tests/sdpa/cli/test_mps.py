"""The subcommands on MPS files."""

import json
from pathlib import Path

import pytest

from tests import data

# Maximise 3x + 2y + 1 subject to x + y <= 4, x + 3y <= 7, 0 <= x <= 3 and y >= 0: 12, at (3, 1).
SMALL = b"""\
NAME          SMALL
OBJSENSE
    MAX
ROWS
 N  GAIN
 L  FIRST
 L  SECOND
COLUMNS
    X         GAIN                3.   FIRST               1.
    X         SECOND              1.
    Y         GAIN                2.   FIRST               1.
    Y         SECOND              3.
RHS
    B         FIRST               4.   SECOND              7.
    B         GAIN               -1.
BOUNDS
 UP B         X                   3.
ENDATA
"""


def test_info_and_check_go_by_content(nagio):
    Path("named.dat-s").write_bytes(SMALL)
    lines = nagio("info", "named.dat-s").out.splitlines()
    assert lines[:3] == ["named.dat-s (mps)", "  title      SMALL", "  variables  2"]
    assert "  objective  maximize, linear, plus the constant 1" in lines
    result = nagio("check", "-", stdin=SMALL)
    assert result.status == 0 and result.out.endswith("row, n = 2, m = 3, nnz = 6)\n")
    result = nagio("check", "-", stdin=SMALL.replace(b"X         SECOND", b"X         THIRD "))
    assert result.status == 1 and result.out.startswith("<stdin>:10:15: error")


@pytest.mark.parametrize(
    "arguments",
    [
        "convert - out",
        "info - --plot out.png",
        "check - --solution base.dat-s",
        "solve - --start base.dat-s",
    ],
)
def test_what_takes_only_sdpa_says_so(nagio, arguments):
    result = nagio(*arguments.split(), stdin=SMALL)
    assert result.status == 1 and "This is an MPS file" in result.err
    assert not list(Path().glob("out*"))


@pytest.mark.parametrize("row", data.rows("mps"))
def test_real_files(nagio, row):
    (facts,) = json.loads(nagio("info", "--json", row["path"]).out)
    sizes = [facts[key] for key in ("nvar", "rows", "nnz")]
    assert sizes == [int(row[key]) for key in ("variables", "rows", "entries")]
    result = nagio("solve", "--json", row["path"])
    outcome = json.loads(result.out)
    if row["optimum"] == "infeasible":
        assert (result.status, outcome["x"]) == (4, None)
    else:
        assert result.status == 0
        assert outcome["objective"] == pytest.approx(float(row["optimum"]), rel=1e-6)
    assert ("relaxation" in result.err) == bool(facts["integer_vars"])


def test_solve(nagio):
    result = nagio("solve", "-", "-o", "saved", "--plot", "steps.png", stdin=SMALL)
    assert result.status == 0 and "constant        1; with it the objective is 12" in result.out
    status, *lines = (line.split("\t") for line in Path("saved").read_text().splitlines())
    assert status == ["# optimal"]
    assert {name: float(value) for name, value in lines} == pytest.approx({"X": 3, "Y": 1})
    assert nagio("solve", "-", "--max-iterations", 0, stdin=SMALL).status == 6
    unbounded = SMALL.replace(b" L  ", b" G  ")
    assert nagio("solve", "-", "-o", "-", stdin=unbounded) == (5, "# unbounded\n", "")
    assert json.loads(nagio("solve", "-", "--json", stdin=unbounded).out)["x"] is None


@pytest.mark.parametrize("kind", ["SC", "SI"])
def test_a_semicontinuous_variable_is_read_and_its_relaxation_is_solved(nagio, kind):
    bounds = f" LO B Y 2.\n {kind} B Y 5.\n UP B X 3.\n".encode()
    text = SMALL.replace(b" UP B         X                   3.\n", bounds)
    result = nagio("solve", "-", "--json", stdin=text)
    assert json.loads(result.out)["x"] == pytest.approx([3, 1])
    assert "1 semi-continuous variable. Its continuous relaxation is solved" in result.err
    assert "An SC or SI bound: a solve allows every value from 0 to the bounds" in result.err
