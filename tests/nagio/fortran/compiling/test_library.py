import ctypes
import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from nagio import NagTypeError, NagValueError
from nagio.fortran.compiling import BuildError, cache, compile_library
from nagio.fortran.compiling.compiler import Gfortran
from tests.nagio.fortran.gfortran import require_compiler

ANSWER = "integer function answer()\n include 'value.inc'\n answer = n\nend\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    require_compiler()
    monkeypatch.setenv("NAGIO_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return list(files)

    write({"answer.f90": ANSWER, "value.inc": "parameter (n = 42)\n"})
    return write


def load(*paths, flags=()):
    with compile_library(paths, flags).fresh_copy() as path:
        return ctypes.CDLL(path)


def forbid_compiling(monkeypatch):
    monkeypatch.setattr(Gfortran, "run", lambda *_: pytest.fail("the compiler ran"))


def test_sources_of_every_form_are_compiled_in_the_order_that_they_need(project):
    names = project(
        {
            "-old $(one).f": "      INTEGER FUNCTION TOTAL()\nC     USE NOTHING\n      U SE\n"
            f"     &  SHAPES{' ' * 60}CARD0003\n      TOTAL = AREA()\n      END\n",
            "deep.f08": "submodule (shapes:middle) deep\ncontains\nmodule procedure area\n"
            "area = side * extra\nend procedure\nend\n",
            "middle.F90": '#include "choice.h"\nsubmodule (shapes) middle\n#if NEEDED\nuse &\n'
            "! a comment\n & sizes\n#else\nuse absent\n#endif\nparameter (extra = EXTRA)\nend\n",
            "shapes.f90": "module shapes; interface; module integer function area()\n"
            "end function; end interface; end\n",
            "sizes.f95": "module sizes\ninteger :: side = 7\nend\n",
        }
    )
    project({"headers/choice.h": "#define NEEDED 1\n", "sizes.mod": "left by another compiler"})
    assert load(*names, flags=["-I", "headers", "-DEXTRA=3"]).total_() == 21
    project({"headers/choice.h": "#define NEEDED 1\n#undef EXTRA\n#define EXTRA 5\n"})
    assert load(*names, flags=["-I", "headers", "-DEXTRA=3"]).total_() == 35


def test_a_build_is_cached_until_something_that_went_into_it_changes(project, monkeypatch):
    assert load("answer.f90").answer_() == 42
    with monkeypatch.context() as patch:
        forbid_compiling(patch)
        project({"answer.f90": ANSWER})
        assert load("answer.f90").answer_() == 42
    project({"value.inc": "parameter (n = 43)\n"})
    assert load("answer.f90").answer_() == 43


def test_a_file_that_comes_to_hide_an_included_one_is_noticed(project):
    project({"src/answer.f90": ANSWER})
    assert load("src/answer.f90", flags=["-I."]).answer_() == 42
    project({"src/value.inc": "parameter (n = 1)\n"})
    assert load("src/answer.f90", flags=["-I."]).answer_() == 1


def test_each_copy_has_its_own_static_data(project):
    project({"count.f90": "integer function next()\ninteger :: n = 0\nn = n + 1\nnext = n\nend"})
    first, second = load("count.f90"), load("count.f90")
    assert [first.next_(), first.next_(), second.next_()] == [1, 2, 1]


def test_an_internal_procedure_is_passed_on(project):
    source = """integer function six(); k = 5; call apply(inner); six = k
        contains; subroutine inner; k = k + 1; end subroutine; end
        subroutine apply(f); external f; call f; end"""
    assert load(*project({"six.f90": source})).six_() == 6


def test_objects_and_archives(project):
    project({"twice.f90": "integer function twice()\ninteger answer\ntwice = 2 * answer()\nend"})
    subprocess.run(["gfortran", "-c", "-fPIC", "answer.f90"], check=True)
    subprocess.run(["ar", "rc", "libanswer.a", "answer.o"], check=True)
    assert load("answer.o", "twice.f90").twice_() == 84
    assert load("libanswer.a").answer_() == 42
    assert load("twice.f90", flags=["-L.", "-lanswer"]).twice_() == 84
    project({"value.inc": "parameter (n = 1)\n"})
    assert load("libanswer.a", "answer.f90").answer_() == 1


def test_builds_at_the_same_time_and_a_damaged_entry(tmp_path):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: load("answer.f90").answer_(), range(3))) == [42] * 3
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:-100])
    assert load("answer.f90").answer_() == 42


def test_the_cache_keeps_to_its_bound_and_drops_what_was_used_longest_ago(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    for key in "abc":
        cache.store(key, cache.Entry(bytes(1000), None), cache.Inputs())
        for when, known in enumerate("ba"):
            path = f"{cache.folder()}/{known}.build"
            if cache.os.path.exists(path):
                cache.os.utime(path, (when, when))
    assert [key for key in "abc" if cache.fetch(key)] == ["a", "c"]


def test_a_cache_that_cannot_be_written_only_costs_time(monkeypatch):
    monkeypatch.setenv("NAGIO_CACHE_DIR", "answer.f90/cache")
    assert load("answer.f90").answer_() == 42


def test_sources_are_on_the_real_disk_under_pyfakefs(tmp_path, fs):
    assert load(str(tmp_path / "answer.f90")).answer_() == 42
    assert not fs.exists(str(tmp_path / "cache"))


def test_the_procedures_are_as_the_compiler_took_them(project):
    source = """module m
        contains
        subroutine s(a, b, c, e, g, *)
          real(8), intent(in) :: a(:, :); integer, value :: b; character(7), optional :: c
          external e; dimension g(3, -1:2)
        contains
          subroutine inner(z); end subroutine
        end subroutine
        function f(x) result(r) bind(c, name="Foo"); complex(8) r; end function
        end module
        function g(n, k); implicit double precision (g-h)
        entry h(n)
        end
    """
    found = compile_library(project({"m.f90": source})).procedures
    assert set(found) == {"__m_MOD_s", "Foo", "g_", "h_"}
    assert found["__m_MOD_s"].arguments == (
        ("a", "real", 8, 2, False, False, "assumed-shape", "in", None, None),
        ("b", "integer", 4, 0, True, False, "plain", None, None, None),
        ("c", "character", 1, 0, False, True, "plain", None, 7, None),
        ("e", "procedure", None, 0, False, False, "plain", None, None, None),
        ("g", "real", 4, 2, False, False, "plain", None, None, 12),
    )
    assert (found["Foo"].module, found["Foo"].result[1:3]) == ("m", ("complex", 8))
    assert [len(found[name].arguments) for name in ("g_", "h_")] == [2, 1]
    assert found["h_"].result[1:3] == ("real", 8)
    assert compile_library(["m.f90"]).procedures == found


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"bad.f90": "x = = 1 ! \x1b[2J\nend\n"}, r"(?s)bad.f90:1:.*x = = 1.*Error: "),
        ({"lacks.f90": "call absent\nend\n"}, "undefined reference to .absent_"),
        ({"a.f90": "module a\nuse b\nend", "b.f90": "module b\nuse a\nend"}, "in a circle"),
        ({"notes.txt": ""}, "not named as a Fortran source"),
        ({"text.o": "no object ("}, "Cannot link"),
    ],
)
def test_what_cannot_be_built(project, files, said):
    with pytest.raises(BuildError, match=said) as caught:
        compile_library(project(files))
    assert "\x1b" not in str(caught.value)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_bad_arguments_and_no_compiler(monkeypatch):
    with pytest.raises(BuildError, match=r"absent\.f90': No such file"):
        compile_library(["absent.f90"])
    with pytest.raises(NagTypeError, match="list of words"):
        compile_library(["answer.f90"], "-O2")
    with pytest.raises(NagValueError, match="nothing to build"):
        compile_library([])
    monkeypatch.setenv("PATH", "")
    with pytest.raises(BuildError, match=r"(?s)needs gfortran.*conda install"):
        compile_library(["answer.f90"])
