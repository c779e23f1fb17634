"""info, check and convert."""

import gzip
import json
import sys
from pathlib import Path

import matplotlib.image
import pytest

import sdpa
from tests import data
from tests.sdpa.formats.support import BASE, BASE_PROBLEM, ENTRIES, HEADER


def test_info(nagio):
    result = nagio("info", "two_variables.dat-s")
    assert result.status == 0
    assert "2 (1 diagonal of order 2, 1 of order 2)" in result.out
    assert "66.7% of the 15 places" in result.out and "order k counts as k blocks" in result.out


@pytest.mark.parametrize("command", ["info -", "check -", "solve -", "convert - out"])
@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (b"2.5e+00 4.0e-01 \n1 1 1 1 2.5e+00\n2 1 1 1 1.0e+00\n", "a solution in CSDP's layout"),
        (b"2.5 0.4\n", "a vector"),
        (b"SDPA start at [noon]\nphase.value  = pdOPT\n", "a result file of the SDPA solver"),
    ],
)
def test_a_solution_in_place_of_a_problem_is_named(nagio, command, text, kind):
    status, *printed = nagio(*command.split(), stdin=text)
    assert status == 1 and f"This is {kind}" in "".join(printed)
    assert "check PROBLEM --solution -" in "".join(printed)


def test_info_as_json_goes_on_past_a_bad_file(nagio):
    text = gzip.compress(b'" \x1b[2J "\xf6\n' + BASE.encode())
    result = nagio(
        "info", "--json", "nan_value.dat-s", "missing", "-", "lower_triangle.dat-s", stdin=text
    )
    bad, missing, piped, repaired = json.loads(result.out)
    assert result.status == 1 and "nan_value.dat-s:6:9: error 3" in result.err
    assert (bad["error"]["errno"], bad["error"]["line"]) == (3, 6)
    assert "No such file" in missing["error"]["message"]
    assert (piped["nvar"], piped["nblk"], piped["nnz"], piped["block_sizes"]) == (2, 3, 6, [2, -2])
    assert piped["density"] == 6 / 15 and piped["comments"] == ['\x1b[2J "ö']
    assert repaired["warnings"][0]["line"] == 5
    assert "\x1b" not in nagio("info", "-", stdin=text).out


@pytest.mark.parametrize("name", ["base.dat-s", "huge_block.dat-s"])
def test_plot(nagio, name):
    Path(name).rename("$a^$.dat-s")
    assert nagio("info", "$a^$.dat-s", "--plot", "out.png").status == 0
    picture = matplotlib.image.imread("out.png")[:, :, :3]
    assert picture.shape[1] > 1000 and (picture.std(axis=2) > 0.2).sum() > 100  # in colour


def test_plot_without_matplotlib(nagio, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    result = nagio("info", "base.dat-s", "--plot", "out.png")
    assert result.status == 1 and "pip install matplotlib" in result.err


@pytest.mark.parametrize("row", data.rows("cases", "wild"))
def test_check_gives_the_strict_verdict_and_knows_what_convert_repairs(nagio, row):
    result = nagio("check", row["path"])
    assert result.status == (row["strict"] not in ("ok", "warn"))
    if row["strict"].isdigit():
        assert f": error {row['strict']}: " in result.out.splitlines()[0]
    converts = nagio("convert", row["path"], "new.dat-s").status == 0
    assert converts == (row["tolerant"] in ("ok", "warn")) == Path("new.dat-s").exists()
    assert ("to repair the file" in result.out) == (converts and result.status == 1)
    assert not converts or nagio("check", "new.dat-s").status == 0


def test_check_goes_on_past_faults_and_files(nagio):
    text = (HEADER + "0 1 2 1 1\n0 9 1 1 1\n1 1 1 1 x\n" + ENTRIES[11:] + "2 2 2 2 5\n").encode()
    lines = nagio("check", "-", "missing", "base.dat-s", stdin=text).out.splitlines()
    assert [line.split(": ")[:2] for line in lines if ": error" in line] == [
        ["<stdin>:5:5", "error 15"],
        ["<stdin>:6:3", "error 12"],
        ["<stdin>:7:9", "error 3"],
        ["<stdin>:13:1", "error 17"],
    ]
    assert lines[1:3] == ["    0 1 2 1 1", "        ^"]
    assert "4 faults; convert repairs 1" in lines[-2] and lines[-1].startswith("base.dat-s: ok")
    short = nagio("check", "--max-errors", 2, "-", stdin=text).out
    assert short.count(": error") == 2 and "more than 2 faults" in short


def test_check_judges_the_repair_on_faults_that_it_does_not_show(nagio):
    text = "1\n1\n99\n1\n" + "".join(f"1 1 {k} 1 1\n" for k in range(2, 99))
    assert "to repair the file" in nagio("check", "-", stdin=text.encode()).out
    assert "to repair the file" not in nagio("check", "-", stdin=text.encode() + b"1 1 oops\n").out


def test_check_notes_extensions_and_lists(nagio):
    result = nagio("check", "--listing", "comments_everywhere.dat-s")
    notes = [line.split(":")[1] for line in result.out.splitlines() if "note:" in line]
    assert result.status == 0 and notes == ["3", "5", "9"]
    assert "line 9: A_0, block 1, row 1, column 2: -1.0" in result.out
    assert "note:" not in nagio("check", "base.dat-s").out


def test_convert_in_place_reports_each_repair(nagio):
    Path("a.dat").write_text("Title\n" + BASE.replace("1 2 -1", "2 1 -1 * x") + "2 2 2 2 0\n")
    result = nagio("convert", "a.dat", "a.dat", "--duplicates", "sum")
    assert [line.split(":")[1] for line in result.out.splitlines()[:3]] == ["1", "6", "12"]
    assert "added up" in result.out and "left out 1 comment" in result.out
    assert sdpa.read("a.dat", strict=True) == BASE_PROBLEM


def test_convert_to_dense_and_back_through_standard_output(nagio):
    assert "dense" in nagio("convert", "lower_triangle.dat-s", "a.dat.xz").out
    assert nagio("convert", "a.dat.xz", "-").out.startswith("2\n2\n2 -2\n1.0 4.0\n0 1 1 2 -1.0\n")


def test_failed_convert_keeps_the_old_file(nagio):
    assert nagio("convert", "duplicate.dat-s", "base.dat-s").status == 1
    assert nagio("convert", "huge_block.dat-s", "base.dat-s", "--format", "dense").status == 1
    assert "no such folder" in nagio("convert", "base.dat-s", "nowhere/a").err
    assert Path("base.dat-s").read_text() == BASE
