"""The tests that docs/testing.md shows pass, and the first fails on a faulty port."""

import re
import shutil

import pytest

from tests.data import EXAMPLES
from tests.nagio.fortran import gfortran
from tests.nagio.fortran.libraries.conftest import require_runtime
from tests.nagio.subprocesses import pytest_on

PLUGINS = "nagio.testing.plugin", "pyfakefs.pytest_plugin"


def block_with(words):
    page = (EXAMPLES.parent / "testing.md").read_text(encoding="utf-8")
    (source,) = (code for code in re.findall(r"(?s)```python\n(.*?)```", page) if words in code)
    return source


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLES, tmp_path / "examples")


def test_the_original_beside_its_port(folder):
    gfortran.require_compiler()
    source, port = block_with("run_program("), folder / "fit.py"
    assert "1 passed" in pytest_on(source, folder, *PLUGINS)
    port.write_text(port.read_text().replace("y - offset", "y  + offset"))
    with pytest.raises(AssertionError, match=r"Line 3, column \d+: actual has"):
        pytest_on(source, folder, *PLUGINS)


def test_the_fixtures(folder):
    assert "3 passed" in pytest_on(block_with("nagio_failing_unit("), folder, *PLUGINS)


def test_the_workflow(folder):
    require_runtime()
    source = "\n".join(map(block_with, ["def test_one_deck", "def test_each_deck", "def prove"]))
    assert "4 passed" in pytest_on(source, folder, *PLUGINS)
