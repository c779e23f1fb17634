"""run_script, against what Python itself does with the same script."""

import signal

import pytest

import nagio
from sdpa.compat import run_script
from tests.sdpa.compat.support import python

RUNNER = "import sys, sdpa.compat; sys.exit(sdpa.compat.run_script(sys.argv[1], sys.argv[2:]))"

SCRIPTS = {
    "surroundings": """
import atexit, pickle, sys
import neighbour
class Thing: pass
print(sys.argv, sys.path, __name__, __file__, __spec__, __package__, __doc__, "__cached__" in dir())
print(type(__loader__), __builtins__, sys.modules["__main__"].Thing is Thing)
atexit.register(lambda: print(pickle.dumps(Thing()), sys.argv))
""",
    "status": "raise SystemExit(3)",
    "no status": "import sys; print('bye'); sys.exit()",
    "message": "raise SystemExit('It went wrong.')",
    "traceback": """
def divide():
    return 1 / 0
try:
    divide()
except ZeroDivisionError as error:
    raise KeyError("no") from error
""",
    "hook": "import sys; sys.excepthook = lambda *what: print(what[1], sys.exc_info()); 1 / 0",
    "syntax": "print('unreached')\nif True print(1)\n",
    "warning": "import warnings; warnings.warn('old', DeprecationWarning)",
    "encoding": "# coding: latin-1\r\nprint(ascii('é'))\r\n",
}


def run_both(folder, source, *arguments):
    (folder / "scripts").mkdir()
    (folder / "scripts" / "neighbour.py").touch()
    (folder / "scripts" / "script.py").write_bytes(source.encode("latin-1"))
    arguments = ("scripts/script.py", *arguments)
    return python("-c", RUNNER, *arguments, cwd=folder), python(*arguments, cwd=folder)


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_runs_as_under_python(tmp_path, name):
    ours, pythons = run_both(tmp_path, SCRIPTS[name], "--help", "two words")
    assert ours == pythons
    assert any(ours)


def test_an_interrupt_gives_the_status_that_a_shell_would_show(tmp_path):
    ours, pythons = run_both(tmp_path, "raise KeyboardInterrupt")
    assert ours == (128 + signal.SIGINT, *pythons[1:])


def test_a_script_gets_the_drop_in_even_beside_a_real_package(tmp_path):
    (tmp_path / "naginterfaces.py").touch()
    (tmp_path / "script.py").write_text(
        "from naginterfaces.library import opt\nopt.handle_init(-1)"
    )
    status, _, errors = python("-c", RUNNER, "script.py", cwd=tmp_path, path=tmp_path)
    assert status == 1
    assert "sdpa.opt.handle_init, code 6" in errors


@pytest.mark.parametrize("name", ["missing.py", "."])
def test_a_script_that_cannot_be_read(tmp_path, name):
    with pytest.raises(nagio.UnitError, match="Cannot open"):
        run_script(tmp_path / name, [])
