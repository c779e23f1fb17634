"""BLAS, LAPACK and the constants, as compiled programs call them."""

import ctypes
import io
import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from scipy.linalg import blas
from scipy.linalg import lapack as reference

from nagio import FileObjManager
from nagio.fortran import StopError, build
from nagio.fortran.nag import catalogue, compile_program
from nagio.fortran.nag.catalogue import lapack
from nagio.fortran.nag.serving.server import address_in_scipy
from tests import data
from tests.nagio.fortran.nag.support import needs_runtime

pytestmark = needs_runtime
NAMES = lapack.nag_names()


@pytest.fixture(scope="module")
def samples():
    return build(Path(__file__).with_name("samples.f90")).samples


@pytest.fixture
def a():
    return np.asfortranarray(np.random.default_rng(1).normal(size=(4, 4)))


@pytest.fixture
def z(a):
    return np.asfortranarray(a + 1j * np.random.default_rng(2).normal(size=(4, 4)))


def test_the_table_has_all_of_the_shared_one():
    rows = (data.folder("nag") / "lapack-names.tsv").read_text().splitlines()
    assert set(rows) <= set(Path(lapack.NAMES_TABLE).read_text().splitlines())


def test_each_name_links_and_passes_its_arguments_to_the_right_routine(tmp_path):
    """A spy stands where SciPy would, and checks each address."""
    (tmp_path / "all.f90").write_text("".join(f"call {name}\n" for name in NAMES) + "end\n")
    with compile_program([tmp_path / "all.f90"]).fresh_copy() as path:
        library = ctypes.CDLL(path)
    asked, received = [], []
    most = max(len(catalogue.routines()[name].arguments) for name in NAMES)
    spy = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * most)(lambda *got: received.append(got))

    @ctypes.CFUNCTYPE(None, ctypes.c_char_p, *[ctypes.c_void_p] * 3)
    def server(name, _, __, answer):
        asked.append(name.decode())
        ctypes.c_void_p.from_address(answer).value = ctypes.cast(spy, ctypes.c_void_p).value

    slot = ctypes.c_void_p.in_dll(library, "nagio_server")
    slot.value = ctypes.cast(server, ctypes.c_void_p).value
    legal = {"uplo": "U", "side": "L", "trans": "N", "diag": "N", "lda": 9}
    exported = {**scipy.linalg.cython_blas.__pyx_capi__, **scipy.linalg.cython_lapack.__pyx_capi__}
    for name, routine in NAMES.items():
        values = [legal.get(dummy[:5], 1) for dummy in catalogue.routines()[name].arguments]
        cells = [ctypes.c_int(ord(v) if isinstance(v, str) else v) for v in values]
        getattr(library, f"{name}_")(*map(ctypes.byref, cells))
        assert asked.pop() == routine
        assert received.pop()[: len(cells)] == tuple(map(ctypes.addressof, cells))
        assert repr(exported[routine]).count("*") == len(cells)


def families(a, z):
    """For each routine: its arguments, which one holds the result, and SciPy's result."""
    s, h, b = a @ a.T, z @ z.conj().T, np.arange(1.0, 5)
    w, n, ints, info = np.zeros(4), 4, np.zeros(40, np.int32), np.zeros(1, np.int32)
    work, zwork, big = np.zeros(400), np.zeros(400, complex), 400
    band = np.array([np.diag(s), np.r_[np.diag(s, -1), 0]]) + np.array([[9], [0]])
    packed, solve = s[np.tril_indices(4)], scipy.linalg.solve
    lower, middle, upper = b[:3], b + 9, -b[1:]
    three = np.diag(lower, -1) + np.diag(middle) + np.diag(upper, 1)
    both = np.diag(lower, -1) + np.diag(middle) + np.diag(lower, 1)
    wide = np.array([w, np.r_[0, upper], middle, np.r_[lower, 0]])
    eigvalsh = scipy.linalg.eigvalsh
    return {
        "f06ecf": ((n, 2.0, b, 1, b, 1), 4, 3 * b),
        "f06paf": (("T", n, n, 1.0, a, n, b, 1, 0.0, w, 1), 9, a.T @ b),
        "f06zaf": (("C", "N", n, n, n, 1 + 0j, z, n, z, n, 0j, z, n), 11, z.conj().T @ z),
        "f06yjf": (("L", "U", "N", "N", n, 1, 1.0, a, n, b, n), 9, solve(np.triu(a), b)),
        "f07anf": ((n, 1, z, n, ints, b + 0j, n, info), 5, solve(z, b)),
        "f07baf": ((n, 1, 1, 1, wide, 4, ints, b, n, info), 7, solve(three, b)),
        "f07caf": ((n, 1, lower, middle, upper, b, n, info), 5, solve(three, b)),
        "f07fdf": (("U", n, np.triu(s), n, info), 2, scipy.linalg.cholesky(s)),
        "f07gaf": (("U", n, 1, packed, b, n, info), 4, solve(s, b)),
        "f07haf": (
            ("L", n, 1, 1, band, 2, b, n, info),
            6,
            scipy.linalg.solveh_banded(band, b, lower=True),
        ),
        "f07jaf": ((n, 1, middle, lower, b, n, info), 4, solve(both, b)),
        "f07mnf": (("U", n, 1, h, n, ints, b + 0j, n, zwork, big, info), 6, solve(h, b)),
        "f07paf": (("U", n, 1, packed, ints, b, n, info), 5, solve(s, b)),
        "f07tjf": (("U", "N", n, np.triu(a), n, info), 3, scipy.linalg.inv(np.triu(a))),
        "f08aaf": (("N", n, n, 1, a, n, b, n, work, big, info), 6, solve(a, b)),
        "f08aef": ((n, n, a, n, w, work, big, info), 2, reference.dgeqrf(a)[0]),
        "f08fnf": (("N", "U", n, h, n, w, zwork, big, work, info), 5, eigvalsh(h)),
        "f08gaf": (("N", "U", n, packed, w, work, 1, work, info), 4, eigvalsh(s)),
        "f08jaf": (("N", n, middle, lower, work, 1, work, info), 2, eigvalsh(both)),
        "f08kbf": (
            ("N", "N", n, n, a, n, w, work, 1, work, 1, work, big, info),
            6,
            scipy.linalg.svdvals(a),
        ),
        "f08naf": (
            ("N", "N", n, a, n, w, w, work, 1, work, 1, work, big, info),
            5,
            scipy.linalg.eigvals(a).real,
        ),
        "f08saf": ((1, "N", "U", n, s, n, both, n, w, work, big, info), 8, eigvalsh(s, both)),
        "f08waf": (
            ("N", "N", n, a, n, s, n, w, w, w, work, 1, work, 1, work, big, info),
            7,
            reference.dggev(a, s, 0, 0)[0],
        ),
        "sgesv": ((n, 1, np.float32(a), n, ints, np.float32(b), n, info), 5, solve(a, b)),
    }


def by_reference(arguments):
    arrays = [
        np.array(each, {int: np.int32, str: "S"}.get(type(each)), order="F", ndmin=1)
        for each in arguments
    ]
    return [array.view(np.int8) if array.dtype.kind == "S" else array for array in arrays]


def test_a_sample_of_each_family_gives_scipys_result(a, z, tmp_path):
    cases = families(a, z)
    source = "".join(f"call {name}\n" for name in cases)
    (tmp_path / "families.f90").write_text(f"{source}end\n")
    library = build(tmp_path / "families.f90")
    for name, (arguments, place, expected) in cases.items():
        arrays = by_reference(arguments)
        getattr(library, name)(*arrays)
        assert_allclose(
            arrays[place], expected, 1e-4 if name[0] == "s" else 1e-9, 1e-12, err_msg=name
        )


def test_functions(samples, a, z):
    results = np.zeros(9, complex)
    samples.functions(a, z, results)
    single = [blas.cdotu(z[:, 0], z[:, 1]), blas.sdot(a[:, 0], a[1]), blas.scnrm2(z[:, 0])]
    largest = 1 + abs(a).argmax(axis=None) // 4 + abs(a).argmax(axis=None) % 4 * 4
    rest = [a[0] @ a[1], largest, np.linalg.norm(a, np.inf), 2.0**-53, 1]
    assert_allclose(results, [np.vdot(z[:, 0], z[:, 1]), *single, *rest], 1e-12)


def test_keywords_sections_and_elements(samples, a):
    b = np.ones((4, 4), order="F")
    expected = b.copy()
    expected[1, :3], expected[2:, 3] = np.linalg.solve(a[:3, 1:], b[1, :3]), 10
    samples.sections(a, b)
    assert_allclose(b, expected)


def test_a_function_of_the_programs_chooses_eigenvalues(samples):
    wr, sdim = np.zeros(4), np.zeros(1, np.int32)
    samples.schur(np.asfortranarray(np.diag([1.0, -2, 3, -4])), True, wr, sdim)
    assert (wr.tolist(), sdim[0]) == ([-2, -4, 1, 3], 2)


def test_the_loops_that_scipy_lacks(samples, a, z):
    places, values, before = np.zeros(4, np.int32), np.ones(5), a.copy()
    samples.loops(a, z, places, values)
    sizes = (abs(z.real) + abs(z.imag)).ravel("F")
    row, backwards = abs(before[1]), before[::-1, 0]
    assert places.tolist() == [row.argmax() + 1, sizes.argmax() + 1, backwards.argmin() + 1, 0]
    assert_allclose(values, [row.max(), sizes.max(), backwards.min(), 0, before.sum()])
    assert_allclose(a[:, 1], 2 * backwards + 3 * before[:, 1])
    assert a[:, 3].tolist() == [7, before[1, 3], 7, before[3, 3]]


def test_the_constants(samples, capsys):
    reals, integers, floats = np.zeros(6), np.zeros(7, np.int32), sys.float_info
    samples.constants(reals, integers)
    assert reals.tolist() == [np.pi, np.euler_gamma, 2.0**-53, floats.min, floats.min, floats.max]
    assert integers.tolist() == [2**31 - 1, 15, 2, 53, -1021, 1024, 1]
    assert "This is nagio" in capsys.readouterr().out


@pytest.mark.parametrize(("which", "routine", "place"), [(1, "DGESV", 4), (2, "DGEMM", 10)])
def test_an_illegal_argument_stops_the_program(samples, which, routine, place, capsys):
    with pytest.raises(StopError) as caught:
        samples.illegal(which)
    said = f" ** On entry to {routine} parameter number {place:2} had an illegal value\n"
    assert (caught.value.status, *capsys.readouterr()) == (1, "", said)


def test_the_blas_rules_are_those_of_scipys_blas(tmp_path, capfd):
    """With an xerbla of the program's own. SciPy's routine, called directly, prints its verdict."""
    names = [
        routine.names[0]
        for routine in lapack.routines()
        if routine.names[0][0] in "dz" and any("return" in line for line in routine.body)
    ]
    own = "subroutine xerbla(name, n)\ncharacter(*) name\nprint '(A, 1X, I0)', trim(name), n\nend\n"
    (tmp_path / "own.f90").write_text("".join(f"call {name}\n" for name in names) + f"end\n{own}")
    manager, output = FileObjManager(), io.StringIO()
    manager.register(output, unit=6)
    library, random = build(tmp_path / "own.f90", io_manager=manager), np.random.default_rng(0)
    choices = {"uplo": "UlX", "side": "LrX", "trans": "NnTtX", "diag": "NuX"}
    faults = 0
    for name, _ in itertools.product(names, range(20)):
        arguments = []
        for dummy in catalogue.routines()[name].arguments:
            if options := choices.get(dummy[:5]):
                arguments.append(str(random.choice(list(options[:-1] * 9 + options))))
            elif dummy in ("m", "n", "k", "kl", "ku") or dummy.startswith(("ld", "inc")):
                arguments.append(int(random.choice([-1, 0, *[1, 2, 3] * 5])))
            else:
                arguments.append(np.ones(30, complex))
        arrays = by_reference(arguments)
        direct = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arrays))(address_in_scipy(name))
        direct(*(array.ctypes.data for array in arrays))
        ctypes.CDLL(None).fflush(None)
        theirs = "".join(capfd.readouterr()).split()
        start = output.tell()
        getattr(library, name)(*arrays)
        ours = output.getvalue()[start:].split()
        assert ours == ([name.upper(), theirs[-5]] if theirs else []), (name, arguments)
        faults += bool(ours)
    assert len(names) > 40 and 200 < faults < 800
