"""miqp_mps_read: NAG's layout, its size query, its warnings and its listing."""

import io
import pickle
import re

import numpy as np
import pytest

import nagio
import sdpa
from nagio.errors import (
    NagAlgorithmicWarning,
    NagMemoryError,
    NagShapeError,
    NagTypeError,
    NagValueError,
)
from tests.sdpa.formats.mps.support import BASE, LINEAR, edited, with_end, with_line

BLANKS = [" " * 8] * 5
SIZES = 3, 4, 7, 2, 3, 1


def call(text, *maxima, pnames=BLANKS, listing=None):
    manager = nagio.FileObjManager()
    manager.advunit = manager.unit_from_fileobj(listing or io.StringIO())
    unit = manager.unit_from_fileobj(io.StringIO(text))
    return sdpa.miqp_mps_read(unit, *maxima, pnames, bool(listing), manager)


def plain(data):
    return {name: np.asarray(value).tolist() for name, value in data._asdict().items()}


def test_the_layout_puts_the_quadratic_variables_first():
    data = call(BASE, *SIZES)
    assert plain(data) == {
        **dict(zip(("n", "m", "nnz", "ncolh", "nnzh", "lintvar"), SIZES, strict=True)),
        "iobj": 1,
        "a": [-2, -1, 3, 4, 1.5, 1, 2],
        "irowa": [1, 4, 2, 4, 1, 2, 3],
        "iccola": [1, 3, 5, 8],
        "bl": [-1, -1e20, 0, -1e20, 7.5, 1, 7],
        "bu": [6, 1e20, 4, 1e20, 10, 1e20, 7],
        "pnames": [f"{name:8}" for name in ("SMALL", "COST", "RHS", "RNG", "BND")],
        "nname": 7,
        "crname": [f"{name:8}" for name in ("Y", "Z", "X", "COST", "LIM", "NEED", "MIX")],
        "h": [2, 0.5, 1],
        "irowh": [1, 2, 2],
        "iccolh": [1, 3, 4],
        "minmax": -1,
        "intvar": [1],
    }
    assert plain(pickle.loads(pickle.dumps(data))) == plain(data)


def test_spare_room_is_filled():
    exact, roomy = plain(call(BASE, *SIZES)), plain(call(BASE, *(size + 2 for size in SIZES)))
    for name, value in exact.items():
        if isinstance(value, list) and name != "pnames":
            spare = 4 if name in ("bl", "bu", "crname") else 2
            value += [" " * 8 if name == "crname" else 0] * spare
        assert roomy[name] == value


@pytest.mark.parametrize(("place", "value"), [(0, 0), (1, 0), (2, -1), (3, -1), (4, -1)])
def test_the_size_query(place, value):
    data = call(re.sub(" +", " ", BASE), *SIZES[:place], value, *SIZES[place + 1 :])
    assert data[:6] == SIZES and len(data.a) == data.nname == 0


def test_the_answer_to_a_query_is_never_a_query():
    text = "ROWS\n E  R\nCOLUMNS\n    X         R         0\nENDATA"
    data = call(text, *call(text, 0, 0, 0, 0, 0, 0)[:6])
    assert (data.nnz, data.nname, data.iobj, data.minmax) == (0, 2, 0, 0)
    assert data.iccola.tolist() == [1, 1] and data.iccolh.tolist() == [1]


@pytest.mark.parametrize("place", range(6))
def test_a_maximum_that_is_too_small(place):
    room = [size - (k == place) for k, size in enumerate(SIZES)]
    with pytest.warns(NagAlgorithmicWarning, match="must be at least") as caught:
        data = call(BASE, *room)
    assert [warning.message.errno for warning in caught] == [2]
    assert data[:6] == SIZES and len(data.a) == room[2] and not data.a.any() and data.nname == 0


def test_integers_may_be_taken_as_continuous():
    data = call(BASE, *SIZES[:5], -1)
    assert data.lintvar == -1 and len(data.intvar) == 0 and data.bu[0] == 6


def test_free_format_is_read_with_a_warning():
    with pytest.warns(NagAlgorithmicWarning, match="line 8") as caught:
        data = call(BASE.replace(" X ", " a_long_name "), *SIZES)
    assert caught[0].message.errno == 1 and caught[0].message.return_data is data
    assert data.crname[2] == "a_long_name"
    assert plain(data) | {"crname": 0} == plain(call(BASE, *SIZES)) | {"crname": 0}


def test_what_the_routine_documents_gets_no_warning():
    text = with_end("QUADOBJ\n    X         Y         1\n    Y         X         2")
    text = edited("RANGES", "    RHS       COST      9\n    B         MIX       8\nRANGES", text)
    data = call(edited("ROWS", "OBJSENSE\n    MAX\nROWS", text), *SIZES)
    assert (data.h[0], data.irowh[0], data.minmax) == (3, 2, 1)
    assert (data.bl[3], data.bu[3], data.bl[6]) == (-1e20, 1e20, 7)
    for pnames in ["", "", "B", "", ""], np.array([b"any", b"", b"B   ", b"", b""]):
        data = call(text, *SIZES, pnames=pnames)
        assert data.bl[6] == 8 and data.pnames[2] == "B       "


def test_a_second_set_in_a_free_file_gets_a_warning():
    with pytest.warns(nagio.NagWarning) as caught:
        call(with_line(16, " B MIX 7"), *SIZES)
    assert ["second RHS" in str(warning.message) for warning in caught] == [True, False]


def test_a_guess_gets_a_warning():
    with pytest.warns(sdpa.FormatWarning, match="line 20.*negative upper"):
        assert call(with_line(20, " UP BND       X         -4", LINEAR), *SIZES).bl[0] == -1e20


def test_the_listing():
    listing = io.StringIO()
    call(BASE, *SIZES, listing=listing)
    lines = [
        line.removeprefix("sdpa.opt.miqp_mps_read: ") for line in listing.getvalue().splitlines()
    ]
    assert lines[1:6] == [
        "line 1: NAME",
        "line 2: ROWS",
        "  4 rows",
        "line 7: COLUMNS",
        "  3 columns",
    ]
    assert "  3 values from the set 'RHS'" in lines
    assert lines[-1] == "Totals: n = 3, m = 4, nnz = 7, nnzh = 3, lintvar = 1"
    with pytest.raises(sdpa.FormatError):
        call(with_line(5, " G  LIM"), *SIZES, listing=listing)
    assert listing.getvalue().endswith("line 5: error 25: There is a row 'LIM' already.\n")


def test_cones_are_refused():
    with pytest.raises(sdpa.FormatError, match="handle_read_file") as caught:
        call(with_end("CSECTION K 0 QUAD\n X\n Y"), *SIZES)
    assert (caught.value.errno, caught.value.function) == (10, "sdpa.opt.miqp_mps_read")


@pytest.mark.parametrize("unit", [-1, 77])
def test_a_bad_unit(unit):
    with pytest.raises(NagValueError, match=str(unit)) as caught:
        sdpa.miqp_mps_read(unit, *SIZES, BLANKS, io_manager=nagio.FileObjManager())
    assert caught.value.errno == 36


@pytest.mark.parametrize(
    ("maxn", "pnames", "error"),
    [
        (3.0, BLANKS, NagTypeError),
        (10**15, BLANKS, NagMemoryError),
        (3, "     ", NagTypeError),
        (3, None, NagTypeError),
        (3, [0] * 5, NagTypeError),
        (3, BLANKS[:4], NagShapeError),
        (3, BLANKS * 2, NagShapeError),
    ],
)
def test_bad_arguments(maxn, pnames, error):
    with pytest.raises(error):
        call(BASE, maxn, *SIZES[1:], pnames=pnames)
