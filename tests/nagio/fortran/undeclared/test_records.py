"""Finding a file's layout, `read_records`, and the outline and the Python of `nagio info`."""

import gzip
import io
import json
import pickle
import struct
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from nagio import MissingFileError, NagTypeError, NagValueError, UnitError
from nagio.fortran import BadDataError, Character, backspace, open_unit, read, read_records
from nagio.fortran.records import layouts
from sdpa.cli import main
from tests.data import SAMPLES
from tests.nagio import streams
from tests.nagio.fortran.undeclared.binary_files import LAYOUTS, framed, written_by_gfortran

RECORDS = [b"abc", b"", bytes(range(256)) * 100, b"12345678"]
BINARY_STREAMS = [name for name in streams.ALL if "text" not in name and name != "StringIO"]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return written_by_gfortran(tmp_path_factory.mktemp("written"))


def contents(source, **keywords):
    return [record.data for record in read_records(source, **keywords)]


def test_records_of_unknown_length():
    records = list(read_records(SAMPLES / "unknown_length.unf"))
    assert [r.array(float).tolist() for r in records] == [[1, 2, 3], [4], [5, 6, 7, 8, 9]]
    assert [(r.offset, r.size) for r in records] == [(0, 24), (32, 8), (48, 40)]
    assert pickle.loads(pickle.dumps(records[1])).data == struct.pack("<d", 4)


def test_ibm_reals_and_logicals():
    (record,) = read_records(SAMPLES / "ibm.unf", convert="ibm")
    assert record.array(np.float32).tolist() == [1, -118.625, 0.15625]
    assert record.array("i4, (2,)f4")[0]["f1"].tolist() == [-118.625, 0.15625]
    (record,) = read_records(SAMPLES / "logical4.unf")
    assert record.array(bool).tolist() == [True, False, False, True]


def test_what_gfortran_wrote_is_read_in_each_layout(written):
    for file in written:
        assert contents(file.path) == file.records
        assert contents(streams.Dribble(file.path.read_bytes(), 5000)) == file.records


def test_info_finds_the_layout_and_prints_python_that_reads_every_byte(written, capsys):
    def flattened(value):
        if isinstance(value, list | tuple):
            return [data for part in value for data in flattened(part)]
        return [value if isinstance(value, bytes) else value.tobytes()]

    for file in written:
        assert main(["info", "--json", str(file.path)]) == 0
        (facts,) = json.loads(capsys.readouterr().out)
        assert (facts["record_marker"], facts["byte_order"]) == file[1:3]
        assert (facts["records"], facts["data_bytes"]) == (
            len(file.records),
            len(b"".join(file.records)),
        )
        exec(facts["python"], names := {})
        assert next(names.pop("records"), None) is None
        assert flattened([names[n] for n in names if n.startswith("record")]) == file.records
        form, count = file.forms[0]
        if count >= 7:
            guess = facts["stretches"][0]["runs"][0]["guessed_items"]
            due = [["i4"], ["f4"], ["f8"], ["S1"], ["i4", "f8"]][form]
            assert [item["dtype"] for item in guess] == due


def test_convert_gives_the_markers_that_are_asked_for(written, tmp_path):
    out = tmp_path / "out.unf"
    for number, file in enumerate(written):
        marker = ["4", "8", "none"][number % 3]
        assert main(["convert", str(file.path), str(out), "--record-marker", marker]) == 0
        layout = {"little": "<", "big": ">"}[file.byte_order] + {"4": "i", "8": "q"}.get(marker, "")
        due = b"".join(file.records) if marker == "none" else framed(file.records, layout)
        assert out.read_bytes() == due


@pytest.mark.parametrize("kind", BINARY_STREAMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_kind_of_stream(kind, layout, connect):
    records = list(read_records(connect(streams.ALL[kind](framed(RECORDS, layout)))))
    assert [record.data for record in records] == RECORDS
    offsets = [len(framed(RECORDS[:count], layout)) for count in range(len(RECORDS))]
    assert [record.offset for record in records] == offsets


@pytest.mark.parametrize("name", ["a.unf", "a.unf.gz", "packed under another name"])
def test_paths(name, any_disk):
    data = framed(RECORDS, ">q")
    Path(name).write_bytes(data if name == "a.unf" else gzip.compress(data))
    assert contents(name) == RECORDS


def test_a_unit_and_a_file_object_stand_after_the_latest_record():
    stream = io.BytesIO(framed(struct.pack("=i", n) for n in range(5)))
    records = read_records(unit := open_unit(10, stream, form="unformatted"))
    assert (stream.tell(), next(records).offset, stream.tell()) == (0, 0, 12)
    assert read(unit, None, int) == 1
    assert next(records).array(int)[0] == 2
    backspace(unit)
    assert [record.array(int)[0] for record in records] == [2, 3, 4]


def test_a_file_object_that_its_owner_moves_or_closes():
    stream = io.BytesIO(framed([b"a", b"b", b"c", bytes(20_000), b"e"]))
    records = read_records(stream)
    assert (next(records).data, stream.tell()) == (b"a", 9)
    stream.seek(18)
    assert [(next(records).size, stream.tell()) for _ in range(2)] == [(1, 27), (20_000, 20_035)]
    stream.seek(0)
    assert next(records).data == b"a"
    stream.close()
    with pytest.raises(UnitError, match="closed"):
        next(records)


def test_a_large_record_whose_markers_disagree():
    records = read_records(io.BytesIO(framed([b"a", bytes(20_000)])[:-4] + bytes(40)))
    assert next(records).data == b"a"
    with pytest.raises(BadDataError, match=r"(?s)record 2 .*markers disagree"):
        next(records)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("as_stream", [io.BytesIO, streams.Dribble])
def test_a_file_that_is_cut_off_gives_its_sound_records_first(layout, as_stream):
    data = framed([b"abcd", b"efghijkl"], layout)
    for cut in range(1, 8 + 2 * struct.calcsize(layout)):
        records = read_records(as_stream(data[:-cut]))
        assert next(records).data == b"abcd"
        with pytest.raises(BadDataError, match="record 2"):
            next(records)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1.0 2.0\n3.0 4.0\n", "looks like text"),
        (np.arange(9.0).tobytes(), 'access="stream"'),
        (gzip.compress(framed(RECORDS)), "looks compressed"),
        (b"\1", "ends within the marker"),
    ],
)
def test_a_file_that_fits_no_layout_says_what_was_tried(data, cause):
    with pytest.raises(BadDataError, match=cause) as caught:
        read_records(io.BytesIO(data))
    assert str(caught.value).count("-byte markers, ") == 4


def test_two_layouts_that_fit_and_differ_are_refused():
    data = framed([bytes([1]) * 0x010100])  # whose marker reads the same both ways
    with pytest.raises(BadDataError, match=r'(?s)convert="little_endian".*convert="big_endian"'):
        read_records(io.BytesIO(data))
    assert len(contents(io.BytesIO(data), convert="big_endian")) == 1
    assert len(contents(io.BytesIO(data + framed([b"x"], ">i")))) == 2
    with pytest.raises(BadDataError, match="zeros"):
        read_records(io.BytesIO(bytes(16)))
    assert (
        contents(io.BytesIO(bytes(16)), record_marker=8) == contents(io.BytesIO(bytes(8))) == [b""]
    )
    assert contents(io.BytesIO()) == []


def test_wide_markers_are_not_mistaken_where_the_data_holds_its_own_length():
    records = [struct.pack("<i", 4)] * 3
    assert contents(io.BytesIO(framed(records, "<q"))) == records


@pytest.mark.parametrize("as_stream", [io.BytesIO, streams.Dribble])
@pytest.mark.parametrize("claim", [struct.pack("<i", 2**31 - 1), struct.pack("<q", 2**62)])
def test_a_marker_that_claims_gigabytes_allocates_nothing(as_stream, claim):
    layout = "<i" if len(claim) == 4 else "<q"
    tracemalloc.start()
    try:
        for data in (claim + bytes(9), framed([b"abc"], layout) + claim + bytes(9)):
            with pytest.raises(BadDataError):
                contents(as_stream(data))
        assert tracemalloc.get_traced_memory()[1] < 4e6
    finally:
        tracemalloc.stop()


def test_an_endless_stream_is_refused(monkeypatch):
    monkeypatch.setattr(layouts, "MOST_HELD", 1 << 20)
    with pytest.raises(BadDataError, match="searched only up to 1 MiB"):
        read_records(streams.Endless(b"\x11\x22\x33"))
    with pytest.raises(BadDataError, match="zeros"):
        read_records(streams.Endless(b"\0"))


def test_arrays_of_each_type():
    (record,) = read_records(io.BytesIO(framed([struct.pack(">4i", 1, 0, -1, 7)], ">i")))
    assert record.array(int).tolist() == [1, 0, -1, 7]
    assert record.array(bool).tolist() == [True, False, True, True]
    assert record.array([("n", "i4"), ("m", "i4", 3)])["m"].tolist() == [[0, -1, 7]]
    assert record.array(int).flags.writeable
    with pytest.raises(BadDataError, match="16 bytes do not divide into values of 12 bytes"):
        record.array("i4, f8")
    with pytest.raises(BadDataError, match="stored_as"):
        record.array(np.longdouble)
    for wrong in (str, object, None, "no such type", 3):
        with pytest.raises(NagTypeError):
            record.array(wrong)
    (record,) = read_records(io.BytesIO(framed([b"ab  cd  "])))
    assert record.array(Character(4)).tolist() == ["ab  ", "cd  "]


def test_faulty_arguments_are_refused_at_once(in_scratch_folder):
    with pytest.raises(MissingFileError):
        read_records("absent.unf")
    for keywords in ({"convert": "cray"}, {"record_marker": 2}):
        with pytest.raises(NagValueError, match="use"):
            read_records(io.BytesIO(), **keywords)
    for source in (open_unit(10, io.BytesIO()), io.StringIO("text")):
        with pytest.raises(UnitError):
            read_records(source)
