"""What `attach` takes, whose units a library then has, and what it refuses."""

import ctypes
import gzip
import io
import os
import shutil
import sys
import threading
import types
from pathlib import Path

import numpy as np
import pytest

from nagio import FileObjManager, NagTypeError, NagValueError, NagWarning
from nagio.fortran import StopError, attach, open_unit, read, write
from nagio.fortran.libraries import extension
from nagio.testing import fresh_manager
from tests.nagio.fortran.libraries.conftest import SOURCES, gfortran


def say_by_ctypes(function, unit, text):
    function(ctypes.byref(ctypes.c_int(unit)), text, ctypes.c_size_t(len(text)))


def said_on_own_runtime(path, capfd):
    ctypes.CDLL(path)._gfortran_flush_i4(None)
    return capfd.readouterr().err


def test_unit_6_is_sys_stdout_in_order_with_print(model, capsys):
    print("one")
    model.say(6, "two")
    print("three")
    model.say(0, "four")
    assert capsys.readouterr() == ("one\ntwo\nthree\n", "four\n")


def test_python_and_fortran_share_a_position(model):
    open_unit(10, io.StringIO("title\n2 1.5 2.5\nrest\n"))
    total = np.zeros(())
    assert read(10, "(A)", str) == "title"
    model.add_up(10, total)
    assert (total, read(10, "(A)", str)) == (4, "rest")


def test_a_unit_with_no_open_is_fort_n(model, manager, any_disk):
    model.say(9, "nine")
    write(9, "(A)", "more")
    manager.close()
    assert Path("fort.9").read_text() == "nine\nmore\n"


def test_fortran_reads_a_compressed_file(model, in_scratch_folder):
    Path("fort.10").write_bytes(gzip.compress(b"2 3 4\n"))
    model.add_up(10, total := np.zeros(()))
    assert total == 7


def test_attaching_works_under_pyfakefs(model_path, fs, report):
    with attach(model_path) as model:
        model.say(10, "real library")
    assert report.getvalue() == "real library\n"


def test_a_cdll_is_guarded_whoever_calls_it(model_path, report, capfd):
    library = ctypes.CDLL(model_path)
    say, stopping = library.say_, library.stopping_
    library.count_calls_.argtypes = [ctypes.POINTER(ctypes.c_int)]
    library.count_calls_.errcheck = lambda result, function, arguments: arguments[0].value
    with attach(library) as attached:
        say_by_ctypes(say, 10, b"ours")
        with pytest.raises(StopError, match="STOP 9"):
            stopping()
        assert attached.count_calls_(ctypes.c_int()) + 1 == attached.count_calls_(ctypes.c_int())
    assert report.getvalue() == "ours\n"
    say_by_ctypes(say, 0, b"detached")
    assert said_on_own_runtime(model_path, capfd) == "detached\n"


def test_a_packages_own_cdll_is_guarded_when_its_path_is_attached(model_path):
    inside_a_package = ctypes.CDLL(model_path)
    with attach(model_path), pytest.raises(StopError, match="STOP 9"):
        inside_a_package.stopping_()


def test_detach_gives_the_library_back(model_path, manager, capfd):
    manager.register(errors := io.StringIO(), 0)
    model = attach(model_path)
    model.say(0, "attached")
    model.detach(), model.detach()
    model.say(0, "detached")
    assert errors.getvalue() == "attached\n"
    assert said_on_own_runtime(model_path, capfd) == "detached\n"


def test_a_call_that_nagio_does_not_see_has_the_units_too(model, model_path, report):
    say_by_ctypes(ctypes.CDLL(model_path).say_, 10, b"unseen")
    assert report.getvalue() == "unseen\n"


def test_a_library_that_is_not_attached_is_untouched(model, model_path, tmp_path, manager, capfd):
    manager.register(errors := io.StringIO(), 0)
    say_by_ctypes(ctypes.CDLL(shutil.copy(model_path, tmp_path)).say_, 0, b"own runtime")
    assert (errors.getvalue(), said_on_own_runtime(model_path, capfd)) == ("", "own runtime\n")


@pytest.mark.parametrize("is_copy", [False, True])
def test_two_attachments_have_two_managers(model_path, tmp_path, is_copy):
    streams, managers = [io.StringIO(), io.StringIO()], [FileObjManager(), FileObjManager()]
    other_path = shutil.copy(model_path, tmp_path) if is_copy else model_path
    with (
        attach(model_path, io_manager=managers[0]) as first,
        attach(other_path, io_manager=managers[1]) as second,
    ):
        for stream, manager in zip(streams, managers, strict=True):
            manager.register(stream, 10)
        first.say(10, "first"), second.say(10, "second")
    assert [stream.getvalue() for stream in streams] == ["first\n", "second\n"]


def test_each_thread_has_its_own_default_manager(model):
    def work(count):
        with fresh_manager() as manager:
            manager.register(stream := io.StringIO(), 10)
            together.wait()
            model.write_lines(10, count, 0)
            lines[count] = stream.getvalue().split()

    lines, together = {}, threading.Barrier(4)
    threads = [threading.Thread(target=work, args=[2000 + k]) for k in range(4)]
    [thread.start() for thread in threads], [thread.join() for thread in threads]
    assert lines == {n: [str(k + 1) for k in range(n)] for n in range(2000, 2004)}


@pytest.mark.parametrize("flags", [[], ["-fno-plt", "-Wl,-z,now,-z,relro", "-O2"]])
def test_the_fortran_libraries_that_it_needs_are_attached_too(tmp_path, report, flags):
    inner = f"libblast{len(flags)}.so"
    (tmp_path / "inner.f90").write_text("subroutine inner; write (10, '(a)') 'inner'; end")
    (tmp_path / "outer.f90").write_text("subroutine outer; call inner; call flush(10); end")
    gfortran(tmp_path, "-shared", "inner.f90", "-o", inner, *flags)
    gfortran(tmp_path, "-shared", "outer.f90", inner, "-Wl,-rpath,$ORIGIN", "-o", "a.so", *flags)
    with attach(tmp_path / "a.so") as library:
        library.outer()
    assert report.getvalue() == "inner\n"


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("int f(void) { return 1; }", "no code from gfortran"),
        ("void for_write_seq_lis(void) {} void step_(void) {}", "Intel's compiler"),
        ("void _QMmodelPstep(void) {}", "flang"),
        ("void _gfortran_st_rewrite(void *) __attribute__((weak));"
         "void step_(void) { _gfortran_st_rewrite(0); }", "not serve: _gfortran_st_rewrite"),
        ('const char *step_(void) { return "Fortran runtime error: "; }', "static-libgfortran"),
    ],
)  # fmt: skip
def test_another_kind_of_library_is_refused(tmp_path, source, complaint):
    (tmp_path / "other.c").write_text(source)
    gfortran(tmp_path, "-shared", "other.c", "-o", "other.so")
    with pytest.raises(NagValueError, match=complaint):
        attach(tmp_path / "other.so")


def test_what_is_no_library_is_refused(model_path, tmp_path):
    (tmp_path / "cut.so").write_bytes(model_path.read_bytes()[:9000])
    (tmp_path / "empty.so").touch()
    os.mkfifo(tmp_path / "pipe.so")
    for path in (SOURCES / "model.f90", tmp_path, tmp_path / "empty.so", tmp_path / "pipe.so"):
        with pytest.raises(NagValueError, match="is not a shared library"):
            attach(path)
    with pytest.raises(NagValueError, match="cut short"):
        attach(tmp_path / "cut.so")
    with pytest.raises(NagValueError, match="run_program runs an executable"):
        attach(shutil.which("sh"))
    for path in (tmp_path / "missing.so", "missing.so", "", "a\0b"):
        with pytest.raises(FileNotFoundError):
            attach(path)
    with pytest.raises(NagValueError, match="not a compiled one"):
        attach(types.ModuleType("plain"))
    with pytest.raises(NagTypeError, match=r"a path, a ctypes\.CDLL or an f2py module"):
        attach(3)


def test_traps_are_named_as_not_served(tmp_path):
    (tmp_path / "a.f90").write_text("x = 0; if (1 / x < 1) stop 1; end")
    gfortran(tmp_path, "-shared", "-ffpe-trap=zero", "a.f90", "-o", "a.so")
    with pytest.warns(NagWarning, match="_gfortran_set_fpe"), attach(tmp_path / "a.so") as library:
        assert library.main() == 0


@pytest.mark.parametrize(("system", "reason"), [("darwin", "only on Linux"), ("linux", "PURE")])
def test_a_system_with_no_runtime_is_refused(monkeypatch, system, reason):
    monkeypatch.setenv("NAGIO_PURE_PYTHON", "1")
    monkeypatch.setattr(sys, "platform", system)
    extension.runtime.cache_clear()
    with pytest.raises(NagValueError, match=f"(?s){reason}.*run_program"):
        attach("model.so")
