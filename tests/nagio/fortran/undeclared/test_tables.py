import gzip
import io
import pickle
import random
from pathlib import Path

import numpy as np
import pytest

from nagio import NagAlgorithmicWarning, NagMemoryError, NagShapeError, NagTypeError, NagValueError
from nagio.fortran import BadDataError, open_unit, read, read_internal, read_table
from nagio.fortran.undeclared import text
from tests.data import SAMPLES
from tests.nagio import streams
from tests.nagio.fortran import gfortran

pytestmark = pytest.mark.usefixtures("either_editor")


def rows(content, fmt, **keywords):
    return read_table(io.StringIO(content), fmt, **keywords).tolist()


def test_rows_of_unknown_count():
    table = read_table(SAMPLES / "table_rows.txt", "(A4,I3,F6.2,E11.4)")
    assert isinstance(table, np.ma.MaskedArray)
    assert table.dtype == np.dtype("U4, i8, f8, f8")
    due = [("AB C", 100, -12.25, 0.15e-119), ("D", 7, 999.5, -0.2e102), ("EFGH", -10, 0.5, 3)]
    assert table.tolist() == pickle.loads(pickle.dumps(table)).tolist() == due


def test_stars_are_masked_with_one_warning_though_read_refuses_them():
    with pytest.warns(NagAlgorithmicWarning, match="1 field .* line 2, at column 4") as caught:
        table = read_table(SAMPLES / "stars.txt", "(I3,2F7.2)", names=["n", "x", "y"])
    assert (len(caught), table["x"].tolist(), table["y"].count()) == (1, [1.5, None, 4], 3)
    with pytest.raises(BadDataError):
        read(open_unit(10, SAMPLES / "stars.txt", action="read"), "(/I3,2F7.2)", int, float, float)


def test_pandas_takes_the_result():
    pandas = pytest.importorskip("pandas")
    table = read_table(io.StringIO("a  1 2.5\nb\n"), "(A1,I3,F4.1)", names=["s", "n", "x"])
    due = pandas.DataFrame({"s": ["a", "b"], "n": [1, np.nan], "x": [2.5, np.nan]})
    pandas.testing.assert_frame_equal(pandas.DataFrame(table), due)
    pandas.testing.assert_frame_equal(pandas.DataFrame(table[:1], columns=["x"]), due[:1][["x"]])
    assert not isinstance(table, dict)


@pytest.mark.parametrize(
    ("content", "fmt", "due"),
    [
        ("", "(I2,A)", []),
        (
            " 1 0\n   2\n3\n\n 4\n \n\n",
            "(2I2)",
            [(1, 0), (None, 2), (3, None), (None, None), (4, None)],
        ),
        (" T\n  \n.f", "(L2)", [(True,), (None,), (False,)]),
        ("1 one \n2 and two\n3\n", "(I1,1X,A)", [(1, "one"), (2, "and two"), (3, "")]),
        ("1\n 2\n3\n 4\n5\n", "(I1/I2)", [(1, 2), (3, 4), (5, None)]),
        ("12345\n", "(T4,I2,TL5,F3.1)", [(45, 12.3)]),
        (" 10 10\n" * 2, "(F3.0,1P,F3.0)", [(10, 1)] * 2),
        ("   112\n3 \n", "(BZ,2I4)", [(1, 12), (30, None)]),
        ("1 2 \n", "(I2,BZ,I2)", [(1, 20)]),
        ("x=ff 1,5\n", "('x=',Z2,DC,F4.1)", [(255, 1.5)]),
        (
            "a,b1,2.5\nc,d  3 4.5\nefg,,\n",
            "(A3,I3,F4.1)",
            [("a,b", 1, 2.5), ("c,d", 3, 4.5), ("efg", None, None)],
        ),
        ("é€ 1\nab 2\n", "(A2,I2)", [("é€", 1), ("ab", 2)]),
        ("1 2 3 4\n5 6 7 8\n", "(I1,3(1X,I1))", [(1, 2, 3, 4), (5, 6, 7, 8)]),
    ],
)
def test_rows(content, fmt, due):
    assert rows(content, fmt) == due


@pytest.mark.parametrize("piece", [1, 2, 7, 1000])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_people_save_it(piece, end, encoding, monkeypatch):
    monkeypatch.setattr(text, "_PIECE", piece)
    content = "title\né 1\n2.5\n\n \nb 3\n4.5\n\n\x1a".replace("\n", end)
    table = read_table(io.BytesIO(content.encode(encoding)), "(A1,I2/F3.1)", skip=1)
    assert table.tolist() == [("é", 1, 2.5), ("", None, None), ("b", 3, 4.5)]


@pytest.mark.parametrize("kind", streams.ALL)
def test_a_unit_is_read_from_where_it_stands(kind, connect):
    unit = connect(streams.ALL[kind](b"2\n 1 2\n 3 4\n"))
    assert read(unit, "*", int) == 2
    assert read_table(unit, "(2I2)").tolist() == [(1, 2), (3, 4)]


def test_a_compressed_path(any_disk):
    Path("t.gz").write_bytes(gzip.compress(b" 1 2\n"))
    assert read_table("t.gz", "(2I2)").tolist() == [(1, 2)]


def test_a_fault_names_its_line_column_and_field(monkeypatch):
    monkeypatch.setattr(text, "_PIECE", 16)
    with pytest.raises(BadDataError, match=r"(?s)line 32 .* column 3, in the field 'x'.*\\x1b"):
        rows("n x\n" + " 1 2\n" * 30 + " 1\x1b2\n", "(2I2)", names=["n", "x"], skip=1)


@pytest.mark.parametrize(
    ("fmt", "keywords", "error"),
    [
        ("*", {}, NagValueError),
        ("(*(I3))", {}, NagValueError),
        ("(I0)", {}, NagValueError),
        ("(3X)", {}, NagValueError),
        ("(999999999I3)", {}, NagValueError),
        ("(99999A999999)", {}, (NagValueError, NagMemoryError)),
        (None, {}, NagTypeError),
        ("(2I2)", {"names": ["a"]}, NagShapeError),
        ("(2I2)", {"names": ["a", "a"]}, NagValueError),
        ("(2I2)", {"names": "ab"}, NagTypeError),
        ("(2I2)", {"skip": -1}, NagValueError),
    ],
)
def test_faulty_arguments(fmt, keywords, error):
    with pytest.raises(error):
        rows(" 1 2\n", fmt, **keywords)


def test_random_rows_agree_with_read():
    generator = random.Random(3)
    fields = (
        ["  1", " -2", "3  ", "+ 4", "1,2", " 07"],
        [" 1.5", "25  ", "1e-2", "-.5 ", "1+2 ", "2.,3"],
    )
    lines = ["".join(generator.choice(fields[k]) for k in (0, 1, 1)) + "abc" for _ in range(300)]
    due = []
    for line in lines[:]:
        try:
            due.append(read_internal(line, "(I3,2F4.1)", int, float, float))
        except BadDataError:
            lines.remove(line)
    assert len(due) > 150
    assert rows("\n".join(lines), "(I3,2F4.1)") == due


def test_what_gfortran_wrote(tmp_path):
    fmt = "(A3,'|',I4,2F7.2,1P,E11.3,L2)"
    source = f"""do i = 1, 200
        print "{fmt}", 'ab', i**2 - 100, i * 0.25d0, -7.5d0 * i, 10d0**(i - 80), mod(i, 2) == 0
    end do
    end"""
    with pytest.warns(NagAlgorithmicWarning, match="167 fields"):
        found = rows(gfortran.run(source, tmp_path), fmt)
    assert found == [
        (
            " ab",
            i * i - 100 if i <= 100 else None,
            i / 4,
            -7.5 * i if i < 134 else None,
            float(f"1e{i - 80}"),
            i % 2 == 0,
        )
        for i in range(1, 201)
    ]
