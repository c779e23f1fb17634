"""The tables that the option Print Solution adds to a solver's log."""

from collections.abc import Iterator

import numpy as np

from sdpa.arrays import Reals
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import NO_REALS


def lines(
    wanted: str, problem: Definition, x: Reals, u: Reals, uc: Reals, ua: Reals = NO_REALS
) -> Iterator[str]:
    """For this value of the option: the user's whole point, disabled parts included."""
    if wanted != "No":
        yield from _primal_table(problem, x)
    if wanted in ("Yes", "All"):
        yield from _dual_tables(problem, u, uc)
        yield from _table("Matrix inequalities dual variables", ("Value",), ua)


def _primal_table(problem: Definition, x: Reals) -> Iterator[str]:
    lower, upper = problem.bounds if problem.has_bounds else _free(len(x))
    headings = "Lower bound", "Value", "Upper bound"
    return _table("Primal variables", headings, lower, x, upper)


def _dual_tables(problem: Definition, u: Reals, uc: Reals) -> Iterator[str]:
    constants = np.array([constraint.constant for constraint in problem.quadratics])
    groups = {
        "Box bounds": problem.bounds,
        "Linear constraints": problem.rows().bounds,
        "Quadratic constraints": (np.full(len(constants), -np.inf), 0.0 - constants),
    }
    pairs = u.reshape(-1, 2)
    for name, (lower, upper) in groups.items():
        own, pairs = pairs[: len(lower)], pairs[len(lower) :]
        headings = "Lower bound", "Value", "Upper bound", "Value"
        yield from _table(f"{name} dual variables", headings, lower, own[:, 0], upper, own[:, 1])
    yield from _table("Cone constraints dual variables", ("Value",), uc)


def _table(title: str, headings: tuple[str, ...], *columns: Reals) -> Iterator[str]:
    if len(columns[0]):
        yield from ("", f"{title}:", "   idx" + "".join(f"{name:>16}" for name in headings))
    for number, values in enumerate(zip(*columns, strict=True), start=1):
        yield f"{number:6d}" + "".join(f"{value:16.5E}".replace("INF", "inf") for value in values)


def _free(count: int) -> tuple[Reals, Reals]:
    return np.full(count, -np.inf), np.full(count, np.inf)
