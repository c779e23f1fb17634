"""A real f2py module, also in a real Jupyter kernel."""

import importlib
import os
import sys

import numpy as np
import pytest

from nagio.fortran import StopError, attach, open_unit
from nagio.fortran.libraries.extension import runtime
from tests.data import REPOSITORY
from tests.nagio.fortran.libraries.conftest import run_python


@pytest.fixture
def wrapped(f2py_folder, monkeypatch):
    monkeypatch.syspath_prepend(f2py_folder)
    module = importlib.import_module("wrapped")
    with attach(module):
        yield module


def test_routines_are_called_as_before(wrapped, capsys, any_disk):
    with open("deck", "w") as deck:
        deck.write("2 1.5 2\n")
    with attach(wrapped) as attached:
        attached.say(6, text="through nagio")
        assert attached.add_up(open_unit(10, "deck")) == 3.5
        assert "say" in dir(attached)
    wrapped.say(6, "through the module")
    assert capsys.readouterr().out == "through nagio\nthrough the module\n"


def test_a_stop_is_an_exception_and_frees_the_arguments(wrapped, report):
    values = np.zeros(3)
    before = sys.getrefcount(values)
    for way in (2, 9, 13, 15) * 5:
        with pytest.raises(StopError):
            wrapped.finish(10, way, values)
    assert report.getvalue().count("so far") == 20
    assert sys.getrefcount(values) == before or not runtime().GATE
    with pytest.raises(TypeError, match="missing required argument"):
        wrapped.finish(10)


def test_a_callback_finds_the_output_and_may_fail(wrapped, report):
    seen = []
    wrapped.between_lines(10, lambda: seen.append(report.getvalue()))
    with pytest.raises(ZeroDivisionError):
        wrapped.between_lines(10, lambda: 1 / 0)
    wrapped.say(10, "again")
    assert seen == ["before\n"]
    assert report.getvalue() == "before\nafter\nbefore\nagain\n"


def test_openmp_threads_print_though_f2py_holds_the_gil(f2py_folder):
    code = """
        import wrapped, nagio.fortran
        nagio.fortran.attach(wrapped)
        wrapped.in_parallel(6, 500, 0)
    """
    lines = run_python(code, f2py_folder).stdout.splitlines()
    assert sorted(lines) == sorted(f"{k} {-k}" for k in range(1, 501))


def test_a_notebook_shows_the_output_and_survives_a_stop(f2py_folder, tmp_path, monkeypatch):
    pytest.importorskip("ipykernel")
    from jupyter_client.manager import KernelManager

    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(REPOSITORY), str(f2py_folder)]))
    kernel = KernelManager(transport="ipc", ip=str(tmp_path / "kernel"))
    kernel.start_kernel()
    client = kernel.client()

    def cell(code):
        shown = []
        reply = client.execute_interactive(code, output_hook=shown.append, timeout=60)["content"]
        return "".join(each["content"].get("text", "") for each in shown), reply.get("ename")

    try:
        client.start_channels()
        client.wait_for_ready(60)
        cell("import wrapped, nagio.fortran; nagio.fortran.attach(wrapped)")
        assert cell("print(1); wrapped.say(6, 'two'); print(3)") == ("1\ntwo\n3\n", None)
        assert cell("wrapped.finish(6, 2, [0, 0, 0])") == ("so far\n", "StopError")
        assert cell("wrapped.interrupt_self(6)") == ("before\n", "KeyboardInterrupt")
        assert cell("wrapped.say(6, 'alive')") == ("alive\n", None)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
