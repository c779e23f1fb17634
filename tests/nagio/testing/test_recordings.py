"""The mark nagio_decks, and the recordings beside the decks."""

import shutil

import pytest

from nagio import NagValueError
from nagio.fortran import BuildError, read, write
from nagio.testing.recordings import decks_in
from tests.data import EXAMPLES
from tests.nagio.fortran import gfortran
from tests.nagio.subprocesses import python

TEST = """
import pytest, rod
from nagio.testing import assert_same_output

@pytest.mark.nagio_decks("decks")
def test_it(nagio_deck, fs):
    rules = dict(ignore=["^Run on", "^Seconds"], by="values", dtype=["i4", "f8", ...], rtol=1e-12)
    assert_same_output(nagio_deck.run(rod.main), nagio_deck.expected("rod.f90"), **rules)
"""


def test_a_recorded_suite_needs_no_compiler(tmp_path, monkeypatch):
    def run(*options):
        plugins = "-p", "nagio.testing.plugin", "-p", "pyfakefs.pytest_plugin"
        return python("-m", "pytest", "-v", *plugins, *options, "examples", folder=tmp_path)

    gfortran.require_compiler()
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples")
    (folder / "test_it.py").write_text(TEST)
    assert "test_it[long.in] PASSED" in run("--nagio-record")
    assert (folder / "decks/short.in.expected/restart.bin").stat().st_size == 104
    monkeypatch.setenv("PATH", "")
    assert "2 passed" in run()


def multiplier(factor):
    return lambda: write(20, "(I0)", factor * read(10, "*", int))


def deck_in(home, record):
    (deck,) = decks_in(home, record, "**/a*", unit=10)
    return deck


def test_a_recording_is_written_and_replaced_only_on_request(tmp_path):
    (tmp_path / "a").write_text("7\n")
    steps = [(None, 1, b"7\n"), ("new", 2, b"14\n"), ("new", 3, b"14\n"), (None, 4, b"14\n")]
    for record, factor, expected in [*steps, ("overwrite", 5, b"35\n"), (None, 6, b"35\n")]:
        assert deck_in(tmp_path, record).expected(multiplier(factor)) == {"fort.20": expected}
    with pytest.raises(ZeroDivisionError):
        deck_in(tmp_path, "overwrite").expected(lambda: 1 / 0)
    assert (tmp_path / "a.expected/fort.20").read_text() == "35\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "a.expected"]


def test_a_recording_of_another_deck_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(b"7\n")
    deck_in(tmp_path, "new").expected(multiplier(1))
    (tmp_path / "a").write_bytes(b"7\r\n")
    assert deck_in(tmp_path, None).expected(None) == {"fort.20": b"7\n"}
    (tmp_path / "a").write_bytes(b"8\n")
    with pytest.raises(NagValueError, match=r"the deck has changed.*--nagio-overwrite"):
        deck_in(tmp_path, "new").expected(multiplier(1))


def test_a_recording_of_other_sources_is_refused(tmp_path):
    gfortran.require_compiler()
    (tmp_path / "a").touch()
    (tmp_path / "p.f90").write_text("print '(A)', 'one'\nend\n")
    assert deck_in(tmp_path, "new").expected("p.f90") == {"stdout": b"one\n"}
    (tmp_path / "p.f90").write_text("not Fortran\n")
    with pytest.raises(NagValueError, match="the original has changed"):
        deck_in(tmp_path, None).expected("p.f90")
    with pytest.raises(BuildError):
        deck_in(tmp_path, "overwrite").expected("p.f90")
    (tmp_path / "p.f90").unlink()
    assert deck_in(tmp_path, None).expected("p.f90") == {"stdout": b"one\n"}


def test_what_is_not_a_recording_is_never_replaced(tmp_path):
    (tmp_path / "a").write_text("7\n")
    (tmp_path / "a.expected").write_text("mine")
    (deck,) = decks_in(tmp_path, "overwrite", "a", unit=10)
    with pytest.raises(NagValueError, match="Move it away"):
        deck.expected(multiplier(1))
    assert (tmp_path / "a.expected").read_text() == "mine"


def test_a_pattern_must_match_a_deck(tmp_path):
    with pytest.raises(NagValueError, match=r"No deck .* matches '\*.in'"):
        decks_in(tmp_path, None, "*.in")
