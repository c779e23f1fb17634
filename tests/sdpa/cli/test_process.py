"""What only a real process shows: pipes, signals, terminals and imports."""

import os
import signal
import subprocess
import sys

import pytest

from tests import data
from tests.sdpa.formats.support import BASE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")

NAGIO = [sys.executable, "-m", "sdpa"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
LONG = ("1\n1\n-50000\n1\n" + "".join(f"1 1 {k} {k} 1\n" for k in range(1, 50_001))).encode()


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def test_version_names_the_path():
    result = run(*NAGIO, "--version", env={**os.environ, "NAGIO_PURE_PYTHON": "1"})
    assert result.returncode == 0 and "pure Python" in result.stdout


def test_reading_loads_no_scipy():
    code = "import sys, sdpa.cli; sdpa.cli.main(['check', '-']); print('scipy' in sys.modules)"
    assert run(sys.executable, "-c", code, input=BASE).stdout.endswith("nnz = 6)\nFalse\n")


@pytest.mark.parametrize("arguments", ["check --listing -", "convert - -", "info -"])
def test_closed_pipe_ends_quietly(arguments):
    process = subprocess.Popen([*NAGIO, *arguments.split()], **PIPES)
    process.stdout.close()
    _, complaints = process.communicate(LONG, timeout=120)
    assert (process.returncode, complaints) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")
@pytest.mark.parametrize("arguments", ["info -", "convert - -", "convert - /dev/full"])
def test_full_disk_is_one_line(arguments):
    with open("/dev/full", "w") as full:
        process = subprocess.Popen([*NAGIO, *arguments.split()], **{**PIPES, "stdout": full})
        _, complaints = process.communicate(LONG, timeout=120)
    assert process.returncode == 1 and b"No space" in complaints and complaints.count(b"\n") == 1


def test_ctrl_c_while_reading_ends_quietly(tmp_path):
    command = [*NAGIO, "convert", "-", tmp_path / "out"]
    with subprocess.Popen(command, **PIPES) as process:
        process.stdin.write(LONG)  # more than a pipe holds, so the reading has begun
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120) == (b"", b"")
    assert process.returncode == 130 and not os.listdir(tmp_path)


def test_progress_bar_on_a_terminal_only():
    import pty
    import termios

    code = "import sdpa.cli as c; c.console.PROGRESS_DELAY = 0; c.main()"
    command = [sys.executable, "-c", code, "info", data.CASES / "base.dat-s"]
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 200))
    subprocess.run(command, stderr=terminal, stdout=subprocess.DEVNULL, timeout=120)
    os.write(terminal, b"\n")
    assert b"reading" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert run(*command).stderr == ""


def test_run_passes_arguments_and_status(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\nfrom naginterfaces.library import opt\n"
        "print(opt.sdp_read_sdpa.__name__, sys.argv[1:])\nsys.exit(7)\n"
    )
    result = run(*NAGIO, "run", script, "--help", "-x", "--", "y")
    assert (result.returncode, result.stdout) == (7, "sdp_read_sdpa ['--help', '-x', '--', 'y']\n")
    missing = run(*NAGIO, "run", tmp_path / "missing.py")
    assert missing.returncode == 1 and "Traceback" not in missing.stderr


def test_run_connects_units(tmp_path):
    (tmp_path / "script.py").write_text(
        "from nagio.fortran import read, write\nwrite(20, '(I0)', 2 * read(10, '*', int))\n"
        "write(30, None, 'ab')\n"
    )
    (tmp_path / "in=.dat").write_text("21\n")
    (tmp_path / "out").write_text("an older and longer result\n")
    result = run(
        *NAGIO,
        "run",
        "--unit",
        "10=in=.dat",
        "--unit=20=out",
        "--unit=30=raw",
        "script.py",
        cwd=tmp_path,
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "raw").read_bytes()[4:-4] == b"ab"
    assert [(tmp_path / name).read_text() for name in ("in=.dat", "out")] == ["21\n", "42\n"]
    result = run(*NAGIO, "run", "--unit", "10=nowhere/a", "script.py", cwd=tmp_path)
    assert result.returncode == 1 and result.stderr.startswith("nagio: Cannot open 'nowhere/a'")


@pytest.mark.skipif(not os.path.exists("/proc/self/fd"), reason="no /proc")
@pytest.mark.parametrize(
    ("arguments", "merged"),
    [
        ("solve - -o /dev/stdout", False),
        ("solve - -o /proc/self/fd/2", False),
        ("solve - -o /dev/fd/1", True),
        ("convert - /proc/self/fd/1", False),
        ("convert - /dev/stderr", False),
        ("convert - -", True),
    ],
)
def test_the_report_stays_out_of_the_data(nagio, arguments, merged):
    messy = (data.CASES / "lower_triangle.dat-s").read_bytes()
    *words, target = arguments.split()
    expected = nagio(*words, "-", stdin=messy).out.encode()
    errors = subprocess.STDOUT if merged else subprocess.PIPE
    process = subprocess.Popen([*NAGIO, *words, target], **{**PIPES, "stderr": errors})
    printed = process.communicate(messy, timeout=120)
    found, report = printed[::-1] if target.endswith(("2", "stderr")) else printed
    assert (process.returncode, found) == (0, expected)
    assert merged or b"<stdin>:5:1: " in report


def test_solve_saves_its_result_though_nobody_reads_its_table(tmp_path):
    command = [*NAGIO, "solve", "-", "-o", tmp_path / "saved"]
    process = subprocess.Popen(command, **{**PIPES, "stderr": subprocess.STDOUT})
    process.stdout.close()
    process.communicate((data.CASES / "lower_triangle.dat-s").read_bytes(), timeout=120)
    x = [float(word) for word in (tmp_path / "saved").read_text().split()[:2]]
    assert process.returncode == 141 and x == pytest.approx([2.5, 0.4], abs=1e-5)


def test_solve_leaves_what_it_does_not_need_unloaded_but_usable():
    code = (
        "import sys, sdpa.cli; sdpa.cli.main(); import numpy.testing;"
        "print(*sorted({'numpy.f2py.rules', 'highspy', 'matplotlib', 'tqdm'} & {*sys.modules}));"
        "numpy.testing.assert_equal(numpy.ma.array([1, 2], mask=[0, 1]).sum(), 1)"
    )
    result = run(sys.executable, "-c", code, "solve", "--json", "-", input=BASE)
    assert result.returncode == 0 and result.stdout.endswith("}\n\n")
