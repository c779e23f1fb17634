import pickle
import warnings

import pytest

import nagio
from nagio.errors import MissingFileError
from nagio.units.messages.reporter import Reporter

ERRORS = {
    nagio.NagValueError: ValueError,
    nagio.NagTypeError: TypeError,
    nagio.NagShapeError: ValueError,
    nagio.NagMemoryError: MemoryError,
    nagio.UnitError: nagio.NagValueError,
    MissingFileError: FileNotFoundError,
}
WARNINGS = [
    nagio.NagAlgorithmicWarning,
    nagio.NagAlgorithmicMajorWarning,
    nagio.NagCallbackTerminateWarning,
    nagio.NagDeprecatedWarning,
]


@pytest.mark.parametrize(("kind", "base"), ERRORS.items())
def test_an_error_is_also_the_matching_builtin(kind, base):
    assert issubclass(kind, nagio.NagException) and issubclass(kind, base)


@pytest.mark.parametrize("kind", WARNINGS)
def test_warnings_are_a_tree_of_their_own(kind):
    assert issubclass(kind, nagio.NagWarning) and issubclass(kind, Warning)
    assert not issubclass(kind, nagio.NagException)


@pytest.mark.parametrize("kind", [nagio.NagValueError, MissingFileError, *WARNINGS])
def test_the_text_is_a_heading_and_starred_lines(kind):
    report = kind("One.\nTwo.", errno=3, function="a.b")
    assert str(report) == report.msg == "(nagio function a.b, code 3)\n** One.\n** Two."


@pytest.mark.parametrize("kind", [nagio.NagTypeError, nagio.NagShapeError])
def test_a_type_or_shape_error_is_one_line(kind):
    error = kind("is wrong.", argument="x", function="a.b")
    assert str(error) == error.msg == "(nagio function a.b, argument x) is wrong."
    assert pickle.loads(pickle.dumps(error)).msg == error.msg


@pytest.mark.parametrize("kind", [*ERRORS, *WARNINGS])
def test_everything_pickles(kind):
    report = kind("Text.", function="a.b")
    report.errno, report.return_data = 4, (1, 2)
    copy = pickle.loads(pickle.dumps(report))
    assert (type(copy), copy.errno, copy.return_data, copy.msg) == (kind, 4, (1, 2), report.msg)


def test_a_filter_turns_a_warning_into_an_exception_that_holds_the_result():
    with warnings.catch_warnings():
        warnings.simplefilter("error", nagio.NagAlgorithmicWarning)
        with pytest.raises(nagio.NagAlgorithmicWarning) as caught:
            Reporter("a.b").warn(nagio.NagAlgorithmicWarning("Odd.", errno=1, return_data=(7,)))
    assert (caught.value.errno, caught.value.return_data) == (1, (7,))


def test_a_warning_points_at_the_caller():
    with pytest.warns(nagio.NagWarning) as caught:
        Reporter("a.b").warn(nagio.NagWarning("Odd."))
    assert caught[0].filename == __file__
