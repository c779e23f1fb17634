"""run_program, on real Fortran programs and on small shell scripts."""

import gzip
import io
import os
import pickle
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

from nagio import FileObjManager, NagTypeError, NagValueError, UnitError
from nagio.fortran import ProgramError, open_unit, read, run_program
from nagio.fortran.programs import process
from nagio.testing import assert_same_output, text_of, unit_from_string
from tests.data import EXAMPLES
from tests.nagio import subprocesses
from tests.nagio.fortran import gfortran

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a shell and signals")

BINARY = """
program binary
  real(8) :: x(3)
  read (10) x
  write (20) 2 * x
  open (30, access='direct', recl=4)
  write (30, rec=2) 218762506
  read (5, *) n
  print *, n + 1
  write (0, '(A)') 'done'
  if (n < 0) read (10) x
end program
"""


def sh(script, **options):
    return run_program(["sh", "-c", script], **options)


def compiled(folder, *sources):
    gfortran.require_compiler()
    subprocess.run(["gfortran", *sources, "-o", "program"], cwd=folder, check=True)
    return folder / "program"


def record(values):
    data = np.array(values, float).tobytes()
    marker = len(data).to_bytes(4, sys.byteorder)
    return marker + data + marker


@pytest.fixture(scope="module")
def binary(tmp_path_factory):
    folder = tmp_path_factory.mktemp("binary")
    (folder / "binary.f90").write_text(BINARY)
    return compiled(folder, "binary.f90")


@pytest.fixture(autouse=True)
def nothing_is_left(tmp_path_factory, monkeypatch):
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield
    assert not os.listdir(scratch)


@pytest.mark.parametrize("kind", [io.BytesIO, io.StringIO])
def test_binary_files_pass_byte_for_byte(binary, any_disk, manager, capsys, kind):
    def held(data):
        return data if kind is io.BytesIO else data.decode(errors="surrogateescape")

    # Its bytes hold a byte order mark, both line ends, and what is not UTF-8.
    awkward = np.frombuffer(b"\xff\xfe\r\n\r\x00\x1a\x3f", float)[0]
    manager.register(kind(held(record([1, awkward, -3]))), 10)
    manager.register(kind(held(b"older and much longer content" * 9)), 30)
    manager.register(result := kind(), 20)
    unit_from_string("41\n", 5)
    assert run_program(binary) == (0, {})
    assert result.getvalue() == held(record([2, 2 * awkward, -6]))
    middle = (218762506).to_bytes(4, sys.byteorder)
    assert manager.fileobj_from_unit(30).getvalue() == held(
        b"olde" + middle + (b"older and much longer content" * 9)[8:]
    )
    assert capsys.readouterr() == (f"{42:12}\n", "done\n")
    assert read(5, "*", int) == 41


def test_a_run_time_error_is_quoted_and_changes_no_file(binary, manager):
    for unit, content in {5: "-1", 6: "", 10: record([1, 2, 3]), 20: "kept"}.items():
        unit_from_string(content, unit)
    with pytest.raises(ProgramError, match=r"(?s)exit status 2.*End of file") as caught:
        run_program(binary)
    assert caught.value.status == 2 and not manager.inquire(30).connected
    assert (text_of(20), text_of(6).split()) == ("kept", ["0"])
    assert run_program(binary, check=False).status == 2 and manager.inquire(30).connected


def test_the_example_prints_what_its_port_prints(tmp_path, manager, monkeypatch):
    program = compiled(
        tmp_path, Path(__file__).with_name("nag_stand_ins.f90"), EXAMPLES / "port.f90"
    )
    manager.register(original := io.StringIO(), 6)
    run_program(
        program, files={"two_variables.dat-s": (EXAMPLES / "two_variables.dat-s").read_text()}
    )
    assert "Objective:  3.0000E+01" in original.getvalue()
    unit_from_string("", 6)
    monkeypatch.chdir(EXAMPLES)
    runpy.run_path("port.py", run_name="__main__")
    assert_same_output(6, original)


def test_first_imported_under_a_fake_file_system(tmp_path):
    test = (
        "def test_{}(fs):\n"
        "    from nagio.fortran.programs import run_program\n"
        "    assert run_program(['cp', 'a', 'b'], files=dict(a='x')).files == dict(b=b'x')\n"
    )
    source = test.format(1) + test.format(2)
    assert "2 passed" in subprocesses.pytest_on(source, tmp_path, "pyfakefs.pytest_plugin")


def test_units_on_files(any_disk):
    Path("in.gz").write_bytes(gzip.compress(b"1\n2\n"))
    with FileObjManager() as manager:
        for unit, (name, mode) in {1: ("in.gz", "r"), 2: ("out", "w"), 3: ("out.gz", "w")}.items():
            manager.open(name, mode, unit)
        assert read(1, "*", int, io_manager=manager) == 1
        sh("cp fort.1 fort.2; cp fort.1 fort.3; cp fort.1 fort.44", io_manager=manager)
        assert [read(unit, "*", int, io_manager=manager) for unit in (1, 44)] == [2, 1]
        with pytest.raises(UnitError, match=r"unit 1.*read-only"):
            sh("echo 3 > fort.1; echo 4 > fort.44", io_manager=manager)
        assert text_of(44, io_manager=manager) == "4\n"
    assert Path("out").read_bytes() == gzip.decompress(Path("out.gz").read_bytes()) == b"1\n2\n"
    assert gzip.decompress(Path("in.gz").read_bytes()) == b"1\n2\n"


def test_units_on_pipes(connect):
    (source, feed), (drain, sink) = os.pipe(), os.pipe()
    os.write(feed, b"through\n")
    os.close(feed)
    connect(os.fdopen(source, "rb"), 1)
    connect(os.fdopen(sink, "wb"), 2)
    sh("cp fort.1 fort.2")
    assert os.read(drain, 99) == b"through\n"
    os.close(drain)


def test_other_files(manager, tmp_path):
    (tmp_path / "outside").write_text("not the program's")
    manager.register(io.BytesIO(b"an automatic unit"))
    script = (
        "ls > listing; cat data/in >> changed; ln -s changed link; mkfifo pipe;"
        "touch fort.007 fort.6;"
        f"ln -s '{tmp_path}/outside' leak; touch \"$TMPDIR/litter\"; mkdir locked; chmod 0 locked"
    )
    status, files = sh(script, files={"data/in": "é", Path("changed"): b"\xff"})
    assert status == 0 and files == {
        "listing": b"changed\ndata\nlisting\n",
        "changed": b"\xff\xc3\xa9",
        "link": b"\xff\xc3\xa9",
        "fort.007": b"",
        "fort.6": b"",
    }


@pytest.mark.parametrize("name", ["../a", "a/../../b", "..\\a", "", ".", "a\0", "fort.10", "./b"])
def test_a_name_cannot_leave_the_folder_or_hide_another(name):
    unit_from_string("", 10)
    with pytest.raises(NagValueError, match="files"):
        sh("true", files={name: "", "b": ""})


def test_an_absolute_name_is_refused(tmp_path):
    with pytest.raises(NagValueError, match="files"):
        sh("true", files={tmp_path / "a": ""})
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("command", "options"),
    [
        (5, {}),
        (["true", 5], {}),
        ("true", {"files": ["a"]}),
        ("true", {"files": {"a": 5}}),
        ("true", {"timeout": "1"}),
    ],
)
def test_wrong_types(command, options):
    with pytest.raises(NagTypeError):
        run_program(command, **options)


def test_a_program_that_cannot_start(in_scratch_folder):
    Path("legacy-job").write_text("#!/bin/sh\necho $1 > said\n")
    causes = {"./missing": "no such file", "echo a": "no shell", "legacy-job": "say './legacy-job'"}
    for command, cause in causes.items():
        with pytest.raises(FileNotFoundError, match=cause):
            run_program(command)
    with pytest.raises(ProgramError, match="not an executable"):
        run_program("./legacy-job")
    os.chmod("legacy-job", 0o755)
    assert run_program(["./legacy-job", "$HOME;"]).files == {"said": b"$HOME;\n"}
    Path("legacy-job").write_bytes(b"\0")
    with pytest.raises(ProgramError, match="Cannot run"):
        run_program("./legacy-job")


def test_a_failure_quotes_the_last_lines_as_text():
    with pytest.raises(ProgramError, match="signal 9") as caught:
        sh("seq 5000 >&2; printf 'last\\033[2J' >&2; kill -9 $$")
    assert str(caught.value).endswith("5000\n**     last\\x1b[2J") and "4900" not in str(
        caught.value
    )
    with pytest.raises(ProgramError, match=r"(?s)status 3.*standard output.*bad deck"):
        sh("echo bad deck; exit 3")


def has_ended(pid):
    for _ in range(500):
        state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True)
        if state.stdout.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.01)
    return False


@pytest.mark.parametrize(
    ("ending", "error"),
    [("exit", None), ("wait", ProgramError), ("kill -INT $PPID; wait", KeyboardInterrupt)],
)
def test_no_process_is_left(tmp_path, ending, error):
    script = f"sleep 100 & echo $! > '{tmp_path}/pid'; echo waiting >&2; sleep 0.1; {ending}"
    if error is None:
        sh(script)
    else:
        with pytest.raises(error, match="(?s)after 1 s.*waiting" if ending == "wait" else None):
            sh(script, timeout=1 if ending == "wait" else 100)
    assert has_ended((tmp_path / "pid").read_text().strip())


def test_a_program_that_fills_the_disk_is_stopped(monkeypatch):
    def on_a_small_disk(folder):
        return 1000 - sum(file.stat().st_size for file in Path(folder.work).iterdir())

    monkeypatch.setattr(process, "_free_space", on_a_small_disk)
    unit_from_string("kept", 20)
    for script in ("while :; do echo more >> fort.20; done", "seq 1000 > fort.20"):
        with pytest.raises(ProgramError, match=r"(?s)filled the disk.*writing"):
            sh(f"echo writing >&2; {script}", timeout=100)
    assert text_of(20) == "kept"


@pytest.mark.parametrize(
    "connect",
    [
        lambda manager: open_unit(20, "log", position="append"),
        lambda manager: open_unit(20, "log", access="append", action="write"),
        lambda manager: manager.open("log", "a+", unit=20),
    ],
)
def test_a_log_keeps_its_old_lines(in_scratch_folder, manager, connect):
    Path("log").write_text("old\n")
    connect(manager)
    sh("echo new > fort.20")
    sh("echo newer >> fort.20")
    assert Path("log").read_text() == "old\nnew\nnewer\n"


def test_env_adds_to_the_environment(monkeypatch):
    monkeypatch.setenv("KEPT", "kept")
    env = {"A": "$b c", "N": 2, "P": Path("p")}
    assert sh('echo "$KEPT,$A,$N,$P" > said', env=env).files == {"said": b"kept,$b c,2,p\n"}
    assert "A" not in os.environ
    for bad in ({"A=": ""}, {"": ""}, {"A": "\0"}, {"A": None}, {1: ""}, ["A"]):
        with pytest.raises((NagValueError, NagTypeError), match="env"):
            sh("true", env=bad)


@pytest.mark.parametrize(
    ("ending", "status"), [("exit 3", 3), ("kill -9 $$", -9), ("sleep 99", None)]
)
def test_an_error_keeps_the_files_and_pickles(monkeypatch, ending, status):
    monkeypatch.setattr("nagio.fortran.programs.folder._MOST_SALVAGED", 100)
    unit_from_string("kept", 20)
    with pytest.raises(ProgramError, match="too large to keep: large") as caught:
        script = f"echo a > fort.20; echo b > log; seq 100 > large; {ending}"
        sh(script, files={"given": "x"}, timeout=100 if status else 1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.status, error.files) == (status, {"fort.20": b"a\n", "log": b"b\n"})
    assert text_of(20) == "kept" and ProgramError().files == {}


def test_a_file_may_be_a_unit_a_file_object_or_a_path(any_disk):
    Path("c").write_text("c")
    given = {"a": unit_from_string("a"), "b": io.StringIO("b"), "c": Path("c"), "out": io.BytesIO()}
    result = sh("test ! -e out && cat a b c > out; echo > c", files=given)
    assert result.files == {"c": b"\n", "out": b"abc"}
    assert given["out"].getvalue() == b"abc" and Path("c").read_text() == "c"


def test_a_program_finds_the_file_of_a_unit_by_its_name(any_disk, manager):
    for name in ("in/deck", "in/twin", "other/twin", "mine"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(f"{name}\n")
        manager.open(Path(name).absolute() if name == "in/deck" else name)
    open_unit(20, "results")
    sh("cat deck in/twin other/twin mine > results; test ! -e twin", files={"mine": "given\n"})
    assert Path("results").read_text().split() == ["in/deck", "in/twin", "other/twin", "given"]
    assert read(20, "(A)", str) == "in/deck"
