"""solve, and check --solution."""

import json
from pathlib import Path

import pytest

import sdpa
from sdpa.cli import solve
from tests.systems import make_link


def test_table_summary_and_files(nagio):
    result = nagio("solve", "base.dat-s", "-o", "base.sol", "--plot", "steps.png")
    heading, first, *_ = result.out.splitlines()
    assert result.status == 0 and heading.split()[0] == "iter" and first.split()[0] == "1"
    assert "status          optimal" in result.out
    assert Path("steps.png").read_bytes().startswith(b"\x89PNG")
    saved = sdpa.read_solution("base.sol", sdpa.read("base.dat-s"))
    assert saved.x == pytest.approx([2.5, 0.4], abs=1e-5)
    assert nagio("solve", "-q", "base.dat-s", "--start", "base.sol").out.startswith("status")


@pytest.mark.parametrize(
    ("arguments", "status", "code"),
    [
        ("two_variables.dat-s", "optimal", 0),
        ("infeasible.dat-s", "infeasible", 4),
        ("unbounded.dat-s", "unbounded", 5),
        ("base.dat-s --max-iterations 1", "iteration_limit", 6),
        ("base.dat-s --time-limit 1e-9", "time_limit", 7),
    ],
)
def test_outcomes(nagio, arguments, status, code):
    result = nagio("solve", "--json", "-o", "out", *arguments.split())
    outcome = json.loads(result.out, parse_constant=pytest.fail)
    assert (outcome["status"], result.status) == (status, code) and Path("out").exists()
    assert status in nagio("solve", "--plot", "p.svg", *arguments.split()).out


def test_every_status_has_its_own_exit_status():
    codes = [solve.OUTCOMES[status][0] for status in sdpa.Status if status != "unknown"]
    assert len({*codes, 1, 2}) == len(codes) + 2


def test_interrupt_reports_the_best_iterate(nagio, monkeypatch):
    def interrupt(progress, with_heading):
        if progress.iteration == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(solve.table, "print_row", interrupt)
    result = nagio("solve", "base.dat-s", "-o", "best")
    assert result.status == 130 and "interrupted" in result.out and Path("best").exists()


def test_warnings_and_refusals(nagio):
    assert "relaxation" in nagio("solve", "integer_section.dat-s").err
    result = nagio("solve", "huge_block.dat-s")
    assert result.status == 1 and "would need" in result.err
    assert nagio("solve", "base.dat-s", "-o", "nowhere/s")[:2] == (1, "")


def test_check_solution(nagio):
    nagio("solve", "base.dat-s", "-o", "good")
    lines = nagio("check", "base.dat-s", "--solution", "good").out.splitlines()
    errors = [float(line.split()[3]) for line in lines if line.startswith("DIMACS")]
    assert len(errors) == 6 and max(map(abs, errors)) < 1e-7
    # x = 0 leaves the slack at -A_0, whose least eigenvalue is -2.5.
    alone = nagio("check", "base.dat-s", "--solution", "-", stdin=b"0 0\n").out
    assert f"DIMACS error 4  {2.5 / 3.5:.2e}" in alone and "no dual" in alone
    assert nagio("check", "unbounded.dat-s", "--solution", "good").status == 1


def test_check_solution_gives_a_verdict_and_tol_makes_it_the_status(nagio):
    def judged(solution, *options):
        result = nagio("check", "base.dat-s", "--solution", "-", *options, stdin=solution)
        return result.status, result.out.splitlines()[-1].removeprefix("verdict").strip()

    good = nagio("solve", "base.dat-s", "-o", "-").out.encode()
    assert judged(good, "--tol", 1e-6) == (0, "optimal: all six errors are within 1e-06")
    early = nagio("solve", "base.dat-s", "-o", "-", "--max-iterations", 1).out.encode()
    assert judged(early)[0] == 0 and judged(early, "--tol", 1e-6)[0] == 1
    assert judged(early)[1].startswith("fails:") and "the gap is open" in judged(early)[1]
    assert judged(b"0 0\n")[1].startswith("fails: x is not feasible;")
    assert judged(b"2.5 0.39999\n")[1].startswith("nearly feasible")
    status, verdict = judged(b"9 9\n", "--tol", 1e-6)
    assert status == 1 and verdict.startswith("feasible to 1e-06; without the dual")


def test_the_table_ends_with_the_figures_of_the_summary(nagio):
    lines = nagio("solve", "two_variables.dat-s").out.splitlines()
    outcome = json.loads(nagio("solve", "--json", "two_variables.dat-s").out)
    label, *figures, _ = lines[[line[:6] for line in lines].index("status") - 1].split()
    errors = outcome["dimacs"]
    assert label == "end" and figures == [
        *(f"{outcome[key]:.7e}" for key in ("objective", "dual_objective")),
        *(f"{error:.1e}" for error in (max(abs(errors[4]), errors[5]), errors[2], errors[0])),
    ]
    assert lines[-2].startswith("Y is the dual matrix")


def test_an_infeasible_problem_has_no_x(nagio):
    assert json.loads(nagio("solve", "--json", "infeasible.dat-s").out)["x"] is None


@pytest.mark.parametrize("name", ["infeasible", "unbounded"])
def test_check_solution_notes_a_certificate(nagio, name):
    nagio("solve", f"{name}.dat-s", "-o", "ray")
    result = nagio("check", f"{name}.dat-s", "--solution", "ray")
    assert f"looks like a certificate of {name[:7]}" in result.out


def test_presolve_and_the_reason_for_stopping_have_a_line_each(nagio):
    # x + y = 1 as two inequalities, with x and y at least 0.
    entries = "0 1 1 1 1,0 1 2 2 -1,1 1 1 1 1,1 1 2 2 -1,1 1 3 3 1,2 1 1 1 1,2 1 2 2 -1,2 1 4 4 1,"
    text = f"2,1,-4,1 2,{entries}".replace(",", "\n").encode()
    arguments = "solve", "-", "--max-iterations", 1
    outcome = json.loads(nagio(*arguments, "--json", stdin=text).out)
    lines = nagio(*arguments, stdin=text).out.splitlines()
    assert "equalit" in outcome["presolve"] and outcome["reason"]
    assert {f"{key:<16}{outcome[key]}" for key in ("presolve", "reason")} <= set(lines)


@pytest.mark.parametrize("name", ["folder", "astray", "base.dat-s/a", "new/", "", "x" * 300])
def test_a_result_that_could_not_be_saved_is_refused_before_the_solve(nagio, name):
    Path("folder").mkdir()
    if name == "astray":
        make_link("astray", "nowhere/a")
    result = nagio("solve", "base.dat-s", "-o", name)
    assert (result.status, result.out) == (1, "") and "Cannot" in result.err


def test_the_summary_shows_a_short_ray(nagio):
    assert "x               1" in nagio("solve", "-q", "unbounded.dat-s").out.splitlines()
