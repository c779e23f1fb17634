"""The printers, on cases worked out from the rules of docs/printers.md."""

import inspect
import io
import re

import numpy as np
import pytest
import scipy.sparse

from nagio import FileObjManager, NagShapeError, NagTypeError, NagValueError
from nagio.fortran import read, write
from nagio.fortran.x04 import printers
from nagio.fortran.x04.printers import print_matrix
from nagio.testing import capture_output, unit_from_string
from tests.data import REPOSITORY

A = np.array([[1.5, -2, 3], [4, 0.25, -6], [7, 8, 9]])
SHORT = [name for name in printers.__all__ if name.startswith("x04")]
GOOD = {
    "matrix": "L",
    "uplo": "L",
    "diag": "N",
    "m": 2,
    "n": 2,
    "kl": 1,
    "ku": 0,
    "lda": 2,
    "a": [1, 2, 3, 4],
    "usefrm": "A",
    "form": " ",
    "title": "T",
    "ncols": 80,
    "indent": 0,
    "labrow": "I",
    "rlabs": None,
    "labcol": "I",
    "clabs": None,
    "ifail": 1,
}


def printed(function, *arguments, **keywords):
    with capture_output() as output:
        assert not function(*arguments, **keywords)
    return output.advisory.split("\n")[:-1]


def arguments_of(name, **changes):
    wanted = inspect.signature(getattr(printers, name)).parameters
    return {key: value for key, value in (GOOD | changes).items() if key in wanted}


def by(name, **changes):
    return printed(getattr(printers, name), **arguments_of(name, **changes))


def bare(a, **options):
    return printed(print_matrix, a, row_labels=False, column_labels=False, **options)


def test_a_trapezoid_with_a_unit_diagonal():
    assert printed(printers.x04caf, "upper", "unit", 2, 3, A, 3, "U  ", 0) == [
        " U",
        "             1          2          3",
        " 1      1.0000    -2.0000     3.0000",
        " 2                 1.0000    -6.0000",
    ]


def test_blocks_labels_indent_and_a_chopped_title():
    labels = {"labrow": "C", "rlabs": [" ab ", "c"], "labcol": "c", "clabs": ["longest", " y", ""]}
    options = {"form": "F5.1", "title": "A title of some length", "ncols": 18, "indent": 2}
    assert by("x04cbf", matrix="G", n=3, a=A, lda=3, **labels, **options) == [
        "   A title of some",
        "    length",
        "      longe    y",
        "   ab   1.5 -2.0",
        "    c   4.0  0.2",
        " ",
        " ",
        "   ab   3.0",
        "    c  -6.0",
    ]


@pytest.mark.parametrize(
    ("usefrm", "form", "rows"),
    [
        ("A", "F4.1", [" 1  1.0", "    2.0", " ", " 2  0.0 3.0", "   -1.0 0.0"]),
        ("B", "F4.1", [" 1  ( 1.0, 2.0)", " 2  ( 0.0,-1.0) ( 3.0, 0.0)"]),
        ("D", "F4.1,1X", [" 1  1.0  2.0", " 2  0.0 -1.0  3.0  0.0"]),
        ("D", "F4.1,SP,F4.1,'i'", [" 1  1.0+2.0i", " 2  0.0-1.0i 3.0+0.0i"]),
    ],
)
def test_complex_styles(usefrm, form, rows):
    found = by("x04ddf", a=[1 + 2j, 0 - 1j, 3], usefrm=usefrm, form=form, labcol="N", title="")
    assert found == rows


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([0.001, 0, -1], "    0.0010  0.0000 -1.0000"),
        ([9999.9999, 0.5], "    9999.9999     0.5000"),
        ([9999.99991], "     1.0000E+04"),
        ([0.0009, 1e-100], "     9.0000E-04   1.0000-100"),
        ([np.nan, 0.5], "       NaN  0.5000"),
        ([7, 0], "   7 0"),
        ([True, False], "   1 0"),
        ([7, -10], "     7 -10"),
        ([-(2**63)], "   -9223372036854775808"),
    ],
)
def test_the_default_format_suits_the_entries(values, text):
    assert bare(values) == [text]


@pytest.mark.parametrize("seed", range(40))
def test_every_storage_prints_what_the_masked_matrix_does(seed):
    random = np.random.default_rng(seed)
    m, n, kl, ku = (*random.integers(1, 12, 2), *random.integers(0, 5, 2))
    full = random.normal(size=(12, 12)) * 10.0 ** random.integers(-2, 4)
    general, packed, band = printers.x04caf, printers.x04ccf, printers.x04cef
    if seed % 2:
        full = full + 1j * full.T
        general, packed, band = printers.x04daf, printers.x04dcf, printers.x04def
    i, j = np.indices(full.shape)

    def plain(shown, m):
        return printed(print_matrix, np.ma.array(full, mask=~shown)[:m, :n], "T")

    for uplo, shown in (("L", i >= j), ("U", i <= j)):
        assert printed(general, uplo, "N", m, n, full, 12, "T", 0) == plain(shown, m)
        columns = full[:n, :n].T[shown[:n, :n].T]
        assert printed(packed, uplo, "B", n, columns, "T", 0) == plain(shown & (i != j), n)
    shown = (-ku <= i - j) & (i - j <= kl)
    stored = np.full((kl + ku + 1, 12), 1e99, full.dtype)
    stored[(ku + i - j)[shown], j[shown]] = full[shown]
    for a in (stored, stored.ravel(order="F")):
        assert printed(band, m, n, kl, ku, a, kl + ku + 1, "T", 0) == plain(shown, m)


def test_a_slice_stands_for_an_element_and_a_small_lda_goes_by_columns():
    options = {"matrix": "G", "form": "F5.1", "title": "", "labrow": "N", "labcol": "N"}
    assert by("x04cbf", a=A[1:, 1:], lda=3, **options) == ["    0.2 -6.0", "    8.0  9.0"]
    assert by("x04cbf", a=A, m=1, n=3, lda=1, **options) == ["    1.5  4.0  7.0"]


FAULTS = {
    "matrix": {"matrix": "X"},
    "uplo": {"uplo": "G"},
    "diag": {"diag": ""},
    "kl": {"kl": -1},
    "ku": {"ku": -1},
    "lda": {"lda": -5},
    "usefrm": {"usefrm": "C"},
    "labels": {"labcol": "?"},
    "long": {"form": "1X," * 27 + "F8.2"},
    "unusable": {"form": "A8"},
    "narrow": {"ncols": 4},
}
ORDERS = {
    "x04caf x04daf x04eaf": "matrix 1 lda 3 diag 2",
    "x04cbf x04ebf": "matrix 1 labels 6 lda 3 diag 2 long 4 unusable 5 narrow 7",
    "x04dbf": "matrix 1 labels 7 usefrm 4 lda 3 diag 2 long 5 unusable 6 narrow 8",
    "x04ccf x04dcf": "uplo 1 diag 2",
    "x04cdf": "uplo 1 diag 2 labels 5 long 3 unusable 4 narrow 6",
    "x04ddf": "uplo 1 diag 2 labels 6 usefrm 3 long 4 unusable 5 narrow 7",
    "x04cef x04def": "kl 1 ku 2 lda 3",
    "x04cff": "kl 1 ku 2 labels 6 lda 3 long 4 unusable 5 narrow 7",
    "x04dff": "kl 1 ku 2 labels 7 usefrm 4 lda 3 long 5 unusable 6 narrow 8",
}


@pytest.mark.parametrize("name", SHORT)
def test_the_first_fault_gives_the_ifail_and_nothing_is_printed(name):
    (order,) = (order for names, order in ORDERS.items() if name in names)
    changes = {}
    for fault, ifail in reversed(re.findall(r"(\w+) (\d)", order)):
        changes |= FAULTS[fault]
        with capture_output() as output:
            assert getattr(printers, name)(**arguments_of(name, **changes)) == int(ifail), fault
        assert output.advisory == output.errors == ""
    assert by(name)[0] == " T"
    assert by(name, n=0, a=None) == [" T"]


def test_a_hard_failure_names_the_argument():
    with capture_output() as output, pytest.raises(NagValueError, match="lda = 1") as caught:
        printers.x04caf("G", " ", 3, 3, A, 1, "T", 0)
    assert caught.value.errno == 3 and "routine x04caf: IFAIL =     3" in output.errors


@pytest.mark.parametrize(
    "form", ["F8.2", "A4", "L2", "*", "I4)", "(I4", "I4/", "2X", "'I4'", "I4,'"]
)
def test_formats_that_integers_cannot_take(form):
    assert printers.x04ebf(**arguments_of("x04ebf", form=form)) == 5


@pytest.mark.parametrize(
    ("form", "text"),
    [("'F(',I2", "  F( 5F(12"), ("2HA),I2", "  A) 5A)12"), ("I0", "    5 12"), ("5I3", "    5 12")],
)
def test_unusual_formats(form, text):
    assert bare([5, 12], form=form) == [text]


@pytest.mark.parametrize(
    ("name", "changes", "error"),
    [
        ("x04caf", {"a": [1.0, 2, 3]}, NagShapeError),
        ("x04caf", {"a": np.ones((2, 1))}, NagShapeError),
        ("x04caf", {"a": [[1, 2], [3]]}, NagShapeError),
        ("x04ccf", {"a": [1.0, 2]}, NagShapeError),
        ("x04cef", {"a": np.ones((1, 2))}, NagShapeError),
        ("x04caf", {"a": np.ones((2, 2), complex)}, NagTypeError),
        ("x04eaf", {"a": np.ones((2, 2))}, NagTypeError),
        ("x04caf", {"a": None}, NagTypeError),
        ("x04caf", {"m": 2.0}, NagTypeError),
        ("x04cbf", {"labrow": "C", "rlabs": ["one"]}, NagShapeError),
        ("x04cbf", {"labcol": "C", "clabs": "ab"}, NagTypeError),
    ],
)
def test_what_a_compiler_would_catch_is_raised_whatever_ifail_is(name, changes, error):
    with pytest.raises(error):
        by(name, **changes)


def test_matlab_form():
    assert by("x04cbf", a=[1, -2e100, 9, 3], form="MATLAB1PE9.1", title="L") == [
        " L = [",
        "    1.0E+00   0.0E+00;",
        "  -2.0E+100   3.0E+00;",
        " ];",
    ]
    assert bare([1 - 2j, complex(0, np.inf)], form="matlabF9.1", width=30) == [
        " [",
        "          1.0-2.0i ...",
        "  complex(0.0,Inf);",
        " ];",
    ]


def test_print_matrix_takes_any_array_and_any_unit():
    expected = printed(printers.x04caf, "G", " ", 3, 3, A, 3, "A", 0)
    for a in (A.tolist(), A.astype(np.float32), scipy.sparse.csr_matrix(A), A.view(np.matrix)):
        assert printed(print_matrix, a, "A") == expected
    manager, sink = FileObjManager(), io.StringIO()
    manager.register(sink, 20)
    write(20, "(A)", "before", io_manager=manager)
    print_matrix(A, "A", unit=20, io_manager=manager)
    write(20, "(A)", "after", io_manager=manager)
    assert sink.getvalue().splitlines() == ["before", *expected, "after"]
    assert printed(print_matrix, A, unit=-1) == []
    assert len(bare(np.zeros((1, 100), int), width=300)) == 1
    for options in ({"width": 10}, {"form": "I3"}, {"row_labels": list("abcd")}, {"indent": -1}):
        with pytest.raises(ValueError):
            print_matrix(A, **options)


def test_the_manual_pairs_each_routine_with_its_long_name():
    page = (REPOSITORY / "docs" / "printers.md").read_text(encoding="utf-8")
    pairs = dict(re.findall(r"`(x04\w+)`, `(\w+)` \|", page))
    assert sorted(pairs) == SHORT
    for short, long in pairs.items():
        assert getattr(printers, f"nagf_file_print_matrix_{long}") is getattr(printers, short)


def test_a_matrix_never_replaces_data_that_is_being_read_on_unit_9(capsys):
    unit_from_string("1\n2\n", 9)
    assert read(9, "*", int) == 1
    printers.x04caf("G", " ", 3, 3, A, 3, "Title", 0)
    assert read(9, "*", int) == 2 and capsys.readouterr().out.startswith(" Title\n")
