"""Building a problem: what the setters store, and what they refuse."""

import io

import numpy as np
import pytest

import nagio
from sdpa import opt
from tests.data import CASES
from tests.sdpa.opt.support import (
    TWO_VARIABLES,
    printed,
    refused,
    sizes,
    solve,
    two_variables,
    with_options,
)

INF, NAN = np.inf, np.nan

CHANGES = {
    "linobj": lambda handle: opt.handle_set_linobj(handle, [1, 2]),
    "quadobj": lambda handle: opt.handle_set_quadobj(handle, 1, 1.0),
    "simplebounds": lambda handle: opt.handle_set_simplebounds(handle, [0, 0], [5, 5]),
    "linconstr": lambda handle: opt.handle_set_linconstr(handle, 0, 5, 1, 1, 1.0),
    "linmatineq": lambda handle: opt.handle_set_linmatineq(handle, **TWO_VARIABLES),
    "quadmatineq": lambda handle: opt.handle_set_quadmatineq(handle, 1, 2, 1, 1, 1, 1, 1.0, 0),
    "group": lambda handle: opt.handle_set_group(handle, "Q", 0, [1, 2]),
    "qconstr": lambda handle: opt.handle_set_qconstr(handle, 0, 0, 1, 1.0),
    "qconstr_fac": lambda handle: opt.handle_set_qconstr_fac(handle, 0, 1, 0, 1, 1.0),
    "add_vars": lambda handle: opt.handle_add_vars(handle, 1),
    "bound": lambda handle: opt.handle_set_bound(handle, "X", 1, 0, 5),
    "linobj_coeff": lambda handle: opt.handle_set_linobj_coeff(handle, 1, 1.0),
    "linconstr_coeff": lambda handle: opt.handle_set_linconstr_coeff(handle, 1, 1, 1.0),
    "disable": lambda handle: opt.handle_disable(handle, "X", 1),
    "enable": lambda handle: opt.handle_enable(handle, "X", 1),
    "property": lambda handle: opt.handle_set_property(handle, "CONT", 1),
    "opt_set": lambda handle: opt.handle_opt_set(handle, "Print Level = 0"),
    "opt_set_file": lambda handle: opt.handle_opt_set_file(
        handle, nagio.default_manager.unit_from_fileobj(io.StringIO("Begin\nEnd"))
    ),
}
USES = CHANGES | {
    "free": opt.handle_free,
    "opt_get": lambda handle: opt.handle_opt_get(handle, "Task"),
    "print": lambda handle: opt.handle_print(handle, 6, "Overview"),
    "set_get_real": lambda handle: opt.handle_set_get_real(handle, "X"),
    "set_get_integer": lambda handle: opt.handle_set_get_integer(handle, "PINFO"),
    "solve_lp_ipm": opt.handle_solve_lp_ipm,
    "solve_socp_ipm": opt.handle_solve_socp_ipm,
    "solve_pennon": lambda handle: opt.handle_solve_pennon(handle, [0, 0], 0),
}


@pytest.fixture
def handle():
    """A handle with something of everything, so that a failed call has something to spoil."""
    handle = two_variables()
    opt.handle_set_simplebounds(handle, [-5, -5], [5, 5])
    opt.handle_set_linconstr(handle, [0, 1], [9, 8], [1, 2], [1, 2], [1, 1])
    return handle


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_errno_1_for_a_null_freed_or_foreign_handle(use):
    freed = two_variables()
    opt.handle_free(freed)
    for handle in (opt.Handle(), freed, None, 42, object()):
        with refused(1, "handle_init"):
            use(handle)


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_errno_2_while_a_solve_is_paused(change):
    handle = two_variables("Print File = -1", "Monitor Frequency = 1")
    assert solve(handle).inform == 1
    with refused(2, "being solved", unchanged=handle):
        change(handle)


@pytest.mark.parametrize("nvar", [-1, 2**63])
def test_init_refuses_a_bad_count(nvar):
    with refused(6, f"On entry, nvar = {nvar}"):
        opt.handle_init(nvar)


def test_a_huge_handle_allocates_nothing():
    handle = opt.handle_init(np.int64(10**18))
    opt.handle_set_quadobj(handle, 10**18, 1.0, 5, 10**17, 2.0)
    assert f"H(5, {10**17}) = 2.000000E+00" in printed(handle)


def test_repr(handle):
    assert repr(handle) == "<Handle with 2 variables, 2 linear constraints and 3 matrix blocks>"
    opt.handle_free(handle)
    assert repr(handle) == "<null Handle>"


def rows(**changes):
    return {"bl": [0], "bu": [1], "irowb": [1, 1], "icolb": [1, 2], "b": [1, 1], **changes}


def lmi(**changes):
    return TWO_VARIABLES | changes


def lmi_with_first_entry_at(row, column):
    irowa, icola = TWO_VARIABLES["irowa"], TWO_VARIABLES["icola"]
    return lmi(irowa=[row, *irowa[1:]], icola=[column, *icola[1:]])


FAULTS = [
    ("linobj", {"cvec": [1]}, 4, "length 1"),
    ("linobj", {"cvec": [1, 2, 0]}, 4, r"cvec\[:nvar\]"),
    ("linobj", {"cvec": [1, NAN]}, None, r"cvec\[1\] is nan"),
    ("quadobj", {"idxc": [1, 2], "c": [1]}, 6, r"len\(c\) = 1"),
    ("quadobj", {"c": [1]}, 6, r"len\(idxc\) = 0"),
    ("quadobj", {"irowh": [1], "icolh": [1]}, 6, r"len\(h\) = 0"),
    ("quadobj", {"idxc": [2, 1], "c": [1, 1]}, 7, "ascending"),
    ("quadobj", {"idxc": [1, 1], "c": [1, 1]}, 7, "ascending"),
    ("quadobj", {"idxc": [0], "c": [1]}, 7, "one-based"),
    ("quadobj", {"idxc": [3], "c": [1]}, 7, "out of bounds"),
    ("quadobj", {"irowh": 0, "icolh": 1, "h": 1}, 8, r"irowh\[0\] = 0"),
    ("quadobj", {"irowh": 1, "icolh": 3, "h": 1}, 8, r"icolh\[0\] = 3"),
    ("quadobj", {"irowh": 2, "icolh": 1, "h": 1}, 8, "upper triangle"),
    ("quadobj", {"irowh": [1, 2, 1], "icolh": [2, 2, 2], "h": [0, 1, 1]}, 8, "repeats entry 0"),
    ("quadobj", {"irowh": 1, "icolh": 1, "h": INF}, None, r"h\[0\] is inf"),
    ("quadobj", {"idxc": 1, "c": NAN}, None, r"c\[0\] is nan"),
    ("simplebounds", {"bl": [0], "bu": [1, 1]}, 4, "bl has length 1"),
    ("simplebounds", {"bl": [0, 0], "bu": 1}, 4, "bu has length 1"),
    ("simplebounds", {"bl": [0, 2], "bu": [1, 1]}, 10, r"bl\[1\] = 2.0"),
    ("simplebounds", {"bl": [0, NAN], "bu": [1, 1]}, 10, r"bl\[1\] = nan"),
    ("simplebounds", {"bl": [1e20, 0], "bu": [INF, 1]}, 10, "Infinite Bound Size"),
    ("simplebounds", {"bl": [-INF, 0], "bu": [-1e20, 1]}, 10, "Infinite Bound Size"),
    ("linconstr", rows(idlc=3), 4, "idlc = 3"),
    ("linconstr", rows(idlc=-1), 4, "idlc = -1"),
    ("linconstr", rows(bu=[1, 1]), 6, r"len\(bu\) = 2"),
    ("linconstr", rows(b=[1]), 6, r"len\(b\) = 1"),
    ("linconstr", rows(bl=None, bu=None), 6, "bl and bu have none"),
    ("linconstr", rows(bl=[0, 0], bu=[1, 1], idlc=1), 6, "exactly one"),
    ("linconstr", {"idlc": 1}, 6, "exactly one"),
    ("linconstr", rows(irowb=[1, 2]), 8, r"irowb\[1\] = 2"),
    ("linconstr", rows(icolb=[1, 3]), 8, r"icolb\[1\] = 3"),
    ("linconstr", rows(icolb=[2, 2]), 8, "more than once"),
    ("linconstr", rows(bl=[2]), 10, "bl <= bu"),
    ("linconstr", rows(bl=[2], idlc=1), 10, "bl <= bu"),
    ("linconstr", rows(bl=[INF], bu=[INF]), 10, "Infinite Bound Size"),
    ("linconstr", rows(b=[1, NAN]), None, r"b\[1\] is nan"),
    ("linmatineq", lmi(nnza=[4, 6]), 4, "nnza has length 2"),
    ("linmatineq", lmi(nnza=[4, 2, 4, 0]), 4, r"nnza\[:nvar \+ 1\]"),
    ("linmatineq", lmi(idblk=1), 4, "idblk = 1"),
    ("linmatineq", lmi(dima=0), 6, "dima = 0"),
    ("linmatineq", lmi(dima=2**64), 6, "64-bit"),
    ("linmatineq", lmi(nnza=[4, -2, 4]), 6, r"nnza\[1\] = -2"),
    ("linmatineq", lmi(nnza=[0, 0, 0]), 6, "at least one entry"),
    ("linmatineq", lmi(nnza=[4, 2, 5]), 6, "irowa has 10 values"),
    ("linmatineq", lmi(nnza=[2**63 - 1, 2**63 - 1, 12]), 6, "irowa has 10 values"),
    ("linmatineq", lmi(a=[1.0]), 6, "a has 1 values"),
    ("linmatineq", lmi(blksizea=[1, 1, 1]), 7, r"sum\(blksizea\) = 3"),
    ("linmatineq", lmi(blksizea=[1, 1, 2, 0]), 7, r"blksizea\[:nblk\]"),
    ("linmatineq", lmi(blksizea=[-2, 2]), 7, "k blocks of size 1"),
    ("linmatineq", lmi_with_first_entry_at(0, 1), 8, "one-based"),
    ("linmatineq", lmi_with_first_entry_at(1, 5), 8, r"icola\[0\] = 5"),
    ("linmatineq", lmi_with_first_entry_at(4, 3), 8, "upper triangle"),
    ("linmatineq", lmi_with_first_entry_at(3, 3), 8, "repeats entry 0"),
    ("linmatineq", lmi_with_first_entry_at(1, 2), 8, "outside its block"),
    ("linmatineq", lmi(a=[NAN] * 10), None, r"a\[0\] is nan"),
]


@pytest.mark.parametrize(("setter", "arguments", "errno", "message"), FAULTS)
def test_a_fault_gets_its_errno_and_changes_nothing(handle, setter, arguments, errno, message):
    with refused(errno, message, unchanged=handle):
        getattr(opt, f"handle_set_{setter}")(handle, **arguments)


@pytest.mark.parametrize(
    ("setter", "arguments", "kind", "name"),
    [
        ("linobj", {"cvec": None}, nagio.NagTypeError, "cvec"),
        ("linobj", {"cvec": [1j, 2]}, nagio.NagTypeError, "cvec"),
        ("linobj", {"cvec": [[1, 2]]}, nagio.NagShapeError, "cvec"),
        ("linconstr", rows(irowb=[1.0, 1.5]), nagio.NagTypeError, "irowb"),
        ("linconstr", rows(idlc=1.0), nagio.NagTypeError, "idlc"),
        ("linmatineq", lmi(dima="4"), nagio.NagTypeError, "dima"),
    ],
)
def test_a_wrong_type_or_shape_names_its_argument(handle, setter, arguments, kind, name):
    with pytest.raises(kind, match=f"handle_set_{setter}, argument {name}"):
        getattr(opt, f"handle_set_{setter}")(handle, **arguments)


def test_more_multipliers_than_can_be_counted(handle):
    with pytest.raises(nagio.NagMemoryError):
        opt.handle_set_linmatineq(handle, 2**40, [1, 0, 0], 1, 1, 1.0)
    assert sizes(handle) == [2, 8, 5]


def test_any_dtype_stride_and_order_gives_the_same_problem():
    order = [3, 1, 0, 2, 5, 4, 9, 8, 7, 6]
    irowa, icola, a = (np.array(TWO_VARIABLES[name])[order] for name in ("irowa", "icola", "a"))
    handle = opt.handle_init(np.uint8(2))
    opt.handle_set_linobj(handle, np.array([20, 10], ">f4")[::-1])
    opt.handle_set_linmatineq(
        handle,
        np.int32(4),
        np.array([4, 2, 4], np.uint64),
        np.repeat(irowa, 2).astype(np.int8)[::2],
        [*icola, -7, 99],
        np.append(a, NAN),
        (1, 1, 2),
    )
    assert printed(handle) == printed(two_variables())


def test_the_handle_keeps_copies():
    arrays = {name: np.array(values) for name, values in TWO_VARIABLES.items()}
    cvec = np.array([10.0, 20.0])
    handle = opt.handle_init(2)
    opt.handle_set_linobj(handle, cvec)
    opt.handle_set_linmatineq(handle, **arrays)
    assert {name: array.tolist() for name, array in arrays.items()} == TWO_VARIABLES
    for array in (cvec, *arrays.values()):
        array[...] = 0
    assert printed(handle) == printed(two_variables())


def test_generous_reader_arrays_work_once_sliced():
    with nagio.FileObjManager() as manager:
        unit = manager.open(CASES / "two_variables.dat-s")
        nvar, nblk, _, cvec, nnza, *entries, blksizea = opt.sdp_read_sdpa(
            unit, 9, 9, 99, 0, manager
        )
    handle = opt.handle_init(nvar)
    opt.handle_set_linobj(handle, cvec[:nvar])
    opt.handle_set_linmatineq(handle, 4, nnza[: nvar + 1], *entries, blksizea[:nblk])
    assert printed(handle) == printed(two_variables())


def test_blocks_are_numbered_across_calls(handle):
    assert opt.handle_set_linmatineq(handle, 7, [0, 1, 0], 1, 7, 1.0) == 4
    assert opt.handle_set_linmatineq(handle, 3, [0, 1, 0], 1, 3, 1.0, blksizea=[99]) == 5
    assert opt.handle_set_linmatineq(handle, **TWO_VARIABLES) == 8
    assert sizes(handle)[2] == 5 + 28 + 6 + 5


def test_blocks_7_3_1_1_have_36_multipliers():
    handle = opt.handle_init(1)
    opt.handle_set_linmatineq(handle, 12, [0, 1], 1, 1, 1.0, [7, 3, 1, 1])
    assert sizes(handle) == [1, 0, 36]


def test_rows_are_added_and_replaced(handle):
    assert opt.handle_set_linconstr(handle) == 2
    assert opt.handle_set_linconstr(handle, [3, 4], [3, INF], [2], [1], [7]) == 4
    assert opt.handle_set_linconstr(handle, 0, 0, 1, 1, 5, idlc=1) == 1
    assert opt.handle_set_linconstr(handle, -1, 1, 1, 2, 6, idlc=1) == 1
    assert printed(handle, "Linear constraints detailed").splitlines()[1:] == [
        "  -1.000000E+00 <= Bx(1) <= 1.000000E+00",
        "   1.000000E+00 <= Bx(2) <= 8.000000E+00",
        "   3.000000E+00 <= Bx(3) <= 3.000000E+00",
        "   4.000000E+00 <= Bx(4) <= INF",
        "  B(1, 2) = 6.000000E+00",
        "  B(2, 2) = 1.000000E+00",
        "  B(4, 1) = 7.000000E+00",
    ]


def test_each_objective_replaces_the_last(handle):
    opt.handle_set_quadobj(handle, 2, 3.0, 1, 1, 4.0)
    assert printed(handle, "Objective").split()[1::3] == ["c(2)", "H(1,", "4.000000E+00"]
    opt.handle_set_linobj(handle, [1, 0])
    assert printed(handle, "Objective") == "Objective\n  c(1) = 1.000000E+00\n"
    opt.handle_set_linobj(handle, [0, 0])
    assert printed(handle, "Objective") == "Objective\n  not defined yet\n"


def test_infinite_bound_size_applies_to_later_bounds_only():
    handle = opt.handle_init(1)
    opt.handle_set_simplebounds(handle, -1000, 1000)
    with_options(handle, "Infinite Bound Size = 1000")
    opt.handle_set_linconstr(handle, -1000, 999, 1, 1, 1)
    assert "-1.000000E+03 <= x(1) <= 1.000000E+03" in printed(handle)
    assert "-INF <= Bx(1) <= 9.990000E+02" in printed(handle)
