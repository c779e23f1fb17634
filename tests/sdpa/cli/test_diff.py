"""diff. Its rules are those of assert_same_output, and are tested there."""

import gzip
import struct
import sys
from pathlib import Path


def test_diff(nagio):
    Path("old.gz").write_bytes(gzip.compress(b" Total\r\n  0.1250D+02\r\n"))
    Path("new").write_text("Total\n12.53\n")
    assert nagio("diff", "-", "old.gz", stdin=b"Total\n12.5") == (0, "", "")
    result = nagio("diff", "new", "old.gz")
    assert result.status == 1
    assert result.out.startswith("Line 2, column 1: new has 12.53 where old.gz has 0.1250D+02.")
    assert nagio("diff", "new", "old.gz", "--rtol", 0.01).status == 0
    assert nagio("diff", "new", "old.gz", "--atol", 0.03).status == 0


def test_a_file_that_cannot_be_read_is_not_a_difference(nagio):
    Path("cut.gz").write_bytes(gzip.compress(b"1\n" * 1000)[:-6])
    for name in ("missing", "cut.gz"):
        result = nagio("diff", name, name)
        assert result.status == 2 and name in result.err


def folders():
    for name, day, error in (("new", 2, 0.5), ("old", 1, 0)):
        Path(name).mkdir()
        Path(name, "out").write_text(
            f"day {day}\n{1 + error:.2f}{' ' if error else chr(10)}100.0\n"
        )
        Path(name, "state").write_bytes(struct.pack("<iidi", 12, 7, 200 + 4 * error, 12))
    Path("old", "extra").touch()


def test_two_folders(nagio):
    folders()
    options = "--ignore", "^day", "--by", "values", "--dtype", "state=i4,f8"
    result = nagio("diff", "new", "old", *options, "--max-differences", 1)
    assert result.status == 1 and result.out.splitlines() == [
        "extra: old has this file, and new does not.",
        "",
        "Found 3 differences in 3 files, of which 1 is shown.",
        "The largest absolute difference is 2, at record 1, element 2 of state.",
        "The largest relative difference is 0.5, at line 2, column 1 of out.",
    ]
    options += "--exclude", "extra", "--slack", 50, "--rtol", 0.01
    assert nagio("diff", "new", "old", *options) == (0, "", "")
    assert nagio("diff", "new", "old", *options, "--dtype", "text") == (0, "", "")


def test_a_search_that_stops_says_so(nagio, monkeypatch):
    monkeypatch.setattr("sdpa.cli.diff._MOST_COUNTED", 5)
    Path("old").write_text("1\n" * 100)
    assert "The search stopped after 25" in nagio("diff", "-", "old", stdin=b"2\n" * 100).out


def test_colour_is_for_terminals(nagio, monkeypatch):
    Path("old").write_text("1\n")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b" not in nagio("diff", "-", "old", stdin=b"\x1b").out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "\x1b[32m      old | 1\x1b[0m" in nagio("diff", "-", "old", stdin=b"2").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in nagio("diff", "-", "old", stdin=b"2").out


def test_nothing_to_compare_is_reported(nagio):
    folders()
    assert "nothing was compared" in nagio("diff", "-", "old/extra").err
    causes = {
        ("new/out", "old/out", "--ignore", ""): "Every line is ignored",
        ("new/out", "old/out", "--ignore", "["): "not a regular expression",
        ("new/out", "old"): "old, which is a folder",
        ("missing", "old"): "Cannot open 'missing'",
    }
    for arguments, cause in causes.items():
        result = nagio("diff", *arguments)
        assert result.status == 2 and cause in result.err
