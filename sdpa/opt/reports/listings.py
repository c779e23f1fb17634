"""`handle_print`: its keywords, and those of its sections that sum a problem up."""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from nagio.support import arguments
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, State, state_of
from sdpa.opt.model.parts import Component
from sdpa.opt.reports import blocks, terms
from sdpa.opt.support import keywords, unit_output
from sdpa.opt.support.array_checks import violation
from sdpa.opt.support.solver_names import Solver, split_off_solver
from sdpa.opt.support.unit_output import labelled

_ABSENT = "not defined yet"


def print_handle(handle: Handle, nout: int, cmdstr: str, reporter: Reporter) -> None:
    state = state_of(handle)
    nout = arguments.integer(nout, "nout")
    if nout < 0:
        raise violation(6, f"nout = {nout}", "nout >= 0")
    for keyword, solver in parse(cmdstr):
        if keyword == "Options":
            lines = state.options.listing(reporter.manager.advunit, solver)
        elif keyword == "Overview":
            lines = _section(keyword, _overview(state))
        else:
            lines = _section(keyword, _SECTIONS[keyword](state.definition))
        unit_output.write(lines, nout, reporter)


def parse(cmdstr: str) -> list[tuple[str, Solver | None]]:
    """The keywords of `cmdstr` in full, each once and with the solver it names, or errno 7."""
    text = keywords.checked_text(cmdstr, "cmdstr", errno=7)
    parts = [part for part in re.split("[,;]", text) if part.strip()] or [text]
    named = map(split_off_solver, parts)
    found = ((keywords.lookup(word, KEYWORDS, "keyword", 7), solver) for word, solver in named)
    return list(dict.fromkeys(found))


def statistics(problem: Definition) -> Iterator[str]:
    """The sizes of a problem, for a solver's log."""
    rows, sizes = problem.rows(), problem.block_sizes
    lower, upper = problem.bounds
    yield labelled("Variables", problem.nvar)
    yield labelled("  with a bound", np.sum(np.isfinite(lower) | np.isfinite(upper)))
    yield labelled("Objective", problem.objective.kind)
    yield labelled("Linear constraints", problem.row_count)
    yield labelled("  equalities", np.sum(rows.bounds.lower == rows.bounds.upper))
    yield labelled("  entries", len(rows.entries.value))
    if problem.quadratics:
        yield labelled("Quadratic constraints", len(problem.quadratics))
    if problem.uc_length:
        yield labelled("Cone constraints", _cone_count(problem))
        yield labelled("  largest size", max(len(cone.members) for cone in problem.cones))
    if problem.block_count:
        yield labelled("Matrix constraints", problem.block_count)
        yield labelled("  largest order", np.maximum(sizes, 1).max())
        yield labelled("  entries", sum(len(part.matrix) for part in problem.inequalities))
    if problem.bilinear:
        yield labelled("  with bilinear terms", len(problem.bilinear))


def _section(keyword: str, body: Iterable[str]) -> Iterator[str]:
    yield keyword
    lines = iter(body)
    yield next(lines, f"  {_ABSENT}")
    yield from lines


def _overview(state: State) -> Iterator[str]:
    problem = state.definition
    is_busy = state.paused or state.running.locked()
    kind = problem.objective.kind
    facts = {
        "Status": "being solved" if is_busy else "editable",
        "No of variables": problem.nvar,
        "Objective function": _ABSENT if kind == "none" else kind,
        "Simple bounds": "defined" if problem.has_bounds else _ABSENT,
        "Linear constraints": problem.row_count or _ABSENT,
        "Nonlinear constraints": _ABSENT,
        "Cone constraints": _cone_count(problem) or _ABSENT,
        "Quadratic constraints": len(problem.quadratics) or _ABSENT,
        "Matrix constraints": problem.block_count or _ABSENT,
    }
    for label, fact in facts.items():
        yield f"  {label + ':':<24}{fact}"
    if problem.integers:
        yield f"  {'Integer variables:':<24}{len(problem.integers)}"
    for component in Component:
        if disabled := problem.disabled.get(component):
            numbers = ", ".join(str(index + 1) for index in sorted(disabled))
            yield f"  {'Disabled:':<24}{component.value} {numbers}"


def _cone_count(problem: Definition) -> int:
    return sum(len(cone.members) > 0 for cone in problem.cones)


def _multiplier_sizes(problem: Definition) -> Iterator[str]:
    yield labelled("u: bounds and linear", problem.u_length)
    yield labelled("uc: cone constraints", problem.uc_length)
    yield labelled("ua: matrix constraints", problem.ua_length)


def _nonlinear_constraints(problem: Definition) -> Iterable[str]:
    """There is no way to give a handle any."""
    return ()


_SECTIONS: dict[str, Callable[[Definition], Iterable[str]]] = {
    "Objective": terms.objective,
    "Simple bounds": terms.simple_bounds,
    "Linear constraints bounds": terms.row_bounds,
    "Linear constraints detailed": terms.rows,
    "Matrix constraints": blocks.outline,
    "Matrix constraints detailed": blocks.detail,
    "Multipliers sizes": _multiplier_sizes,
    "Cone constraints": terms.cone_outline,
    "Cone constraints bounds": terms.cone_outline,
    "Cone constraints detailed": terms.cones,
    "Quadratic constraints": terms.quadratic_outline,
    "Quadratic constraints bounds": terms.quadratic_outline,
    "Quadratic constraints detailed": terms.quadratics,
    "Nonlinear constraints": _nonlinear_constraints,
    "Nonlinear constraints bounds": _nonlinear_constraints,
    "Nonlinear constraints detailed": _nonlinear_constraints,
}
KEYWORDS = ("Overview", *_SECTIONS, "Options")
