"""What the text of a program says about its NAG routines. No compiler is needed."""

import pickle

import pytest

from nagio.fortran.compiling import scan_sources
from nagio.fortran.nag.building.survey import Survey
from nagio.fortran.nag.catalogue import lacking


def survey(folder, text, suffix=".f90"):
    (path := folder / f"program{suffix}").write_bytes(text.encode("latin-1"))
    return Survey(scan_sources([path]))


@pytest.mark.parametrize(
    ("text", "absent"),
    [
        ("use nag_library, only: e04npf, nag_wp, x04caf, gamma => s14aaf", "e04npf s14aaf"),
        ("Use NAG_Library, Only: &\r\n ! \xe9\r\n & Nagf_Quad_Dim1_Fin", "nagf_quad_dim1_fin"),
        ("use nag_library\nif (a(1) == 2) call d01ajf(f)\nreally = s15aef(x)", "d01ajf s15aef"),
        ("external e04udm, e04nqf\ncall solve(e04udm)", "e04udm"),
        ("10 call g05kff; print *, 'call c05ayf(x)' ! call c05azf(x)", "g05kff"),
        ("call dggsvd3(a); call dgesvd(a); call dsolve(a); n = ilaenv(1)", "dggsvd3 ilaenv"),
        ("call e04npf(x)\nend\nsubroutine e04npf(x)\nend", ""),
        ("use nag_library, only: s14aaf\nend\npure real(8) function s14aaf(x) result(y)", ""),
        ("interface\nsubroutine d01ajf(f)\nend subroutine\nend interface", ""),
        (
            "interface\nsubroutine d01ajf(f)\nend subroutine\nend interface\ncall d01ajf(f)",
            "d01ajf",
        ),
        ("real s11max(3)\nreal, dimension(2) :: e01old\nx = s11max(1) + e01old(2) + d01new", ""),
        ("subroutine s(e04fun)\ncall e04fun(1)\ny = t%s14aaf(1)", ""),
        ("module nag_library\nend\nuse nag_library, only: own", ""),
    ],
)
def test_free_form(tmp_path, text, absent):
    assert sorted(survey(tmp_path, text).lacking()) == absent.split()


@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_as_editors_save_it(tmp_path, encoding, end):
    text = f"! a comment{end}call d01ajf(f){end}".encode(encoding).decode("latin-1")
    assert survey(tmp_path, text).lacking() == {"d01ajf"}


def test_fixed_form(tmp_path):
    text = (
        "C     CALL C05AZF(X)\n      DOUBLE PRECISION S14AAF, X02AJF\n"
        f"      CALL D01{' ' * 58}E04NPF(X\n     1 AJF(F)\n\tY = S14\n\t1AAF(X02AJF())\n"
    )
    assert sorted(survey(tmp_path, text, ".f").lacking()) == ["d01ajf", "s14aaf"]


def test_the_error_gives_each_chapter_and_what_scipy_has():
    error = lacking.refusal({"s14aaf", "d01ajf", "nagf_tsa_uni_diff", "dgges3"})
    assert error.detail.splitlines()[1:5] == [
        "    d01ajf: chapter D01, quadrature; see scipy.integrate.quad",
        "    dgges3: a routine of BLAS or LAPACK that SciPy does not export",
        "    nagf_tsa_uni_diff: chapter G13, time series",
        "    s14aaf: chapter S, special functions; see scipy.special.gamma",
    ]
    assert pickle.loads(pickle.dumps(error)).routines == error.routines


def test_scipy_has_all_that_we_point_to():
    import scipy

    for path in lacking._IN_SCIPY:
        thing = scipy
        for name in path.split("."):
            thing = getattr(thing, name)
        assert thing.__doc__


@pytest.mark.parametrize(
    ("package", "name", "said"),
    [
        ("sdpa.fortran", "e04npf", r"e04npf \(chapter E04.*is not provided by nagio"),
        ("nagio.fortran", "nagf_specfun_gamma", "special functions.*docs/routines.md"),
        ("nagio.fortran", "e04rdf", "from sdpa.fortran import e04rdf"),
        ("sdpa.fortran", "x04caf", "from nagio.fortran import x04caf"),
        ("sdpa.fortran", "f07aaf", "only for compiled Fortran"),
        ("nagio.fortran", "wirte", "cannot import name 'wirte'"),
    ],
)
def test_importing_a_routine_that_is_not_there_explains(package, name, said):
    with pytest.raises(ImportError, match=said):
        exec(f"from {package} import {name}")
    assert not hasattr(__import__(package, fromlist=["*"]), name)
