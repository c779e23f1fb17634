"""The E04 routines of an SDP program, and through them, the convention: arrays and IFAIL."""

import io
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
from sdpa import opt
from sdpa.fortran import e04raf, e04rdf, e04ref, e04rnf, e04ryf, e04rzf, e04svf, e04zmf
from tests.data import CASES
from tests.sdpa.opt.support import TWO_VARIABLES, TWO_VARIABLES_UA, printed, solve, two_variables

TEXT = (CASES / "two_variables.dat-s").read_text()
UNTOUCHED = -77
SILENT = "Print File = -1"


@pytest.fixture
def units():
    """A manager, with its advisory and error output at hand."""
    manager, advisory, errors = nagio.FileObjManager(), io.StringIO(), io.StringIO()
    manager.register_to_advunit(advisory)
    manager.register_to_errunit(errors)
    return SimpleNamespace(manager=manager, advisory=advisory.getvalue, errors=errors.getvalue)


def blank(length, dtype=np.float64):
    return np.full(length, UNTOUCHED, dtype)


def untouched(arrays):
    return all(np.all(np.asarray(array) == UNTOUCHED) for array in arrays.values())


def reader_arrays(dtype=np.int64, spare=0):
    lengths = {"cvec": 2, "nnza": 3, "irowa": 10, "icola": 10, "a": 10, "blksizea": 3}
    kinds = dict.fromkeys(lengths, dtype) | {"cvec": np.float64, "a": np.float64}
    return {name: blank(length + spare, kinds[name]) for name, length in lengths.items()}


def read(units, arrays, maxima=(2, 3, 10), ifail=0, text=TEXT, filelst=0):
    unit = units.manager.register(io.StringIO(text), unit=42)
    return e04rdf(unit, *maxima, filelst, **arrays, ifail=ifail, io_manager=units.manager)


def solver_arrays(spare=0):
    lengths = {"x": 2, "ua": 5, "rinfo": 32, "stats": 32}
    return {name: blank(length + spare) for name, length in lengths.items()}


def run_solver(units, handle, arrays, ifail=0, **changes):
    counts = {"nvar": 2, "nnzu": 0, "u": None, "nnzuc": 0, "uc": None, "nnzua": 5, "inform": 0}
    return e04svf(handle, **(counts | changes), **arrays, ifail=ifail, io_manager=units.manager)


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_a_whole_program(units, dtype):
    iom = {"io_manager": units.manager}
    units.manager.register(io.StringIO(TEXT), unit=42)
    nvar, nblk, nnz, ifail = e04rdf(42, 0, 0, 0, 0, None, None, None, None, None, None, 1, **iom)
    assert (nvar, nblk, nnz, ifail) == (2, 3, 10, 1)
    cvec, nnza, irowa, icola, a, blksizea = reader_arrays(dtype, spare=2).values()
    units.manager.rewind(42)
    sizes = e04rdf(42, nvar, nblk, nnz, 0, cvec, nnza, irowa, icola, a, blksizea, 0, **iom)
    assert sizes == (2, 3, 10, 0)

    handle, ifail = e04raf(nvar, 0)
    assert (ifail, e04ref(handle, nvar, cvec, 0)) == (0, 0)
    assert e04rnf(handle, nvar, 4, nnza, nnz, irowa, icola, a, nblk, blksizea, 0, 0) == (3, 0)
    assert e04zmf(handle, "Initial X = Automatic".ljust(80), 0) == 0
    assert e04ryf(handle, units.manager.advunit, "Overview", 0, **iom) == 0
    assert units.advisory() == printed(handle, "Overview", locus=False)

    x, ua, rinfo, stats = solver_arrays(spare=1).values()
    assert e04svf(handle, nvar, x, 0, None, 0, None, 5, ua, rinfo, stats, 0, 0, **iom) == (0, 0)
    assert_allclose([*x, *ua], [1, 1, UNTOUCHED, *TWO_VARIABLES_UA, UNTOUCHED], atol=1e-5)
    assert (rinfo[0], rinfo[32], stats[32]) == (pytest.approx(30), UNTOUCHED, UNTOUCHED)
    assert "\nStatus: converged, an optimal solution found\n" in units.advisory()
    assert (e04rzf(handle, 0), e04rzf(handle, 1), units.errors()) == (0, 1, "")


def test_the_reader_fills_up_to_the_maxima(units):
    arrays = {name: np.repeat(array, 2)[::2] for name, array in reader_arrays(spare=2).items()}
    assert read(units, arrays, maxima=(3, 4, 11)) == (2, 3, 10, 0)
    for name, array in arrays.items():
        assert array.tolist() == [*TWO_VARIABLES.get(name, [10, 20]), 0, UNTOUCHED]


@pytest.mark.parametrize("maxima", [(0, 0, 0), (2, 3, 9), (0, 3, 10)])
def test_too_small_a_maximum_gives_the_sizes_and_touches_nothing(units, maxima):
    arrays = reader_arrays()
    assert read(units, arrays, maxima, ifail=1) == (2, 3, 10, 1)
    assert untouched(arrays)


@pytest.mark.parametrize("maxima", [(-1, 3, 10), (-5, 0, 0), (2, -1, 10), (2, 3, -1)])
def test_a_negative_maximum(units, maxima):
    assert read(units, reader_arrays(), maxima, ifail=1) == (0, 0, 0, 21)


def test_the_listing_has_no_locus(units):
    read(units, reader_arrays(), filelst=1)
    assert len(units.advisory().splitlines()) > 10
    assert "sdpa." not in units.advisory()


@pytest.mark.parametrize("ifail", [0, -1, 1])
def test_a_format_warning_is_only_advice(units, ifail):
    assert read(units, reader_arrays(), ifail=ifail, text=TEXT + "*INTEGER\n*1\n") == (2, 3, 10, 0)
    assert ("INTEGER" in units.advisory(), units.errors()) == (ifail != 1, "")


def read_only(array):
    array.flags.writeable = False
    return array


SPOILERS = {
    "too short": (lambda array: array[:-1], nagio.NagShapeError),
    "one dimension": (lambda array: array.reshape(1, -1), nagio.NagShapeError),
    "read-only": (read_only, nagio.NagTypeError),
    "not list": (np.ndarray.tolist, nagio.NagTypeError),
    "not float32": (lambda array: array.astype(np.float32), nagio.NagTypeError),
    "not int16": (lambda array: array.astype(np.int16), nagio.NagTypeError),
}


@pytest.mark.parametrize("fault", SPOILERS)
@pytest.mark.parametrize("name", [*reader_arrays(), *solver_arrays()])
def test_a_bad_array_is_refused_before_anything_is_read_or_written(units, name, fault):
    spoil, kind = SPOILERS[fault]
    arrays = reader_arrays() | solver_arrays()
    arrays[name] = spoil(arrays[name])
    with pytest.raises(kind, match=f"argument {name}.*{fault}"):
        if name in reader_arrays():
            read(units, {key: arrays[key] for key in reader_arrays()}, ifail=1, filelst=1)
        else:
            run_solver(units, two_variables(), {key: arrays[key] for key in solver_arrays()}, 1)
    assert untouched(arrays)
    assert units.advisory() == ""


@pytest.mark.parametrize(("name", "dtype"), [("a", np.int64), ("irowa", np.float64)])
def test_reals_and_integers_are_not_interchangeable(units, name, dtype):
    with pytest.raises(nagio.NagTypeError, match=f"argument {name}"):
        read(units, reader_arrays() | {name: blank(10, dtype)})


def test_arrays_may_share_a_workspace_but_not_its_elements(units):
    work = blank(20, np.int64)
    with pytest.raises(nagio.NagTypeError, match=r"icola.*share memory with irowa"):
        read(units, reader_arrays() | {"irowa": work, "icola": work[9:]})
    read(units, reader_arrays() | {"irowa": work, "icola": work[10:]})
    assert work.tolist() == TWO_VARIABLES["irowa"] + TWO_VARIABLES["icola"]


def test_int32_overflow(units):
    def file_of_order(order):
        return f"1\n1\n{order}\n1.0\n1 1 1 {order} 1.0\n"

    arrays = reader_arrays(np.int32)
    with pytest.raises(nagio.NagValueError, match="icola would overflow: 2147483648"):
        read(units, arrays, ifail=1, text=file_of_order(2**31))
    assert untouched(arrays)
    read(units, arrays, text=file_of_order(2**31 - 1))
    assert arrays["icola"][0] == arrays["blksizea"][0] == 2**31 - 1


def limited_solve(units, ifail):
    handle = two_variables(SILENT, "Outer Iteration Limit = 1")
    return run_solver(units, handle, solver_arrays(), ifail)


def unbounded_solve(units, ifail):
    return run_solver(units, two_variables(SILENT, "Task = Maximize"), solver_arrays(), ifail)


FAILURES = {
    "reader warning": (
        "e04rdf",
        1,
        lambda units, ifail: read(units, reader_arrays(), (0, 0, 0), ifail),
    ),
    "reader error": (
        "e04rdf",
        19,
        lambda units, ifail: read(units, reader_arrays(), ifail=ifail, text=""),
    ),
    "solver warning": ("e04svf", 22, limited_solve),
    "solver error": ("e04svf", 54, unbounded_solve),
    "init error": ("e04raf", 6, lambda units, ifail: e04raf(-1, ifail, io_manager=units.manager)),
}
LAST_LINES = {
    0: " ** NAG hard failure - execution terminated",
    -1: " ** NAG soft failure - control returned",
}


@pytest.mark.parametrize("ifail", [0, -1, 1])
@pytest.mark.parametrize("failure", FAILURES)
def test_each_ifail_mode(units, failure, ifail):
    routine, errno, call = FAILURES[failure]
    if ifail == 0:
        with pytest.raises(nagio.NagValueError, match=routine) as caught:
            call(units, ifail)
        assert caught.value.errno == errno
    else:
        assert call(units, ifail)[-1] == errno
    assert units.advisory() == ""
    if ifail == 1:
        assert units.errors() == ""
    else:
        *message, abnormal, last = units.errors().splitlines()
        assert abnormal == f" ** ABNORMAL EXIT from NAG Library routine {routine}: IFAIL ={errno:6}"
        assert last == LAST_LINES[ifail]
        assert message
        assert len(set(message)) == len(message)


def inequality(handle, **changes):
    counts = {"nvar": 2, "nnzasum": 10, "nblk": 3, "idblk": 0, "ifail": 1}
    return e04rnf(handle, **(TWO_VARIABLES | counts | changes))


def test_soft_failures_of_the_setters_leave_the_handle_alone():
    handle, before = two_variables(), printed(two_variables())
    assert e04ref(opt.Handle(), 2, [1, 2], 1) == 1
    assert e04ref(handle, 1, [1, 2], 1) == e04ref(handle, -1, [1, 2], 1) == 4
    assert inequality(handle, nvar=1) == (0, 4)
    assert inequality(handle, idblk=2) == (2, 4)
    assert inequality(handle, nnzasum=9) == inequality(handle, nblk=0) == (0, 6)
    assert inequality(handle, nnza=[-9, 0, 0], nnzasum=-5) == (0, 6)
    assert inequality(handle, nblk=2) == (0, 7)
    assert inequality(handle, irowa=[9] * 10) == (0, 8)
    assert e04zmf(handle, "Print Level = 9", 1) == 15
    assert (e04ryf(handle, -1, "Options", 1), e04ryf(handle, 6, "Colours", 1)) == (6, 7)
    assert printed(handle) == before
    assert repr(e04raf(-1, 1)[0]) == "<null Handle>"


@pytest.mark.parametrize("name", ["nnza", "irowa", "icola", "a", "blksizea"])
def test_an_input_array_that_is_shorter_than_its_count(name):
    with pytest.raises(nagio.NagShapeError, match=f"argument {name}.*too short"):
        inequality(two_variables(), **{name: TWO_VARIABLES[name][:-1]})


@pytest.mark.parametrize("blksizea", [None, [0], [1, 1, 2]])
def test_one_block_ignores_blksizea(blksizea):
    handle = opt.handle_init(2)
    assert inequality(handle, nblk=1, blksizea=blksizea) == (1, 0)
    assert "size =      4 x     4" in printed(handle)


@pytest.mark.parametrize(
    ("changes", "errno"),
    [({"nvar": 1}, 4), ({"nnzu": 2}, 5), ({"nnzuc": 1}, 5), ({"nnzua": 4}, 5), ({"nnzua": -5}, 5)],
)
def test_the_solvers_counts(units, changes, errno):
    arrays = solver_arrays()
    assert run_solver(units, two_variables(), arrays, 1, **changes) == (0, errno)
    assert untouched(arrays)


def test_a_hard_failure_still_fills_the_arrays(units):
    arrays = solver_arrays()
    with pytest.raises(nagio.NagValueError):
        run_solver(units, two_variables(SILENT, "Outer Iteration Limit = 3"), arrays)
    assert arrays["stats"][0] == 3


def test_monitoring_gives_what_the_python_convention_gives(units):
    def problem(*options):
        handle = two_variables(SILENT, "Initial X = Automatic", *options)
        opt.handle_set_simplebounds(handle, [2, 0], [9, 9])
        return handle

    handle, arrays, u = problem("Monitor Frequency = 2"), solver_arrays(), blank(4)
    assert run_solver(units, handle, arrays, nnzu=4, u=u) == (1, 0)
    assert e04zmf(handle, "Defaults", 1) == e04ref(handle, 2, [1, 1], 1) == 2
    while run_solver(units, handle, arrays, nnzu=4, u=u, inform=1)[0]:
        assert arrays["stats"][0] % 2 == 0
    expected = solve(problem())
    assert_array_equal([*arrays["x"], *u], [*expected.x, *expected.u])
