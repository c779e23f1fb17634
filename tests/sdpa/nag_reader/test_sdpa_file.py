"""sdp_read_sdpa's calling convention, on fake files."""

import io
import pickle
import warnings

import numpy as np
import pytest

import nagio
import sdpa
from tests import data

TEXT = (data.CASES / "two_variables.dat-s").read_text()


@pytest.fixture
def manager(fs):
    """It has the example on unit 42, and keeps the advisory output."""
    fs.create_file("example.dat-s", contents=TEXT)
    with nagio.FileObjManager() as manager:
        manager.open("example.dat-s", unit=42)
        manager.register_to_advunit(io.StringIO())
        yield manager


def advice(manager):
    return manager.fileobj_from_unit(manager.advunit).getvalue().splitlines()


def test_documented_arrays(manager):
    result = sdpa.sdp_read_sdpa(42, np.int32(2), 3, 10, io_manager=manager)
    assert result[:3] == (2, 3, 10)
    assert [array.tolist() for array in result[3:]] == [
        [10, 20],
        [4, 2, 4],
        [1, 2, 3, 4, 1, 2, 2, 3, 3, 4],
        [1, 2, 3, 4, 1, 2, 2, 3, 4, 4],
        [1, 1.5, 3, 4, 1, 1, 1, 5, 2, 6],
        [1, 1, 2],
    ]
    assert "".join(array.dtype.kind for array in result[3:]) == "fiiifi"
    assert all(array.flags.writeable and array.itemsize == 8 for array in result[3:])
    assert pickle.loads(pickle.dumps(result)).nnza.tolist() == [4, 2, 4]
    assert advice(manager) == []


def test_shapes_follow_the_maxima(manager):
    result = sdpa.sdp_read_sdpa(42, 3, 5, 11, io_manager=manager)
    assert list(map(len, result[3:])) == [3, 4, 11, 11, 11, 5]
    assert result.blksizea.tolist() == [1, 1, 2, 0, 0] and result.a[-2:].tolist() == [6, 0]


@pytest.mark.parametrize("maxima", [(0, 0, 0), (1, 3, 10), (2, 2, 10), (2, 3, 9)])
def test_a_maximum_is_too_small(manager, maxima):
    with pytest.warns(nagio.NagAlgorithmicWarning, match="too small") as caught:
        result = sdpa.sdp_read_sdpa(42, *maxima, io_manager=manager)
    assert result[:3] == (2, 3, 10) and not any(array.any() for array in result[3:])
    assert (len(result.nnza), len(result.blksizea), len(result.a)) == (maxima[0] + 1, *maxima[1:])
    assert (caught[0].message.errno, caught[0].filename) == (1, __file__)
    assert f"sdpa.opt.sdp_read_sdpa: ** maxnnz must be at least 10, and is {maxima[2]}." in advice(
        manager
    )


def test_size_query_then_rewind(manager):
    with warnings.catch_warnings(), pytest.raises(nagio.NagAlgorithmicWarning) as caught:
        warnings.simplefilter("error")
        sdpa.sdp_read_sdpa(42, 0, 0, 0, io_manager=manager)
    sizes = caught.value.return_data[:3]
    with pytest.raises(nagio.NagValueError, match="empty") as again:
        sdpa.sdp_read_sdpa(42, *sizes, io_manager=manager)
    assert again.value.errno == 19
    manager.rewind(42)
    assert sdpa.sdp_read_sdpa(42, *sizes, io_manager=manager).cvec.tolist() == [10, 20]


def test_size_query_neither_seeks_repeats_nor_expands_blocks(manager):
    unit = manager.register(io.StringIO("1\n1\n-2000000000\n1\n0 1 1 1 1\n0 1 1 1 1\n"))
    with pytest.warns(nagio.NagAlgorithmicWarning):
        assert sdpa.sdp_read_sdpa(unit, 0, 0, 0, io_manager=manager)[:3] == (1, 2 * 10**9, 2)


@pytest.mark.parametrize("place", range(4))
def test_negative_and_mistyped_arguments(manager, place):
    name = ("infile", "maxnvar", "maxnblk", "maxnnz")[place]
    arguments = [42, 2, 3, 10]
    arguments[place] = -1
    with pytest.raises(
        nagio.NagValueError, match=f"(?s)On entry, {name} = -1.*Constraint:"
    ) as caught:
        sdpa.sdp_read_sdpa(*arguments, io_manager=manager)
    assert caught.value.errno == 21
    arguments[place] = 2.0
    with pytest.raises(nagio.NagTypeError, match=f"argument {name}"):
        sdpa.sdp_read_sdpa(*arguments, io_manager=manager)


def test_absurd_maxima(manager):
    with pytest.raises(nagio.NagMemoryError):
        sdpa.sdp_read_sdpa(42, 2, 3, 10**30, io_manager=manager)


def test_units_that_fail_their_checks(manager):
    closed, other = io.StringIO(), nagio.FileObjManager()
    units = {
        "not connected": 77,
        "another manager": other.register(io.StringIO()),
        "write-only": manager.open("out", "w"),
        "closed": manager.register(closed),
    }
    closed.close()
    for cause, unit in units.items():
        with pytest.raises(nagio.NagValueError, match=cause) as caught:
            sdpa.sdp_read_sdpa(unit, 2, 3, 10, io_manager=manager)
        assert caught.value.errno == 20


def test_listing(manager):
    manager.locus_in_output = False
    sdpa.sdp_read_sdpa(42, 2, 3, 10, filelst=1, io_manager=manager)
    _, *lines, totals = advice(manager)
    assert [line.split(":")[0] for line in lines] == [f"line {k}" for k in range(1, 16)]
    assert lines[1] == "line 2: number of variables, 2"
    assert lines[13] == "line 14: A_2, block 2, row 1, column 2: 2.0"
    assert totals == "Totals: nvar = 2, nblk = 3, nnz = 10"


def test_listing_stops_at_the_fault_which_the_error_unit_gets(manager):
    manager.register_to_errunit(errors := io.StringIO())
    unit = manager.register(io.StringIO(TEXT.replace("1.5", "x")))
    with pytest.raises(nagio.NagValueError) as caught:
        sdpa.sdp_read_sdpa(unit, 2, 3, 10, filelst=1, io_manager=manager)
    assert advice(manager)[-1].startswith("sdpa.opt.sdp_read_sdpa: line 7: error 3")
    assert errors.getvalue() == caught.value.msg + "\n"


def test_plain_read_prints_nothing_and_leaves_no_unit(fs, capsys):
    fs.create_file("a.dat-s", contents=TEXT + "*RANK1\n")
    before = repr(nagio.default_manager)
    with pytest.warns(sdpa.FormatWarning):
        sdpa.read("a.dat-s")
    with pytest.raises(FileNotFoundError, match=r"b\.dat-s"):
        sdpa.read("b.dat-s")
    assert capsys.readouterr().out == "" and repr(nagio.default_manager) == before
