"""handle_read_file."""

import gzip
import warnings

import pytest

import nagio
import sdpa
from nagio.units.files import opening as files
from sdpa import opt
from tests import data
from tests.sdpa.opt.support import printed, refused, two_variables

FILE = data.CASES / "two_variables.dat-s"


@pytest.mark.parametrize("ftype", ["SDPA", "sdpa", "S", "s "])
def test_the_handle_and_pinfo(ftype):
    handle, pinfo = opt.handle_read_file(str(FILE), ftype)
    assert printed(handle) == printed(two_variables())
    assert pinfo.dtype.kind == "i"
    assert pinfo.tolist() == [2, *[0] * 11, 5, *[0] * 87]


@pytest.mark.parametrize("row", data.rows("cases", where=lambda row: row["strict"] != "error"))
def test_each_oddity_is_met_as_the_strict_reader_meets_it(row):
    units = repr(nagio.default_manager)
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        if row["strict"] in ("ok", "warn"):
            assert opt.handle_read_file(row["path"], "S").pinfo[0] > 0
        else:
            errno = 4 if row["strict"] == "19" else int(row["strict"]) + 48
            with refused(errno, f"code {errno}"):
                opt.handle_read_file(row["path"], "S")
    assert bool(issued) == (row["strict"] == "warn")
    assert repr(nagio.default_manager) == units


def test_a_dense_file_is_named_as_such():
    with pytest.raises(sdpa.FormatError, match="dense") as caught:
        opt.handle_read_file(data.CASES / "dense.dat", "S")
    assert 50 <= caught.value.errno <= 66


def test_a_warning_carries_the_result():
    with pytest.raises(sdpa.FormatWarning, match="handle_read_file") as caught:
        opt.handle_read_file(data.CASES / "integer_section.dat-s", "S")
    assert "No of variables" in printed(caught.value.return_data.handle)


def test_another_type():
    with refused(1, "SDPA, S, MPS or M"):
        opt.handle_read_file(FILE, "LP")


def test_a_file_that_cannot_be_opened(tmp_path):
    for path in (tmp_path / "missing.dat-s", tmp_path):
        with refused(2, "Cannot open"):
            opt.handle_read_file(path, "S")


def test_a_file_that_cannot_be_closed(monkeypatch):
    class Stuck(files.ExitStack):
        def close(self):
            super().close()
            raise OSError("stale file handle")

    monkeypatch.setattr(files, "ExitStack", Stuck)
    with refused(3, "stale file handle"):
        opt.handle_read_file(FILE, "S")


def test_a_file_that_fails_while_it_is_read(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(FILE.read_bytes())[:-20])
    with refused(5):
        opt.handle_read_file(tmp_path / "cut.gz", "S")


@pytest.mark.parametrize(("file", "ftype", "name"), [(5, "S", "file"), (FILE, None, "ftype")])
def test_wrong_types(file, ftype, name):
    with pytest.raises(nagio.NagTypeError, match=f"argument {name}"):
        opt.handle_read_file(file, ftype)


def test_a_huge_diagonal_block_is_not_spelled_out(tmp_path):
    (tmp_path / "huge").write_text("1\n1\n-2000000000\n1.0\n1 1 2000000000 2000000000 1.0\n")
    handle, pinfo = opt.handle_read_file(tmp_path / "huge", "S")
    assert pinfo[12] == 2_000_000_000
    assert "IDblk = 2000000000\n    multiindex k = 1\n" in printed(handle)
