"""The other E04 routines do what their Python forms do."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import nagio
from nagio.testing import unit_from_string
from sdpa import fortran, opt
from tests.data import EXAMPLES
from tests.sdpa.opt.support import printed, quiet, two_variables

BAKERY = EXAMPLES / "bakery.mps"
JUNK = [-77]

# Each routine's counts, and the arguments that its Python form takes too. Lists get a junk tail.
SETTERS = {
    "e04rff": (
        {"nnzc": 1, "nnzh": 2},
        {"idxc": [2], "c": [3], "irowh": [1, 1], "icolh": [1, 2], "h": [4, 5]},
    ),
    "e04rhf": ({"nvar": 2}, {"bl": [0, 1], "bu": [2, 3]}),
    "e04rjf": (
        {"nclin": 2, "nnzb": 1},
        {"bl": [0, 1], "bu": [2, 3], "irowb": [2], "icolb": [1], "b": [4], "idlc": 0},
    ),
    "e04rpf": (
        {"nq": 1, "nnzqsum": 2},
        {
            "qi": [1],
            "qj": [2],
            "dimq": 2,
            "nnzq": [2],
            "irowq": [1, 1],
            "icolq": [1, 2],
            "q": [3, 4],
            "idblk": 3,
        },
    ),
    "e04rbf": ({"lgroup": 2}, {"gtype": "Q   ", "group": [2, 1], "idgroup": 0}),
    "e04rsf": (
        {"nnzr": 0, "nnzq": 1},
        {"s": -1, "idxr": None, "r": None, "irowq": [1], "icolq": [2], "q": [3], "idqc": 0},
    ),
    "e04rtf": (
        {"nnzr": 1, "nnzf": 1},
        {"s": -1, "idxr": [2], "r": [5], "mf": 3, "irowf": [3], "icolf": [2], "f": [4], "idqc": -1},
    ),
    "e04taf": ({}, {"nadd": 2}),
    "e04tbf": ({"lidx": 1}, {"comp": "MI", "idx": [2]}),
    "e04tcf": ({"lidx": 1}, {"comp": "X", "idx": [2]}),
    "e04tdf": ({}, {"comp": "LC", "idx": 1, "bli": 2, "bui": 3}),
    "e04tef": ({}, {"idxci": 2, "ci": 3}),
    "e04tjf": ({}, {"idlc": 1, "icolbj": 2, "bij": 3}),
    "e04rcf": ({"lidx": 1}, {"ptype": "BINARY", "idx": [2]}),
}
PYTHON_FORMS = {
    getattr(fortran, name).__name__: getattr(opt, name.removeprefix("nagf_opt_"))
    for name in fortran.__all__
    if name.startswith("nagf_opt_")
}


def model():
    handle = two_variables()
    opt.handle_set_linconstr(handle, 0, 9, 1, 1, 1)
    opt.handle_disable(handle, "MI", 2)
    return handle


@pytest.mark.parametrize("name", SETTERS)
def test_a_setter(name):
    routine, (counts, shared) = getattr(fortran, name), SETTERS[name]
    padded = {
        key: value + JUNK if isinstance(value, list) else value for key, value in shared.items()
    }
    number = PYTHON_FORMS[name](expected := model(), **shared)
    outputs = routine(handle := model(), **counts, **padded, ifail=0)
    assert outputs == (0 if number is None else (number, 0))
    assert printed(handle) == printed(expected) != printed(model())
    assert np.ravel(routine(opt.Handle(), **counts, **shared, ifail=1))[-1] == 1

    for count in counts:
        errno = {"nvar": 4, "lidx": 5, "lgroup": 5}.get(count, 6)
        assert np.ravel(routine(handle, **counts | {count: -1}, **shared, ifail=1))[-1] == errno
        if count != "nvar":
            with pytest.raises(nagio.NagShapeError, match="too short"):
                routine(handle, **counts | {count: 9}, **shared, ifail=1)
    assert printed(handle) == printed(expected)


def test_options():
    handle = opt.handle_init(1)
    assert fortran.e04zpf(handle, unit_from_string("Begin\nPrint Level = 4\nEnd\n"), 0) == 0
    assert fortran.e04zpf(handle, unit_from_string("Print Level = 5\n"), 1) == 4
    assert fortran.e04znf(handle, "Print Level".ljust(40), 0) == (4, 0, "", 1, 0)
    assert fortran.e04znf(handle, "Time Limit", 0) == (0, 1e6, "", 2, 0)
    assert fortran.e04znf(handle, "Task", 0) == (0, 0, "Minimize", 3, 0)
    assert fortran.e04znf(handle, "Colour", 1) == (0, 0, "", 0, 11)


@pytest.mark.parametrize("is_lp", [True, False])
def test_a_program_from_a_file_to_its_solution(is_lp):
    pinfo, again = np.zeros((2, 100), np.int32)
    handle, ifail = fortran.e04saf(f"{BAKERY}   ", "mps", pinfo, 0)
    assert (ifail, fortran.e04rwf(handle, "PINFO", 1, 100, again, 0)) == (0, (100, 0))
    assert_array_equal(pinfo, again)
    nvar, nnzu = pinfo[[0, 10]]
    x, u, rinfo, stats = np.zeros(nvar), np.zeros(nnzu), np.zeros(100), np.zeros(100)

    def solve(monit, iuser=None, nnzu=nnzu):
        tail = rinfo, stats, monit, iuser, None, None, 1
        if is_lp:
            return fortran.e04mtf(handle, nvar, x, nnzu, u, *tail)
        return fortran.e04ptf(handle, nvar, x, nnzu, u, 0, None, *tail)

    def monit(handle, rinfo, stats, iuser, ruser, cpuser, inform):
        assert fortran.e04rxf(handle, "Primal Variables", 1, nvar, point, 0) == (nvar, 0)
        return -1 if stats[0] == iuser[0] else inform

    for option in "Print File = -1", "LPIPM Monitor Frequency = 1", "SOCP Monitor Frequency = 1":
        fortran.e04zmf(handle, option, 0)
    assert (solve(None, nnzu=1), solve(None), abs(rinfo[0])) == (5, 0, pytest.approx(38))
    assert_array_equal(u, opt.handle_set_get_real(handle, "U").rarr)
    point = np.zeros(nvar)
    assert (solve(monit, [2]), stats[0]) == (20, 2)
    assert_array_equal(point, x)


def test_reading_an_array_that_does_not_fit_or_is_not_there():
    handle, rarr = quiet(3), np.ones(4)
    assert fortran.e04rxf(handle, "X", 1, 4, rarr, 1) == (4, 6)
    opt.handle_solve_lp_ipm(handle)
    assert fortran.e04rxf(handle, "X", 1, 0, None, 1) == (3, 11)
    assert fortran.e04rxf(handle, "X", 0, 4, rarr, 1) == (4, 5)
    assert (fortran.e04rxf(handle, "X", 1, 4, rarr, 0), rarr.tolist()) == ((3, 0), [0, 0, 0, 1])
    with pytest.raises(nagio.NagValueError, match="ioflag"):
        fortran.e04rxf(handle, "X", 2, 4, rarr, 1)


def test_a_file_that_cannot_be_read_gives_a_null_handle(tmp_path):
    handle, ifail = fortran.e04saf(tmp_path / "absent", "S", np.zeros(100, int), 1)
    assert (repr(handle), ifail) == ("<null Handle>", 2)


def mps_arrays(texts):
    integers = {
        name: np.full(40, -77, np.int32)
        for name in ("irowa", "iccola", "irowh", "iccolh", "intvar")
    }
    reals = {name: np.full(40, -77.0) for name in ("a", "bl", "bu", "h")}
    return integers | reals | {"pnames": texts([" " * 8] * 5), "crname": texts(["?" * 8] * 40)}


def read_mps(text, maxima, arrays):
    manager = nagio.FileObjManager()
    unit = manager.register(io.StringIO(text))
    return fortran.e04mxf(unit, *maxima, 0, **arrays, ifail=1, io_manager=manager)


@pytest.mark.parametrize("texts", [list, np.array, lambda names: np.array(names, "S8")])
def test_e04mxf_fills_what_miqp_mps_read_returns(texts):
    text, maxima, arrays = BAKERY.read_text(), (9, 9, 30, 2, 2, 2), mps_arrays(texts)
    expected = opt.miqp_mps_read(unit_from_string(text), *maxima, [""] * 5)
    query = read_mps(text, [0] * 6, dict.fromkeys(arrays) | {"pnames": arrays["pnames"]})
    assert (query[:3], query[-1]) == (expected[:3], 0)
    assert read_mps(text, (1, *maxima[1:]), arrays)[-1] == 2
    assert read_mps(text.replace("ENDATA", ""), maxima, arrays) == (*[0] * 9, 13)
    assert (arrays["a"] == -77).all()
    assert read_mps(text, maxima, arrays) == (*expected[:7], expected.nname, expected.minmax, 0)
    for name, array in arrays.items():
        wanted = getattr(expected, name)
        assert_array_equal(np.asarray(array[: len(wanted)], type(wanted[0])), wanted)


def test_a_long_name_is_never_cut():
    text = "NAME x\nROWS\n N cost\nCOLUMNS\n a_long_column cost 1\nRHS\nENDATA\n"
    with pytest.raises(nagio.NagValueError, match="crname holds names of 8 characters"):
        read_mps(text, [1] * 6, arrays := mps_arrays(np.array))
    assert (arrays["a"] == -77).all()
    assert read_mps(text, [1] * 6, arrays := mps_arrays(list))[-1] == 1
    assert arrays["crname"][:3] == ["a_long_column", "cost    ", "????????"]
