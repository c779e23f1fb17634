import io
import random
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from nagio import NagAlgorithmicWarning, NagTypeError, NagValueError
from nagio.fortran import BadDataError, patch_namelists, read_namelists
from tests.data import SAMPLES
from tests.nagio.fortran.undeclared import namelist_files

pytestmark = pytest.mark.usefixtures("either_editor")


def patched(text, changes, **keywords):
    return patch_namelists(io.BytesIO(text.encode()), changes, **keywords)


def test_the_sample():
    text = patch_namelists(SAMPLES / "nml_patch.nml", {"run": {"n": 2}})
    assert text.encode() == (SAMPLES / "nml_patch.want").read_bytes()


@pytest.mark.parametrize(
    ("old", "changes", "new"),
    [
        (" N=1,x=2 ", {"n": 30}, " N=30,x=2 "),
        (" x = 1d0, ! a\n   2d0 ", {"X": [1.0, 5.0]}, " x = 1d0, ! a\n   5.0 "),
        (" x = 1, ! a\n 2, 3 ! b\n", {"x": [7]}, " x = 7 ! a\n  ! b\n"),
        (" x = 3*0 ", {"x": [1, None, 3]}, " x = 1, 1*, 3 "),
        (" x = 1, 2, 3 ", {"x(2)": 9}, " x = 1, 2, 3 x(2) = 9 "),
        (" x(2) = 1, 2 ", {"x(2)": 9}, " x(2) = 1, 2 x(2) = 9 "),
        (" x(2) = 1 x = 5 6 ", {"x(2)": 9}, " x(2) = 1 x = 5 6 x(2) = 9 "),
        (" x(1) = 1 x( 2 ) = 2 x(3) = 3 ", {"x(2)": 9}, " x(1) = 1 x( 2 ) = 9 x(3) = 3 "),
        ("\n x(0) = 1,\n x(1) = 2\n", {"x": [7, 8]}, "\n x(0:1) = 7, 8\n"),
        (" n = 1 n = 2 ", {"n": 3}, " n = 1 n = 3 "),
        (" n = , k = 1 ", {"n": 3}, " n = 3, k = 1 "),
        (" T(2)%W=1 ", {"t": [None, {"w": 9.0}]}, " T(2)%W=9.0 "),
        ("\r\n    n = 1\r\n  ", {"dt": 0.5}, "\r\n    n = 1\r\n    dt = 0.5\r\n  "),
        (' s = "a" ', {"s": 'it\'s "/" !'}, ' s = "it\'s ""/"" !" '),
        (" ", {"m": [[1, 2], [3]]}, " m(1:2,1) = 1, 2 m(1:1,2) = 3 "),
        (" x=0 p='' ", {"x": np.array([0.1], "f4"), "p": Path("a")}, " x=0.1 p='a' "),
        (" n=1, x=1,2 ! a\n , x=3 ", {"x": [7]}, " n=1,  ! a\n  x=7 "),
        (" m = 4*0 ", {"m": np.array([[1, 2], [3, 4]])}, " m = 1, 3, 2, 4 "),
        (
            " a=0 ",
            {"a": (True, 1j, np.float32(0.1), Decimal("1.10"))},
            " a=.true., (0.0, 1.0), 0.1, 1.10 ",
        ),
    ],
)
def test_edits(old, changes, new):
    assert patched(f"top\n&g{old}/ end", {"G": changes}) == f"top\n&g{new}/ end"


def test_groups_that_repeat_or_are_absent():
    text = "&g n=1 /\n&g n=2 /"
    assert patched(text, {"g": {"n": 5}}) == "&g n=5 /\n&g n=2 /"
    assert patched(text, {"g": [{}, {"n": 6}, {"n": 7}]}) == "&g n=1 /\n&g n=6 /\n&g\n n = 7\n/\n"
    assert patched("", {"new": {"x": [1.5, 2]}}, decimal="comma") == "&new\n x = 1,5; 2\n/\n"


@pytest.mark.parametrize(
    ("changes", "meant"),
    [
        ({"run": {"nstep": 1}}, "nsteps"),
        ({"rnu": {}, "runn": {}}, "run"),
        ({"run": {"t(1)%widht": 1}}, "t%width"),
    ],
)
def test_a_name_that_looks_misspelt_is_added_with_a_warning(changes, meant):
    text = "&run nsteps = 5, t(1)%width = 2 /\n"
    with pytest.warns(NagAlgorithmicWarning, match=f"Did you mean '{meant}'"):
        assert len(patched(text, changes)) > len(text)


def test_a_string_with_line_ends_stays_one_value(namelist_reader):
    with pytest.warns(NagAlgorithmicWarning, match="line end"):
        text = patched("&run title='' n=1 /\n&other last=1 /\n", {"run": {"title": "a\n/\nn=2 '"}})
    assert read_namelists(io.StringIO(text))["run"] == {"title": "a/n=2 '", "n": 1}
    (values,) = namelist_files.gfortran_reads(namelist_reader, [text])
    assert (values["title"], values["n"]) == ("a/n=2 '", 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be"])
def test_saving_keeps_every_other_byte(encoding, any_disk):
    text = "! café\r\n&g n = 1\r s = 'é'\n/\x1a"
    Path("a.nml").write_bytes(text.encode(encoding))
    patch_namelists("a.nml", {"g": {"n": 22}}, output="a.nml")
    assert Path("a.nml").read_bytes() == text.replace("1", "22").encode(encoding)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"g": {"n = 1 / &h k": 2}}, NagValueError),
        ({"g": {"x(1:'/')": 2}}, NagValueError),
        ({"g": {"t": [{"w": 1}]}}, NagValueError),
        ({"g /": {}}, NagValueError),
        ({"g": {"x(1:2)": [1, 2, 3]}}, NagValueError),
        ({"g": {"n": object()}}, NagTypeError),
        ({"g": {1: 2}}, NagTypeError),
        ({"g": 2}, NagTypeError),
        ([], NagTypeError),
    ],
)
def test_faulty_changes_are_refused(changes, error):
    with pytest.raises(error):
        patched("&g n = 1 t(0)%w = 2 /", changes)


def test_a_faulty_file_is_refused_and_a_huge_count_is_not_expanded():
    with pytest.raises(BadDataError, match="line 2"):
        patch_namelists(SAMPLES / "nml_bare_path.nml", {"run": {"n": 1}})
    text = "&g x = 199999999*0, y(2000000000) = 1, n = 1 /"
    assert patched(text, {"g": {"n": 2}}) == text.replace("n = 1", "n = 2")


@pytest.mark.filterwarnings("ignore:(?s).*Did you mean")
def test_gfortran_finds_only_the_patched_members_changed(namelist_reader):
    generator = random.Random(2)
    texts = [namelist_files.random_text(generator) for _ in range(500)]
    cases = [namelist_files.random_changes(generator) for _ in texts]
    new = [patched(text, {"run": changes}) for text, (changes, _) in zip(texts, cases, strict=True)]
    before, after = (namelist_files.gfortran_reads(namelist_reader, each) for each in (texts, new))
    assert sum(map(bool, before)) > 400
    for text, result, (changes, due), was, now in zip(
        texts, new, cases, before, after, strict=True
    ):
        if was:
            assert now == was | due, (text, changes, result)
        assert re.findall("! [a-zR].*", result) == re.findall("! [a-zR].*", text)
