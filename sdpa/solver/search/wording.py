"""The lines that tell the user what presolve found, and why a solve fell short."""

from collections.abc import Mapping

import numpy as np

from sdpa.solver.interior.residuals import Errors, Residuals
from sdpa.solver.presolve.program import Program
from sdpa.solver.verdicts.dimacs import Quality, largest

WIDE = 8  # In orders of magnitude.

# For each count that presolve gives, the words for one and for several.
FINDINGS = {
    "pairs": ("pair of inequalities is an equality", "pairs of inequalities are equalities"),
    "splits": ("free variable is split in two", "free variables are split in two"),
    "slacks": (
        "equality with a slack is an inequality",
        "equalities with a slack are inequalities",
    ),
    "zero_slack": ("row of S is always zero", "rows of S are always zero"),
    "zero_dual": ("row of Y is always zero", "rows of Y are always zero"),
    "variables": ("variable is redundant", "variables are redundant"),
    "equalities": ("equality is redundant", "equalities are redundant"),
    "limits": ("limit is far beyond the other data", "limits are far beyond the other data"),
}

RANGE = "the likely cause is that the data span {:.0f} orders of magnitude, even when scaled"
UNITS = (
    "the errors meet the tolerance in the problem's own scale, but its units of measurement "
    "inflate some of the DIMACS errors"
)
UNATTAINED = "x is optimal, but Y is too large to be exact, as when no x is strictly feasible"
NO_FEASIBLE_POINT = "the objective falls without end along a ray, but no feasible x was found"
NO_RAY = "no Y is feasible, so the objective may fall without end, but no ray shows it"
REFUTED = "the errors are small, but the point fails once the rows that must be zero are removed"
NOT_PUT_BACK = (
    "the objective is that of the problem without the rows that must be zero, but they could not "
    "be put back"
)
TOO_DEEP = "the problem has no interior at so many levels that small errors do not prove its value"
NEARLY_DEPENDENT = "some variables or equalities are too nearly dependent to tell if they conflict"


def presolve_line(counts: Mapping[str, int], before: float, after: float) -> str:
    """`before` and `after` are the orders of magnitude that the data span, unscaled and scaled."""
    parts = [
        f"{counts[name]} {words[counts[name] > 1]}"
        for name, words in FINDINGS.items()
        if counts.get(name)
    ]
    if before >= WIDE and before - after >= 3:
        parts.append(
            f"scaling narrows the data from {before:.0f} to {after:.0f} orders of magnitude"
        )
    return "; ".join(parts)


def dual_form(stated_order: int, order: int) -> str:
    """For a program that is solved in its dual form."""
    return f"the dual form has a Schur matrix of order {order}, not {stated_order}"


def disagreement(difference: float) -> str:
    """For an optimum that the reduced problem contradicts."""
    return (
        "the errors are small, but without the rows that must be zero "
        f"the optimum differs from this value by {abs(difference):.3g}"
    )


def suspicion(program: Program, verdict: str) -> str:
    """For iterates that ran away, but gave no proof."""
    line = f"the problem seems to be {verdict}, but no certificate holds to rounding"
    return f"{line}; {RANGE.format(program.span)}" if program.span >= WIDE else line


def shortfall(program: Program, residuals: Residuals, quality: Quality, own: Errors | None) -> str:
    """The worst error of the best iterate, `own` or else a DIMACS one, and the likely cause."""
    errors = own or np.abs(quality.errors).reshape(3, 2).max(axis=1)
    worst = int(np.argmax(errors))
    name = ("the error in Y's constraints", "the error in x's constraints", "the gap")[worst]
    line = f"{name} is still {errors[worst]:.0e}" + " in the problem's own scale" * bool(own)
    if (span := program.span) >= WIDE:
        return f"{line}; {RANGE.format(span)}"
    if largest(residuals.sampled_dual) > 1e5 * program.cost_range.largest:
        return f"{line}; Y is very large, as when no x is strictly feasible"
    if residuals.largest_term > 1e5 * program.constant_range.largest:
        return f"{line}; x is very large, as when the optimum is not attained"
    return line
