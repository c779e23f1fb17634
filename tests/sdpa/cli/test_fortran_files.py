"""`info` and `convert` on unformatted files and namelists."""

import gzip
import json
import struct
from pathlib import Path

import numpy as np
import pytest

from tests.data import SAMPLES
from tests.nagio.fortran.undeclared.binary_files import framed
from tests.systems import not_on_windows


def test_a_file_of_which_nothing_is_known(nagio):
    status, out, _ = nagio("info", SAMPLES / "unknown_layout.unf")
    assert status == 0
    assert "little-endian, 4-byte markers" in out
    assert "a guess at the content" in out
    for row in ("12  character(12): 'tide gauge'", "8  2 integer(4): 2, 3", "24  6 real(4): 0.25"):
        assert row in out
    exec(out.partition("This Python reads it:")[2], names := {})
    assert names["record_3"].tolist() == [0.25, 0.5, 0.75, 1, 1.25, 1.5]


def test_runs_and_cycles_are_folded(nagio):
    step = [struct.pack(">id", 7, 0.1), *[np.linspace(1, 2, 30).astype(">f4").tobytes()] * 3]
    Path("a").write_bytes(framed([b"one name", struct.pack(">d", 0.1), *step * 5000], ">q"))
    rows = [" ".join(row.split()) for row in nagio("info", "a").out.split("\n")[5:10]]
    assert rows == [
        "1 8 character(8): 'one name'",
        "2 8 1 real(8): 0.1",
        "3 12 1 integer(4): 7; 1 real(8): 0.1",
        "4 to 6 120 30 real(4): 1, 1.03448, 1.06897, ...",
        "7 to 20002 the same as 3 to 6, 4999 times more",
    ]


def test_a_damaged_file_is_described_up_to_the_damage(nagio):
    Path("a").write_bytes(framed([b"abcd"] * 100)[:-2])
    status, out, err = nagio("info", "a")
    assert (status, "1 to 99" in out, "record 100" in err) == (1, True, True)
    exec(nagio("info", "a", "--python").out, {})
    assert nagio("convert", "a", "b").status == 1
    assert not Path("b").exists()


def test_a_file_with_no_markers(nagio):
    status, _, err = nagio("info", SAMPLES / "vax.bin")
    assert (status, err.count("-byte markers"), 'access="stream"' in err) == (1, 4, True)


def test_standard_input_and_compressed_files(nagio):
    data = (SAMPLES / "unknown_length.unf").read_bytes()
    Path("a.gz").write_bytes(gzip.compress(data))
    facts = json.loads(nagio("info", "--json", "a.gz", "-", stdin=data).out)
    assert [one["records"] for one in facts] == [3, 3]
    assert "sys.stdin.buffer" in facts[1]["python"]


@pytest.mark.parametrize(
    "content", [framed([b"some text \x1b[2J and \x9b more text"]), b"&g s = '\x1b[2J\xc2\x9b' /\n"]
)
@not_on_windows("a name cannot hold such characters")
def test_control_characters_never_reach_the_terminal(content, nagio):
    name = 'it\'s "a"\x1b\n.dat'
    Path(name).write_bytes(content)
    status, out, err = nagio("info", name)
    assert status == 0
    assert (out + err).replace("\n", "").isprintable()
    exec(nagio("info", name, "--python").out, {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_namelists(encoding, nagio):
    text = "&run n = 3, m(2, 3) = 1.5, p%s = 'a' /\n&run /\n"
    Path("a").write_text(text, encoding)
    rows = [" ".join(row.split()) for row in nagio("info", "a").out.split("\n")[:6]]
    assert rows[0] == "a (namelist)"
    assert "guess" in rows[1]
    assert rows[2:] == [
        "&run, the first of 2",
        "n integer 3",
        "m(2, 3) real None, 1.5",
        "p%s character 'a'",
    ]


def test_convert_changes_the_byte_order_of_words(nagio):
    values = [np.arange(3.0), np.arange(5000.0)]
    Path("a").write_bytes(framed([x.astype(">f8").tobytes() for x in values], ">q"))
    assert "--word-size" in nagio("convert", "a", "a", "--byte-order", "little").err
    assert (
        "do not divide" in nagio("convert", "a", "a", "--byte-order=little", "--word-size=16").err
    )
    result = nagio("convert", "a", "a", "--byte-order", "little", "--word-size", 8)
    assert result.out == "a: written, little-endian, 4-byte markers, 2 records\n"
    assert Path("a").read_bytes() == framed([x.astype("<f8").tobytes() for x in values])


def test_flags_for_another_kind_of_file_are_refused(nagio):
    Path("p.dat-s").write_text("1\n1\n1\n1.0\n1 1 1 1 1.0\n")
    assert "is for unformatted" in nagio("convert", "p.dat-s", "b", "--record-marker", 8).err
    assert "is for SDPA" in nagio("convert", SAMPLES / "quad.unf", "b", "--format", "dense").err
    assert "--python takes only" in nagio("info", "p.dat-s", "--python").err
