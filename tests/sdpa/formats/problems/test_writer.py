"""What we write, as text, as a file on a failing disk, and as input to the real solvers."""

import dataclasses
import gzip
import io
import os
import re

import numpy as np
import pytest

import nagio
import sdpa
from sdpa.formats.problems import writer
from tests import data
from tests.sdpa.formats.support import (
    BASE_PROBLEM,
    bits,
    needs_program,
    random_problem,
    read,
    run_program,
    written,
)

REPAIRED = data.rows("cases", "wild", where=lambda row: row["strict"] != "ok" and row["optimum"])


def test_text_is_plain():
    problem = sdpa.Problem(
        [1e16, -0.0], [-2], [0, 1, 1], [1, 2], [1, 2], [0.5, 1e-5], [1], ["Title"]
    )
    assert written(problem) == (
        b'" Title\n2\n1\n-2\n1e+16 -0.0\n1 1 1 1 0.5\n2 1 2 2 1e-05\n*INTEGER\n*2\n'
    )


@pytest.mark.parametrize("seed", range(30))
def test_round_trip_in_small_batches(each_scanner, monkeypatch, seed):
    monkeypatch.setattr(writer, "BATCH", 7)
    problem = random_problem(np.random.default_rng(seed))
    assert bits(read(written(problem))[0]) == bits(problem)
    assert read(written(problem, format="dense"))[0] == problem


def test_comments_stay_comments():
    comments = ["two\n1 1 1 1 9\rlines\u2028", "*INTEGER", "*1", "\0\x1a\udcff", ""]
    problem, caught = read(written(dataclasses.replace(BASE_PROBLEM, comments=comments)))
    assert problem == BASE_PROBLEM and not caught
    assert problem.comments == ("two", "1 1 1 1 9", "lines", "*INTEGER", "*1", r"\x00\x1a\xff", "")


def test_no_entries_gets_one_zero():
    problem, _ = read(written(sdpa.Problem([1], [2], [0, 0], [], [], [])), strict=True)
    assert problem.a.tolist() == [0]


@pytest.mark.parametrize(
    ("name", "start", "dense"),
    [
        ("a.dat-s", b"2\n", False),
        ("a.DAT", b"2\n", True),
        ("a.dat.gz", b"\x1f\x8b", True),
        ("a.dat-s.bz2", b"BZh", False),
        ("a.xz", b"\xfd7z", False),
    ],
)
def test_name_chooses_format_and_compression(fs, name, start, dense):
    sdpa.write(BASE_PROBLEM, name)
    with open(name, "rb") as file:
        assert file.read().startswith(start)
    assert sdpa.read(name, format="dense" if dense else "sparse") == BASE_PROBLEM


def test_text_stream_and_unit():
    manager, text, packed = nagio.FileObjManager(), io.StringIO(), io.BytesIO()
    sdpa.write(BASE_PROBLEM, manager.register(text), io_manager=manager)
    with gzip.open(packed, "wb") as file:
        sdpa.write(BASE_PROBLEM, file)
    assert text.getvalue().encode() == gzip.decompress(packed.getvalue()) == written(BASE_PROBLEM)


def test_full_disk_leaves_the_old_file(fs):
    fs.create_file("/d/old.dat-s", contents="old")
    fs.set_disk_usage(50)
    with pytest.raises(nagio.UnitError, match="No space"):
        sdpa.write(BASE_PROBLEM, "/d/old.dat-s")
    assert os.listdir("/d") == ["old.dat-s"] and fs.get_object("/d/old.dat-s").contents == "old"


def test_interrupt_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    (tmp_path / "old").write_text("old")
    monkeypatch.setattr(writer, "entry_lines", interrupt)
    with pytest.raises(KeyboardInterrupt):
        sdpa.write(BASE_PROBLEM, tmp_path / "old")
    assert os.listdir(tmp_path) == ["old"] and (tmp_path / "old").read_text() == "old"


def test_huge_dense_form_is_refused_before_any_writing():
    target = io.BytesIO()
    with pytest.raises(nagio.NagValueError, match="limit is 100,000,000"):
        sdpa.write(sdpa.read(data.CASES / "huge_block.dat-s"), target, format="dense")
    assert target.getvalue() == b""


def test_wrong_arguments():
    with pytest.raises(nagio.NagTypeError, match="problem"):
        sdpa.write("a.dat-s", BASE_PROBLEM)
    with pytest.raises(nagio.NagValueError, match="'sparse'"):
        sdpa.write(BASE_PROBLEM, io.BytesIO(), format="csv")


def close_to(value, row):
    optimum = float(row["optimum"])
    return abs(float(value) - optimum) <= 2e-5 * (1 + abs(optimum))


@needs_program("csdp")
@pytest.mark.parametrize("row", REPAIRED)
def test_csdp_solves_our_copy(tmp_path, row):
    sdpa.write(read(row["path"].read_bytes())[0], tmp_path / "copy.dat-s")
    log = run_program("csdp", "copy.dat-s", cwd=tmp_path)
    assert close_to(re.search(r"Dual objective value: (\S+)", log)[1], row)


@needs_program("sdpa")
@pytest.mark.parametrize(("flag", "name"), [("-ds", "copy.dat-s"), ("-dd", "copy.dat")])
@pytest.mark.parametrize(
    "row", data.rows("cases", where=lambda row: row["strict"] != "ok" and row["optimum"])
)
def test_sdpa_solves_our_copy(tmp_path, row, flag, name):
    problem = read(row["path"].read_bytes())[0]
    sdpa.write(dataclasses.replace(problem, comments=["long " * 3000, "2\n2"]), tmp_path / name)
    log = run_program("sdpa", flag, name, "-o", "result", cwd=tmp_path)
    assert close_to(re.search(r"objValPrimal = (\S+)", log)[1], row)
