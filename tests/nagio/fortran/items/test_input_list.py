"""Implied DO loops, and values that would go nowhere."""

import io

import numpy as np
import pytest

from nagio import NagValueError, NagWarning
from nagio.fortran import elements, interleave, open_unit, read, read_internal, rewind, write

pytestmark = pytest.mark.usefixtures("either_editor")


@pytest.mark.parametrize("fmt", ["*", "(3I3)", None])
def test_triangles_and_scattered_elements(fmt):
    unit = open_unit(file=io.BytesIO(), form="formatted" if fmt else "unformatted")
    write(unit, fmt, range(1, 16))
    rewind(unit)
    a, x, row, plain = np.zeros((3, 3), "i4"), np.zeros(4, "i4"), np.zeros(2, "i4"), [0, 0, 0]
    triangle = (a[i, i:] for i in range(3))
    pairs = interleave(row, elements(x, [1, 3]))
    read(
        unit,
        fmt,
        triangle,
        elements(x, [2, 0]),
        elements(a, (2, 0)),
        pairs,
        elements(plain, np.s_[1:]),
    )
    assert a.tolist() == [[1, 2, 3], [0, 4, 5], [9, 0, 6]]
    assert (x.tolist(), row.tolist(), plain) == ([8, 11, 7, 13], [10, 12], [0, 14, 15])


def test_a_structured_array_goes_element_by_element():
    table = np.zeros(2, [("n", "i4"), ("x", "f8", 2)])
    read_internal("1 2 3 4 5 6", "*", table)
    assert table["n"].tolist() == [1, 4] and table["x"].tolist() == [[2, 3], [5, 6]]


@pytest.mark.parametrize(
    "statement",
    [
        lambda x, plain: read(7, "*", x[[2, 0]]),
        lambda x, plain: read(7, "*", x[x < 1][:2]),
        lambda x, plain: read(7, "*", plain[:2]),
        lambda x, plain: read(7, "*", int, lambda n: plain[:n]),
        lambda x, plain: read(7, "*", (x[k] for k in range(2))),
        lambda x, plain: read(7, "*", [x[[k]] for k in range(2)]),
        lambda x, plain: read(7, "*", interleave(x[:1], plain[:1])),
    ],
)
def test_a_read_into_a_copy_warns(tmp_path, statement):
    (tmp_path / "data").write_text("1 2 3\n" * 2)
    read(open_unit(7, tmp_path / "data"), "*", int)
    with pytest.warns(NagWarning, match="elements"):
        statement(np.zeros(3), [0.0] * 3)


def test_views_and_kept_copies_do_not_warn():
    x, rows = np.zeros(4), [[0], [0]]
    copy = x[[2, 0]]
    read_internal(
        "1 " * 9, "*", x[:2][::-1], copy, [x[2:]], rows[:1], (row for row in rows[1:]), [int]
    )
    assert x.all() and copy.all() and rows == [[1], [1]]


@pytest.mark.parametrize("index", [3, [0, 3], np.s_[:4], np.s_[5:6], np.s_[..., 1:9], np.s_[4::-1]])
def test_an_index_past_the_array_is_refused(index):
    for array in (np.zeros(3), [0.0] * 3):
        with pytest.raises(NagValueError) as caught:
            elements(array, index)
        assert isinstance(caught.value, IndexError)


def test_a_count_from_the_file_cannot_overrun():
    x = np.zeros(2)
    assert read_internal("2 5 6", "*", int, lambda n: elements(x, np.s_[:n])) == 2
    with pytest.raises(IndexError, match="size 2"):
        read_internal("3 7 8 9", "*", int, lambda n: elements(x, np.s_[:n]))
    assert x.tolist() == [5, 6]


@pytest.mark.parametrize("kind", [list, np.array])
def test_elements_never_counts_from_the_end(kind):
    x = kind([0, 0, 0])
    read_internal("5 6", "*", elements(x, np.s_[:-1]), elements(x, np.s_[1:-1:-1]))
    assert list(x) == [6, 5, 0]
    for index in -1, [0, -1], np.s_[-1:2]:
        with pytest.raises(IndexError):
            elements(x, index)
