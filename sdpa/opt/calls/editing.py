"""The functions that make small changes to a problem. Indices are one-based."""

from numpy.typing import ArrayLike

from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.setters import edits


def handle_add_vars(handle: Handle, nadd: int) -> int:
    """Add `nadd` free variables, with zero coefficients everywhere. Returns the new nvar.

    Raises
    ------
    NagValueError
        errno 6 if `nadd` < 1.
    """
    with Reporter("sdpa.opt.handle_add_vars"):
        return edits.add_variables(handle, nadd)


def handle_set_bound(handle: Handle, comp: str, idx: int, bli: float, bui: float) -> None:
    """Replace the bounds of one variable (`comp` "X") or one linear constraint ("LC").

    Raises
    ------
    NagValueError
        errno 6 for `comp`, 8 for `idx`, 10 for bounds that nothing could satisfy.
    """
    with Reporter("sdpa.opt.handle_set_bound"):
        edits.set_bound(handle, comp, idx, bli, bui)


def handle_set_linobj_coeff(handle: Handle, idxci: int, ci: float) -> None:
    """Set one coefficient of the objective, which must be linear or absent.

    Raises
    ------
    NagValueError
        errno 3 if the objective is quadratic, 8 for `idxci`.
    """
    with Reporter("sdpa.opt.handle_set_linobj_coeff"):
        edits.set_cost(handle, idxci, ci)


def handle_set_linconstr_coeff(handle: Handle, idlc: int, icolbj: int, bij: float) -> None:
    """Set the coefficient of the variable `icolbj` in the linear constraint `idlc`.

    Raises
    ------
    NagValueError
        errno 3 if there is no linear constraint, 8 for either index.
    """
    with Reporter("sdpa.opt.handle_set_linconstr_coeff"):
        edits.set_coefficient(handle, idlc, icolbj, bij)


def handle_disable(handle: Handle, comp: str, idx: ArrayLike) -> None:
    """Leave parts out of the solves that follow. Results have NaN in their places.

    `comp` is "X" for variables, "LC" for linear constraints, "QC" for quadratic ones, "CN" for
    cones or "MI" for the blocks of matrix inequalities. Nothing is renumbered.

    Raises
    ------
    NagValueError
        errno 5 if `idx` is empty, 6 for `comp`, 8 for an index, 9 for a deleted cone.
    """
    with Reporter("sdpa.opt.handle_disable"):
        edits.set_enabled(handle, comp, idx, is_enabled=False)


def handle_enable(handle: Handle, comp: str, idx: ArrayLike) -> None:
    """Undo `handle_disable`, whose arguments and errors this has."""
    with Reporter("sdpa.opt.handle_enable"):
        edits.set_enabled(handle, comp, idx, is_enabled=True)


def handle_set_property(handle: Handle, ptype: str, idx: ArrayLike) -> None:
    """Mark variables as "CONT", "INT" or "BIN", which also narrows their bounds to [0, 1].

    The solvers treat integer variables as continuous, with a warning. "GEN" and "LIN", which are
    hints for nonlinear solvers, are checked and have no effect.

    Raises
    ------
    NagValueError
        errno 5 if `idx` is empty, 6 for `ptype`, 8 for an index.
    """
    with Reporter("sdpa.opt.handle_set_property"):
        edits.set_property(handle, ptype, idx)
