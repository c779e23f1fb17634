"""The manual's table of attempts is the plan, and the plan drives the search."""

import pytest

from sdpa.solution import Status
from sdpa.solver import run, solve
from sdpa.solver.model import Model
from sdpa.solver.search import attempts
from sdpa.solver.search.plan import ANY_OUTCOME, PLAN
from tests.data import REPOSITORY
from tests.sdpa.solver import generated
from tests.sdpa.solver.search import awkward
from tests.sdpa.solver.search.disguised import finish


def in_words(follows):
    if follows == ANY_OUTCOME:
        return "Any outcome"
    words = ["No outcome" if status is None else f"`{status}`" for status in follows]
    return ", ".join(word for word in words if word != "`near_optimal`")


def test_the_manual_has_the_plan():
    page = (REPOSITORY / "docs" / "method.md").read_text(encoding="utf-8")
    table = page.split("| Attempt | Follows | It is made if |\n|---|---|---|\n")[1].split("\n\n")[0]
    rows = [f"| {row.name} | {in_words(row.follows)} | {row.why} |" for row in PLAN]
    assert table.splitlines() == rows


@pytest.fixture
def made(monkeypatch):
    """The names of the attempts that are made, in order."""
    names = []

    def noting(row):
        return row._replace(make=lambda search: names.append(row.name) or row.make(search))

    monkeypatch.setattr(run, "PLAN", [noting(row) for row in PLAN])
    return names


def test_an_easy_problem_takes_one_attempt_and_so_does_its_solution_as_a_start(made):
    problem = generated.planted(0)[0]
    solve(problem, start=solve(problem))
    assert made == ["The usual start", "The user's start"]


def test_a_ray_is_followed_by_a_search_for_a_point(made):
    assert solve(awkward.affine([1, 1], lambda x: [[x[0] - 1]])).status is Status.unbounded
    assert made == ["Presolve's ray", "A search for a feasible point", "The usual start"]


def test_a_large_problem_that_stalls_gets_another_start_but_no_embedding(made, monkeypatch):
    for name in ("TINY", "CHEAP", "AFFORDABLE"):
        monkeypatch.setattr(attempts, name, 0)
    model = Model.from_problem(awkward.singular_control(seed=1, order=3))
    tolerances = dict.fromkeys(["gap_tolerance", "optimality_tolerance"], 1e-15)
    finish(model, max_iterations=500, **tolerances)
    assert made[:2] == ["The usual start", "A larger start"]
    assert made[-1] == "The best ray or iterate so far"
    assert not any("embedding" in name for name in made)
