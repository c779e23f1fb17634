import pytest

from tests.nagio.subprocesses import pytest_on, python

LOADED_BY = """
import sys
{}
before = set(sys.modules)
import {}
print(*{{name.partition(".")[0] for name in set(sys.modules) - before}} - sys.stdlib_module_names)
"""

TWO_TESTS = """
import pytest

@pytest.mark.parametrize("number", [1, 2])
def test_importing_under_a_fake_file_system(fs, number):
    {first}
    from nagio import fortran
    import numpy

    fortran.write(fortran.open_unit(status="scratch"), "(I2)", 1)
    fs.create_file("/only/fake", contents=f"{{number}} 5")
    a = numpy.zeros(2)
    fortran.read(fortran.open_unit(file="/only/fake", status="old"), "(F1.0,F2.0)", a)
    assert a.tolist() == [number, 5]
"""


@pytest.mark.parametrize(
    ("first", "module"),
    [("", "nagio"), ("", "nagio.testing"), ("import pytest", "nagio.testing.plugin")],
)
def test_only_the_standard_library_is_loaded(first, module):
    assert python("-c", LOADED_BY.format(first, module)).split() == ["nagio"]


@pytest.mark.parametrize(
    ("first", "plugins"), [("", []), ("import numpy", []), ("", ["nagio.testing.plugin"])]
)
def test_late_imports_survive_fake_file_tests_in_a_row(tmp_path, first, plugins):
    source = TWO_TESTS.format(first=first)
    assert "2 passed" in pytest_on(source, tmp_path, "pyfakefs.pytest_plugin", *plugins)
