"""Every row of the tables of expected results, and the values against Python's float()."""

import gzip
import re
import warnings

import numpy as np
import pytest

import nagio
import sdpa
from tests import data
from tests.sdpa.formats.support import BASE_PROBLEM, bits, pure_python, read, written

EVERY_ROW = data.rows("cases", "wild", "sdplib")
READABLE = data.rows(
    "cases", "wild", "sdplib", where=lambda row: row.get("tolerant", "ok") in ("ok", "warn")
)


def judge(reader, expected):
    """The reader's result, once its outcome has been checked."""
    if expected not in ("ok", "warn"):
        with pytest.raises(nagio.NagValueError) as caught:
            reader()
        if expected == "error":
            assert "looks dense" in str(caught.value)
        else:
            assert caught.value.errno == int(expected)
        return None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = reader()
    kinds = {warning.category for warning in caught}
    assert kinds == ({sdpa.FormatWarning} if expected == "warn" else set())
    return result


@pytest.mark.parametrize("row", EVERY_ROW)
def test_strict_outcome_and_sizes(row):
    with nagio.FileObjManager(echo_warnings=False) as manager:
        unit = manager.open(row["path"])
        result = judge(
            lambda: sdpa.sdp_read_sdpa(unit, 5000, 5000, 200_000, io_manager=manager),
            row.get("strict", "ok"),
        )
    if result and row.get("nvar"):
        assert result[:3] == (int(row["nvar"]), int(row["nblk"]), int(row["nnz"]))


@pytest.mark.parametrize("row", EVERY_ROW)
def test_tolerant_outcome(row):
    problem = judge(lambda: sdpa.read(row["path"]), row.get("tolerant", "ok"))
    if row.get("same_entries_as_base") == "yes":
        assert problem == BASE_PROBLEM
    if problem and row.get("nvar"):
        assert (problem.nvar, problem.nnz) == (int(row["nvar"]), int(row["nnz"]))


@pytest.mark.parametrize("row", data.rows("wild", "sdplib", where=lambda row: row["nvar"]))
def test_values_equal_float_of_the_token(row):
    raw = row["path"].read_bytes()
    text = (gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw).decode("latin-1")
    lines = [re.sub("[,(){}=]", " ", line).split() for line in text.splitlines()]
    lines = [words for words in lines if words and words[0][0] not in '"*']
    nvar, nblk = int(lines[0][0]), int(lines[1][0])
    offsets = np.cumsum([0] + [abs(int(word)) for word in lines[2][:nblk]]).tolist()
    entries = sorted(
        (int(matrix), *sorted(offsets[int(block) - 1] + int(k) for k in (i, j)), float(value))
        for matrix, block, i, j, value, *_ in lines[4:]
    )
    matrices, rows, columns, values = map(np.array, zip(*entries, strict=True))
    problem, _ = read(raw)
    assert problem.cvec.tobytes() == np.array(list(map(float, lines[3][:nvar]))).tobytes()
    assert problem.a.tobytes() == values.tobytes()
    assert np.array_equal(problem.irowa, rows) and np.array_equal(problem.icola, columns)
    assert np.array_equal(problem.nnza, np.bincount(matrices, minlength=nvar + 1))


@pytest.mark.parametrize("row", READABLE)
def test_write_then_read(row):
    raw = row["path"].read_bytes()
    problem, _ = read(raw)
    text = written(problem)
    assert bits(read(text)[0]) == bits(problem)
    assert " ".join(read(text)[0].comments).split() == " ".join(problem.comments).split()
    assert bits(read(text, strict=True)[0])[:-1] == bits(problem)[:-1]
    if problem.nnz < 10_000:
        with pure_python():
            assert bits(read(raw)[0]) == bits(problem)
            assert written(problem) == text
    if (problem.nvar + 1) * sum(size**2 for size in problem.block_sizes.tolist()) < 2e6:
        dense, caught = read(written(problem, format="dense"))
        stored = problem.a != 0
        assert not caught
        assert dense.a.tobytes() == problem.a[stored].tobytes()
        assert np.array_equal(dense.irowa, problem.irowa[stored])
        assert np.array_equal(dense.icola, problem.icola[stored])
        assert np.array_equal(dense.integer_vars, problem.integer_vars)
