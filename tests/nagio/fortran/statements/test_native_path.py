"""The usual statements run no Python but their own front function. This counts, and never times."""

import gzip
import io
import os
import sys

import numpy as np
import pytest

from nagio.fortran import Namelist, backspace, close_unit, open_unit, read, read_internal, write
from nagio.fortran import write_internal as write_text
from tests.benchmarks import statement_cases as cases
from tests.nagio.fortran.conftest import needs_editor

pytestmark = needs_editor

COUNT = 2000


def python_calls(job):
    calls = []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    try:
        job()
    finally:
        sys.setprofile(None)
    return len(calls)


def calls_of(case, verb, path):
    file = cases.STREAMS[case.stream](path) if case.stream else path
    open_unit(10, file, **case.opening(COUNT))
    calls = python_calls(cases.python_loop(case, verb, COUNT))
    close_unit(10)
    if case.stream:
        file.close()
    return calls


@pytest.mark.parametrize("case", cases.SMALL + cases.MIXED + cases.ON_FILE_OBJECTS, ids=str)
def test_small_statements(tmp_path, case):
    (path := tmp_path / "data").touch()
    # A file object's own buffer is passed by through one small function.
    each = 2 if case.stream and case.stream.endswith("file") else 1
    assert calls_of(case, "write", path) < (each + 0.2) * COUNT
    calls_of(case._replace(stream=None), "write", path)
    assert calls_of(case, "read", path) < 1.2 * COUNT


@pytest.mark.parametrize("case", cases.ARRAYS, ids=str)
def test_arrays(tmp_path, case):
    assert max(calls_of(case, verb, tmp_path / "data") for verb in ("write", "read")) < 0.2 * COUNT


def test_the_count_would_notice_a_statement_that_left_the_path(tmp_path, monkeypatch):
    monkeypatch.setattr("nagio.units.connections.loans.offer", lambda *_, **__: None)
    assert calls_of(cases.SMALL[0], "write", tmp_path / "data") > 10 * COUNT


def many(statement):
    return python_calls(lambda: [statement() for _ in range(COUNT)]) / COUNT - 1


def test_the_console(tmp_path, monkeypatch):
    with open(tmp_path / "log", "w") as log:
        monkeypatch.setattr(sys, "stdout", log)
        assert many(lambda: write("*", "*", "step", 1)) < 2.2
    outlet, inlet = os.pipe()
    os.write(inlet, b"1 2\n" * COUNT)
    os.close(inlet)
    with open(outlet) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert many(lambda: read("*", "*", int, int)) < 8  # the text layer is asked what it holds


def test_a_compressed_file_and_a_scratch_file(tmp_path):
    (tmp_path / "data.gz").write_bytes(gzip.compress(b"1\n" * COUNT))
    open_unit(10, tmp_path / "data.gz")
    assert many(lambda: read(10, "*", int)) < 1.3
    assert many(lambda: backspace(10)) < 1.3


def test_internal_files():
    assert many(lambda: read_internal("a 2.5", "*", str, float)) < 2.2
    assert many(lambda: write_text("(A,F4.1)", "a", 2.5)) < 2.2


@pytest.mark.parametrize(
    ("designator", "member"),
    [
        ("x({})", np.zeros(COUNT)),
        ("x({})", [0.0] * COUNT),
        ("x({})%w", np.zeros(COUNT, [("w", "f8")])),
        ("x({})%w", [{"w": 0.0} for _ in range(COUNT)]),
    ],
    ids=["array", "list", "structured array", "list of dicts"],
)
def test_the_assignments_of_a_namelist(designator, member):
    lines = "".join(f"{designator.format(k + 1)} = {k}\n" for k in range(COUNT))
    open_unit(10, io.StringIO(f"&g\n{lines}/\n"))
    group = Namelist("g", x=member)
    assert python_calls(lambda: read(10, group)) < 0.2 * COUNT
    assert (member[-1]["w"] if "%" in designator else member[-1]) == COUNT - 1
    assert python_calls(lambda: write(10, group)) < 0.2 * COUNT
