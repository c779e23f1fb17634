"""The functions that give a handle matrix inequalities, cones and quadratic constraints."""

from numpy.typing import ArrayLike

from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.setters import cones, matrices


def handle_set_linmatineq(
    handle: Handle,
    dima: int,
    nnza: ArrayLike,
    irowa: ArrayLike,
    icola: ArrayLike,
    a: ArrayLike,
    blksizea: ArrayLike | None = None,
    idblk: int = 0,
) -> int:
    """Require x_1 A_1 + ... + x_n A_n - A_0 to be positive semidefinite.

    The arrays are those of `sdp_read_sdpa`. Each call adds blocks, and returns the last one's
    number.

    Parameters
    ----------
    dima : int
        The order of the matrices, which is the sum of the block sizes.
    nnza : array_like
        The number of entries of A_0, A_1, ..., A_n.
    irowa, icola, a : array_like
        The entries of the upper triangles, one-based, matrix by matrix. They may be too long.
    blksizea : array_like, optional
        The sizes of the diagonal blocks, if there are several.
    idblk : int
        Must be 0.

    Raises
    ------
    NagValueError
        errno 4 for `idblk` or the length of `nnza`, 6 for `dima` or the counts, 7 for the block
        sizes, 8 for indices.
    """
    with Reporter("sdpa.opt.handle_set_linmatineq"):
        return matrices.add_matrix_inequality(handle, dima, nnza, irowa, icola, a, blksizea, idblk)


def handle_set_quadmatineq(
    handle: Handle,
    qi: ArrayLike,
    qj: ArrayLike,
    dimq: int,
    nnzq: ArrayLike,
    irowq: ArrayLike,
    icolq: ArrayLike,
    q: ArrayLike,
    idblk: int,
) -> int:
    """Add the sum of x_i x_j Q_ij, with no factor 1/2, to one block. Returns the block's number.

    Parameters
    ----------
    qi, qj, nnzq : array_like
        For each matrix Q_ij: i and j, one-based, and the number of its entries. If both Q_ij and
        Q_ji are given, they are added.
    dimq : int
        The order of the block.
    irowq, icolq, q : array_like
        The entries of the upper triangles, one-based, matrix by matrix. They may be too long.
    idblk : int
        The block to extend, or 0 for a new one with no other terms.

    Raises
    ------
    NagValueError
        errno 3 if the block has bilinear terms already, 4 if there is no such block, 5 if its
        order is not `dimq`, 6 for counts and lengths, 8 for the entries' indices, 9 for the pairs.
    """
    with Reporter("sdpa.opt.handle_set_quadmatineq"):
        return matrices.add_bilinear_terms(handle, qi, qj, dimq, nnzq, irowq, icolq, q, idblk)


def handle_set_group(
    handle: Handle, gtype: str, idgroup: int, group: ArrayLike | None = None
) -> int:
    """Require the variables z = x[group] to lie in a second-order cone. Returns its number.

    Parameters
    ----------
    gtype : str
        "Q" or "QUAD" for ``z_1 >= |(z_2, ...)|``. "R" or "RQUAD" for a rotated cone, which is
        ``2 z_1 z_2 >= |(z_3, ...)|^2`` with z_1, z_2 >= 0.
    idgroup : int
        0 to add a cone, or the number of one to replace, or to delete if `group` is empty.
    group : array_like, optional
        The one-based numbers of the variables.

    Raises
    ------
    NagValueError
        errno 4 if there is no such cone, 5 if `group` is too short, 6 for `gtype`, 7 if `idgroup`
        is negative, 8 for an index out of range, 9 for one that is repeated.
    """
    with Reporter("sdpa.opt.handle_set_group"):
        return cones.set_cone(handle, gtype, idgroup, group)


def handle_set_qconstr(
    handle: Handle,
    s: float,
    idqc: int,
    idxr: ArrayLike | None = None,
    r: ArrayLike | None = None,
    irowq: ArrayLike | None = None,
    icolq: ArrayLike | None = None,
    q: ArrayLike | None = None,
) -> int:
    """Require x'Qx/2 + r'x + s <= 0. Returns the constraint's number.

    Parameters
    ----------
    idqc : int
        0 to add a constraint, or the number of one to replace. -1 replaces the objective with
        x'Qx/2 + r'x.
    idxr, r : array_like, optional
        The entries of r, one-based and in any order.
    irowq, icolq, q : array_like, optional
        The entries of Q's upper triangle, one-based and in any order.

    Raises
    ------
    NagValueError
        errno 4 if there is no such constraint, 5 if `idqc` < -1, 6 if both parts are empty or
        lengths differ, 7 for `idxr`, 8 for the matrix's indices.
    """
    with Reporter("sdpa.opt.handle_set_qconstr"):
        return cones.set_quadratic(handle, s, idqc, idxr, r, irowq, icolq, q)


def handle_set_qconstr_fac(
    handle: Handle,
    s: float,
    mf: int,
    idqc: int,
    idxr: ArrayLike | None = None,
    r: ArrayLike | None = None,
    irowf: ArrayLike | None = None,
    icolf: ArrayLike | None = None,
    f: ArrayLike | None = None,
) -> int:
    """As `handle_set_qconstr`, with Q = F'F given by the entries of F, which has `mf` rows.

    Raises
    ------
    NagValueError
        As `handle_set_qconstr`, and errno 6 if F has entries and `mf` < 1.
    """
    with Reporter("sdpa.opt.handle_set_qconstr_fac"):
        return cones.set_factored_quadratic(handle, s, mf, idqc, idxr, r, irowf, icolf, f)
