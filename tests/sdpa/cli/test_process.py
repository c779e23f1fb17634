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
