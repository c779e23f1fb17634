import pytest

import nagio
from nagio.fortran.x04.ifail import Call
from nagio.testing import FailingStream, capture_output

FAILURE = (
    " ** First.\n ** Second.\n ** ABNORMAL EXIT from NAG Library routine e04rdf: IFAIL =    17\n"
)
SOFT = " ** NAG soft failure - control returned\n"
HARD = " ** NAG hard failure - execution terminated\n"


def routine(outcome, ifail):
    with Call("package.e04rdf", ifail) as call:
        if not isinstance(outcome, nagio.NagWarning):
            raise outcome
        call.warn(outcome)
    return call.ifail


@pytest.fixture
def output():
    with capture_output() as output:
        yield output


@pytest.fixture(params=[nagio.NagValueError, nagio.NagAlgorithmicWarning])
def failure(request):
    return request.param("First.\nSecond.", errno=17, return_data="result")


@pytest.mark.parametrize(("ifail", "printed"), [(1, ""), (-1, FAILURE + SOFT)])
def test_a_soft_failure_returns_the_errno(output, failure, ifail, printed):
    assert routine(failure, ifail) == 17
    assert (output.errors, output.advisory) == (printed, "")


def test_a_hard_failure_prints_and_raises(output, failure):
    with pytest.raises(nagio.NagValueError) as caught:
        routine(failure, 0)
    assert (caught.value.errno, caught.value.return_data) == (17, "result")
    assert caught.value.function == "package.e04rdf"
    assert (output.errors, output.advisory) == (FAILURE + HARD, "")


@pytest.mark.parametrize(("ifail", "printed"), [(1, ""), (-1, " ** Odd.\n"), (0, " ** Odd.\n")])
def test_a_warning_without_an_errno_is_only_advice(output, ifail, printed):
    assert routine(nagio.NagWarning("Odd."), ifail) == 0
    assert (output.errors, output.advisory) == ("", printed)


def test_the_error_unit_starts_on_standard_error_and_can_be_silenced(manager, capsys, failure):
    routine(failure, -1)
    manager.errunit = -1
    routine(failure, -1)
    assert capsys.readouterr() == ("", FAILURE + SOFT)


def test_a_broken_error_unit_does_not_hide_the_outcome(manager, failure):
    manager.register_to_errunit(FailingStream())
    assert routine(failure, -1) == 17


@pytest.mark.parametrize("error", [MemoryError(), nagio.NagMemoryError("Too big.")])
def test_a_lack_of_memory(output, error):
    assert routine(error, -1) == -999
    assert "IFAIL =  -999\n" in output.errors
    with pytest.raises(nagio.NagMemoryError):
        routine(error, 0)


@pytest.mark.parametrize("error", [nagio.NagTypeError("No."), KeyboardInterrupt(), KeyError()])
def test_other_exceptions_pass_through(error):
    with pytest.raises(type(error)):
        routine(error, 1)


def test_ifail_that_was_not_reset_is_refused():
    with pytest.raises(nagio.NagValueError, match="set it before each call"):
        routine(nagio.NagWarning(), 17)
