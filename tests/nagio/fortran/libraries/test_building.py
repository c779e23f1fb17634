"""`build`: calls in Fortran's convention, and main programs."""

import gc
import io
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from nagio import NagShapeError, NagTypeError, NagValueError
from nagio.fortran import StopError, attach, build, inquire, open_unit, read
from tests.data import REPOSITORY
from tests.nagio.fortran.libraries.conftest import (
    SOURCES,
    files_in,
    program_and_library,
    require_runtime,
)


@pytest.fixture
def built():
    require_runtime()
    return build(SOURCES / "shapes.f90", flags=["-w"])


@pytest.fixture
def program_of(tmp_path, in_scratch_folder):
    def program_of(source, *flags):
        require_runtime()
        (tmp_path / "a.f90").write_text(source)
        return build(tmp_path / "a.f90", flags=flags)

    return program_of


def test_scalars_arrays_and_strings(built, capsys):
    x = np.arange(6.0)
    built.shapes.step(3, x[::2], "naïve ")
    built.SHAPES.Step(name="", x=[], n=0)
    assert x.tolist() == [1, 1, 3, 3, 5, 5]
    assert capsys.readouterr().out == "naïve |7\n|0\n"
    built.shapes.number(a := np.zeros((2, 3), int))
    assert a.tolist() == [[11, 12, 13], [21, 22, 23]]
    built.shapes.flip(flags := np.array([True, False]), names := np.array([b"a", b"bcde"]))
    assert (flags.tolist(), names.tolist()) == ([False, True], [b"bcde", b"a   "])


def test_text_that_does_not_fit_back_is_an_error(built):
    built.shapes.flip([True, False], names := np.array(["é", "bc"]))
    assert names.tolist() == ["bc", "é "]
    built.shapes.label(text := bytearray(8))
    assert text == b"a label "
    with pytest.raises(NagValueError, match="too short"):
        built.shapes.label(bytearray(3))


def test_functions_return_their_results(built):
    shapes = built.shapes
    assert (shapes.scaled([1, 2]), shapes.scaled(np.array([1.0, 2.0]), 0.5)) == (3, 1.5)
    assert (shapes.turned(1 + 2j), shapes.greeting("Al")) == (-2 + 1j, "hi Al ")
    assert (shapes.is_even(4), built.IsEven(3)) == (True, False)


@pytest.mark.parametrize(
    ("name", "arguments", "kind", "complaint"),
    [
        ("step", (1, [0.0]), NagTypeError, r"takes 3 arguments \(n, x, name\), but the call has 2"),
        ("turned", (1, 2), NagTypeError, "takes 1 argument "),
        ("step", (1.5, [0.0], ""), NagTypeError, "argument n.* is float64, but .* integer"),
        ("step", (2**40, [0.0], ""), NagValueError, "does not fit an integer of 32 bits"),
        ("step", (1, np.zeros(1, "f4"), ""), NagTypeError, "Give an array of float64"),
        ("step", (1, [0.0], 3), NagTypeError, "declares character"),
        ("step", ("1", [0.0], ""), NagTypeError, "is a string"),
        ("step", (None, [0.0], ""), NagTypeError, "not optional"),
        ("step", (1, {}, ""), NagTypeError, "is dict"),
        ("step", (1, print, ""), NagTypeError, "ctypes function"),
        ("scaled", ([1.0],), NagShapeError, "has 1 elements, but the procedure declares 2"),
        ("number", (np.zeros(3, int),), NagShapeError, "has 1 dimensions"),
        ("number", (np.zeros((1, 1), "i1"),), NagTypeError, "Give an array of int64"),
        ("grow", ([1.0],), NagTypeError, "f2py"),
    ],
)
def test_a_wrong_call_is_refused(built, name, arguments, kind, complaint):
    with pytest.raises(kind, match=complaint):
        getattr(built.shapes, name)(*arguments)


def test_a_missing_name_is_explained(built, model):
    with pytest.raises(AttributeError, match=r"call it as shapes\.step"):
        built.step()
    with pytest.raises(AttributeError, match="module shapes has no public procedure 'leap'"):
        built.shapes.leap()
    with pytest.raises(NagValueError, match="has no main program"):
        model.main()
    assert "shapes" in dir(built) and "step" in dir(built.shapes)


@pytest.mark.parametrize("way", [1, 2, 3, 4])
def test_a_stop_in_the_procedure_for_a_derived_type(built, report, way):
    for _ in range(2):
        with pytest.raises(StopError, match="ERROR STOP in put"):
            built.shapes.show(way, -1)
    built.shapes.show(way, 1)
    built.shapes.show(1, 7)
    assert report.getvalue().endswith("  7  2\n")


@pytest.mark.parametrize("flags", [[], ["-fconvert=swap", "-frecord-marker=8", "-fno-sign-zero"]])
def test_a_main_program_does_what_it_does_with_gfortran(flags, tmp_path, monkeypatch, capsys):
    program, library = program_and_library(tmp_path, SOURCES / "shapes.f90", *flags)
    theirs, ours = tmp_path / "theirs", tmp_path / "ours"
    theirs.mkdir(), ours.mkdir(), monkeypatch.chdir(ours)
    expected = subprocess.check_output([program, "a b", "$HOME"], cwd=theirs, text=True)
    with attach(library) as attached:
        assert attached.main("a b", Path("$HOME")) == 0
    assert capsys.readouterr().out == expected
    assert files_in(ours) == files_in(theirs)


def test_each_run_starts_afresh_and_closes_its_files(built, any_disk, capsys):
    open_unit(16, kept := io.StringIO())
    with pytest.raises(StopError, match="STOP three") as caught:
        built.main(1, 2, 3)
    assert (caught.value.status, capsys.readouterr().out.split()[:2]) == (0, ["1", "3"])
    assert (built.main(), capsys.readouterr().out.split()[:2]) == (0, ["1", "0"])
    assert kept.getvalue() == "left open\n" * 2
    assert inquire(16).opened and not inquire(11).opened
    assert read(open_unit(11, "fort.11"), "*", int, int) == (1, 2)


def test_each_build_has_its_own_data_and_is_unloaded(program_of):
    source = "integer function next(); integer, save :: n = 0; n = n + 1; next = n; end"
    first, second = program_of(source).next, program_of(source).next
    assert (first(), first(), second()) == (1, 2, 1)
    gc.collect()
    before = Path("/proc/self/maps").read_text().count("library.so")
    for _ in range(5):
        assert program_of(source).next() == 1
    gc.collect()
    assert Path("/proc/self/maps").read_text().count("library.so") == before
    assert pickle.loads(pickle.dumps(program_of(source))).next() == 1


def test_an_open_with_no_name_keeps_pythons_file_object(program_of, manager):
    manager.register(stream := io.BytesIO(), 10)
    source = "open (10, access='direct', recl=4, status='scratch'); write (10, rec=2) 'abcd'; end"
    program = program_of(source)
    program.main(), program.main()
    assert stream.getvalue() == b"\0\0\0\0abcd"


def test_a_stops_text_is_shown_as_text(program_of):
    with pytest.raises(StopError) as caught:
        program_of("stop char(27) // '[2J'; end").main()
    assert caught.value.detail == "STOP \x1b[2J" and "\x1b" not in str(caught.value)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_to_a_file_keeps_its_order_with_print_c_and_commands(program_of, unbuffered):
    program_of("""
        interface; subroutine puts(text) bind(c); character :: text(*); end; end interface
        print *, 2; print *, 3; call system('echo 4')
        print *, 5; print *, 6; call puts('7' // char(0)); print *, 8; end""")
    code = "import nagio.fortran as f; print(1); f.build('a.f90').main(); print(9)"
    with open("out", "w") as out:
        environment = {**os.environ, "PYTHONPATH": str(REPOSITORY), "PYTHONUNBUFFERED": unbuffered}
        subprocess.run([sys.executable, "-c", code], stdout=out, env=environment, check=True)
    assert Path("out").read_text().split() == list("123456789")


def test_the_environment_can_set_the_byte_order(program_of, monkeypatch):
    monkeypatch.setenv("GFORTRAN_CONVERT_UNIT", "big_endian;native:11-12")
    program_of("write (10) 1_2; write (11) 1_2; end").main()
    assert Path("fort.10").read_bytes() == b"\0\0\0\2\0\1\0\0\0\2"
    assert Path("fort.11").read_bytes() == b"\2\0\0\0\1\0\2\0\0\0"


@pytest.mark.parametrize(("answer", "printed"), [("go\n", "on\n"), ("no\n", ""), ("", "")])
def test_pause_asks_on_the_units(program_of, capsys, answer, printed):
    open_unit(5, io.StringIO(answer))
    assert program_of("pause 'here'; print '(a)', 'on'; end", "-std=legacy").main() == 0
    out, err = capsys.readouterr()
    assert out == printed and err.startswith("PAUSE here\nTo resume execution, type go.")
