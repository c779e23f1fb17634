"""The functions that make a handle, give it an objective and linear constraints, and free it."""

from numpy.typing import ArrayLike

from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle, free
from sdpa.opt.model.setters import basics


def handle_init(nvar: int) -> Handle:
    """A handle for a problem with `nvar` variables, and as yet no objective or constraint.

    Raises
    ------
    NagValueError
        errno 6 if `nvar` is negative.
    """
    with Reporter("sdpa.opt.handle_init"):
        return basics.init(nvar)


def handle_free(handle: Handle) -> None:
    """Let go of the handle's problem, and make the handle null.

    Raises
    ------
    NagValueError
        errno 1 if it is null already.
    """
    with Reporter("sdpa.opt.handle_free"):
        free(handle)


def handle_set_linobj(handle: Handle, cvec: ArrayLike) -> None:
    """Replace the objective with c'x. All zeros makes a feasibility problem.

    Raises
    ------
    NagValueError
        errno 4 if `cvec` does not have nvar values.
    """
    with Reporter("sdpa.opt.handle_set_linobj"):
        basics.set_linear_objective(handle, cvec)


def handle_set_quadobj(
    handle: Handle,
    idxc: ArrayLike | None = None,
    c: ArrayLike | None = None,
    irowh: ArrayLike | None = None,
    icolh: ArrayLike | None = None,
    h: ArrayLike | None = None,
) -> None:
    """Replace the objective with c'x + x'Hx/2.

    Parameters
    ----------
    idxc, c : array_like, optional
        The entries of c, with one-based, ascending indices.
    irowh, icolh, h : array_like, optional
        The entries of H's upper triangle, one-based and in any order.

    Raises
    ------
    NagValueError
        errno 6 if lengths differ, 7 for a fault in `idxc`, 8 for one in H's indices.
    """
    with Reporter("sdpa.opt.handle_set_quadobj"):
        basics.set_quadratic_objective(handle, idxc, c, irowh, icolh, h)


def handle_set_simplebounds(handle: Handle, bl: ArrayLike, bu: ArrayLike) -> None:
    """Replace the bounds with bl <= x <= bu.

    A bound is infinite if its magnitude is ``Infinite Bound Size`` or more.

    Raises
    ------
    NagValueError
        errno 4 for a length other than nvar, 10 for bounds that nothing could satisfy.
    """
    with Reporter("sdpa.opt.handle_set_simplebounds"):
        basics.set_bounds(handle, bl, bu)


def handle_set_linconstr(
    handle: Handle,
    bl: ArrayLike | None = None,
    bu: ArrayLike | None = None,
    irowb: ArrayLike | None = None,
    icolb: ArrayLike | None = None,
    b: ArrayLike | None = None,
    idlc: int = 0,
) -> int:
    """Add the linear constraints bl <= B x <= bu, and return the number of the last.

    Parameters
    ----------
    bl, bu : array_like, optional
        A pair for each new constraint. Equal bounds make an equality.
    irowb, icolb, b : array_like, optional
        The entries of B, one-based and in any order. Rows count from 1 in each call.
    idlc : int
        0 to add, or the number of a constraint to replace, which is then returned.

    Raises
    ------
    NagValueError
        errno 4 if there is no constraint `idlc`, 6 for lengths, 8 for indices, 10 for bounds.
    """
    with Reporter("sdpa.opt.handle_set_linconstr"):
        return basics.set_rows(handle, bl, bu, irowb, icolb, b, idlc)
