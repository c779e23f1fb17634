"""The public functions: they check their arguments, and leave the work to `Run`."""

import math
import numbers
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from nagio.errors import NagAlgorithmicWarning, NagShapeError, NagValueError
from nagio.support import arguments, memory
from nagio.units.messages.reporter import Reporter, issue
from sdpa import arrays
from sdpa.arrays import Reals
from sdpa.complex_problem import ComplexProblem
from sdpa.problem import Problem
from sdpa.solution import Solution
from sdpa.solver import hermitian
from sdpa.solver.flat_blocks import Storage, stored_count
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.progress import Progress
from sdpa.solver.run import Run
from sdpa.solver.verdicts import dimacs

_SOLVE = "sdpa.solver.solve"


def solve(
    problem: Problem | ComplexProblem,
    *,
    tol: float = 1e-7,
    max_iterations: int = 100,
    time_limit: float | None = None,
    start: Solution | ArrayLike | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Solution:
    """Minimise c'x subject to x_1 A_1 + ... + x_n A_n - A_0 positive semidefinite.

    Numerical trouble, a limit or Ctrl-C is no error: the result is then the best iterate, and its
    status says why the solve ended.

    Parameters
    ----------
    problem : Problem or ComplexProblem
        A complex one is solved in its real form, but its S and Y are returned as Hermitian.
    tol : float
        The status is ``optimal`` only if all six DIMACS errors are at most this.
    max_iterations : int
    time_limit : float, optional
        A limit in seconds, which the solver checks after each iteration.
    start : Solution or array_like, optional
        A hint: an earlier solution, or x alone. It need not be feasible.
    callback : callable, optional
        Called with a `Progress` after each iteration. A true result stops the solve.

    Warns
    -----
    NagAlgorithmicWarning
        If the problem has integer variables, which are solved as if they were continuous.

    Raises
    ------
    NagTypeError, NagShapeError, NagValueError
        If an argument is wrong.
    NagMemoryError
        If the problem is too big for the memory.
    """
    with Reporter(_SOLVE):
        real = _real_form(problem)
        model = Model.from_problem(real)
        settings = checked_settings(tol, max_iterations, time_limit)
        if callback is not None and not callable(callback):
            raise arguments.wrong_type("callback", "callable", callback)
        if isinstance(problem, ComplexProblem) and isinstance(start, Solution):
            start = hermitian.to_real_form(problem, start, "start")
        run = Run(model, settings, None if start is None else _start(real, start))
        _warn_of_integers(real)
        try:
            while run.status is None:
                before = run.progress
                progress = run.step()
                if callback is not None and progress is not before and callback(progress):
                    run.stop()
        except KeyboardInterrupt:
            run.stop()
        solution = run.result()[0]
        return (
            solution
            if isinstance(problem, Problem)
            else hermitian.from_real_form(problem, solution)
        )


def dimacs_errors(problem: Problem | ComplexProblem, solution: Solution) -> tuple[float, ...]:
    """The six DIMACS errors of any solver's solution.

    A missing slack is worked out from x. Without a dual matrix, errors 1, 2, 5 and 6 are NaN.
    The errors of a complex problem are measured on its real form.

    Raises
    ------
    NagTypeError, NagShapeError
        If the solution does not fit the problem.
    NagMemoryError
        If the blocks are too big for the memory.
    """
    with Reporter("sdpa.solver.dimacs_errors"), np.errstate(all="ignore"):
        real = _real_form(problem)
        model = Model.from_problem(real)
        if not isinstance(solution, Solution):
            raise arguments.wrong_type("solution", "a Solution", solution)
        if isinstance(problem, ComplexProblem):
            solution = hermitian.to_real_form(problem, solution, "solution")
        memory.require(int(48 * stored_count(model.block_sizes)), "Checking this solution")
        parts = _parts(real, solution, "solution")
        storage = Storage(model.block_sizes)
        slack, dual = (
            None if part is None else storage.join(part) for part in (parts.slack, parts.dual)
        )
        return dimacs.measure(
            model, storage, dimacs.Point(parts.x, slack, dual, np.zeros(0))
        ).errors


def _real_form(problem: Problem | ComplexProblem) -> Problem:
    if isinstance(problem, ComplexProblem):
        return problem.real_form()
    if not isinstance(problem, Problem):
        raise arguments.wrong_type("problem", "a Problem, as from sdpa.read", problem)
    return problem


def checked_tolerance(value: float, name: str) -> float:
    if not 0 < (tolerance := _real(value, name)) < math.inf:
        raise NagValueError(f"{name} is {tolerance}; it must be positive and finite.")
    return tolerance


def checked_settings(tol: float, max_iterations: int, time_limit: float | None) -> Settings:
    """The settings for a user's arguments."""
    tol = checked_tolerance(tol, "tol")
    max_iterations = arguments.integer(max_iterations, "max_iterations")
    if max_iterations < 0:
        raise NagValueError(f"max_iterations is {max_iterations}; it must be at least 0.")
    if time_limit is not None and not _real(time_limit, "time_limit") >= 0:
        raise NagValueError(f"time_limit is {time_limit}; it must be at least 0, or None.")
    return Settings(tol, tol, tol, max_iterations, time_limit)


def _real(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise arguments.wrong_type(name, "a real number", value)
    return float(value)


def _warn_of_integers(problem: Problem) -> None:
    if count := len(problem.integer_vars):
        detail = (
            f"The problem has {count} integer variable{'s' * (count > 1)}. "
            "Integrality is ignored: its continuous relaxation is solved."
        )
        issue(NagAlgorithmicWarning(detail, function=_SOLVE))


def _start(problem: Problem, start: Solution | ArrayLike) -> Start:
    if isinstance(start, Solution):
        parts = _parts(problem, start, "start")
    else:
        parts = Start(_variables(problem, start, "start"))
    arrays.require_finite(parts.x, "start.x" if isinstance(start, Solution) else "start")
    for name, blocks in (("slack", parts.slack), ("dual", parts.dual)):
        for number, block in enumerate(blocks or ()):
            arrays.require_finite(block, f"start.{name}[{number}]")
    return parts


def _parts(problem: Problem, solution: Solution, name: str) -> Start:
    return Start(
        _variables(problem, solution.x, f"{name}.x"),
        _blocks(problem, solution.slack, f"{name}.slack"),
        _blocks(problem, solution.dual, f"{name}.dual"),
    )


def _variables(problem: Problem, values: ArrayLike, name: str) -> Reals:
    x = arrays.real_vector(values, name)
    if len(x) != problem.nvar:
        detail = f"has {len(x)} values, but the problem has {problem.nvar} variables."
        raise NagShapeError(detail, argument=name)
    return x


def _blocks(
    problem: Problem, blocks: Sequence[Reals] | None, name: str
) -> tuple[Reals, ...] | None:
    if blocks is None:
        return None
    sizes = problem.block_sizes.tolist()
    if len(blocks) != len(sizes):
        detail = f"has {len(blocks)} blocks, but the problem has {len(sizes)}."
        raise NagShapeError(detail, argument=name)
    checked = []
    for number, (size, given) in enumerate(zip(sizes, blocks, strict=True)):
        block = arrays.reals(given, f"{name}[{number}]")
        shape = (-size,) if size < 0 else (size, size)
        if block.shape != shape:
            detail = f"has the shape {block.shape}, but the problem's block needs {shape}."
            raise NagShapeError(detail, argument=f"{name}[{number}]")
        checked.append(block if size < 0 else block / 2 + block.T / 2)
    return tuple(checked)
