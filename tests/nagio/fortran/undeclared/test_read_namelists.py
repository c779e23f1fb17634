import copy
import gzip
import io
import json
import pickle
import random
import warnings
from contextlib import suppress
from pathlib import Path

import f90nml
import pytest

from nagio import NagAlgorithmicMajorWarning, NagAlgorithmicWarning
from nagio.fortran import BadDataError, EndOfFileError, open_unit, read_namelists
from tests.data import SAMPLES
from tests.nagio import streams
from tests.nagio.fortran.undeclared import namelist_files

pytestmark = pytest.mark.usefixtures("either_editor")

TEXT = "! é\n&run n = 3, name = 'é'\n x = 1.5,\n 2 /\n"


def members(body):
    return read_namelists(io.StringIO(f"&g {body} /\n"))["g"]


def test_the_samples():
    run = read_namelists(SAMPLES / "nml_undeclared.nml")["run"]
    assert repr(run) == "{'n': 3, 'x': 0.001, 'dir': 'out', 'f': [True, False, True]}"
    assert read_namelists(SAMPLES / "nml_end_word.nml") == {"run": {"n": 5}}
    assert read_namelists(SAMPLES / "nml_lone_end.nml") == {"run": {"n": 7}}


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("bare_path", 2, "a path needs quotes"),
        ("dot_path", 2, "a path needs quotes"),
        ("continuation", 2, "ampersand"),
        ("hash", 3, "a comment begins with !"),
    ],
)
def test_the_faulty_samples(name, line, cause):
    with pytest.raises(BadDataError, match=f"(?s)line {line} of.*{cause}"):
        read_namelists(SAMPLES / f"nml_{name}.nml")


@pytest.mark.parametrize(
    ("body", "due"),
    [
        ("", {}),
        (
            "A=1 b=-2.5q0 c=1+3 d=(1,2) e=.t. f=F",
            {"a": 1, "b": -2.5, "c": 1e3, "d": 1 + 2j, "e": True, "f": False},
        ),
        ("x = inf, -Infinity", {"x": [float("inf"), -float("inf")]}),
        ("t = t f t = f f = t", {"t": [False, False], "f": True}),
        ("s = 'a''b\nc', \"/ ! \"", {"s": ["a'bc", "/ ! "]}),
        ("x = 2*1,,2*,5 y = , z =", {"x": [1, 1, None, None, None, 5], "y": None, "z": None}),
        ("x(3) = 1, 2", {"x": [None, None, 1, 2]}),
        ("x = 7 x(-1) = 1 x(1) = 3", {"x": [1, None, 3]}),
        ("x = 1, 2, 3 x = , 9", {"x": [1, 9, 3]}),
        ("x(5:1:-2) = 1 2 3", {"x": [3, None, 2, None, 1]}),
        ("x ( 2 : )\n = 4 5", {"x": [None, 4, 5]}),
        ("m(1:2, 1:2) = 1 2 3 4 m(:, 3) = 5 6", {"m": [[1, 2], [3, 4], [5, 6]]}),
        ("m(2, :) = 1 2", {"m": [[None, 1], [None, 2]]}),
        (
            "t(2)%w = 1 t(2)%v = 2 3 p%q%r = 4",
            {"t": [None, {"w": 1, "v": [2, 3]}], "p": {"q": {"r": 4}}},
        ),
        ("t(1:2)%w = 1 2", {"t": [{"w": 1}, {"w": 2}]}),
        ("t(1) = 'a', 1 t(2) = 'b', 2", {"t": [["a", 1], ["b", 2]]}),
        ("s = 'ab', 'cd' s(2)(2:3) = 'xyz'", {"s": ["ab", "cxy"]}),
        ("n = 170141183460469231731687303715884105727", {"n": 2**127 - 1}),
    ],
)
def test_values(body, due):
    assert repr(members(body)) == repr(due)


def test_groups_that_repeat_and_the_text_around_them():
    text = "R&D costs $5, see &run\n&Run n=1 / &b /\n! &c n=1 /\nthen $run n=2 $end\n&end\n"
    groups = read_namelists(io.StringIO(text))
    assert json.dumps(groups) == '{"run": {"n": 1}, "b": {}}'
    for same in (groups, pickle.loads(pickle.dumps(groups)), copy.deepcopy(groups)):
        assert (same.all("RUN"), same.all("c")) == ([{"n": 1}, {"n": 2}], [])


@pytest.mark.parametrize(
    ("body", "due", "guess"),
    [
        ("\nmode = fast, slow", {"mode": ["fast", "slow"]}, "line 2 .* 'fast' has no quotes"),
        ("m = 1, 2, 3 m(1, 2) = 4", {"m": [[1, 2, 3], [4]]}, "no known shape"),
        ("t(1) = 1, 2 t(2) = 3, 4", {"t": [1, 3, 4]}, "overwrites"),
        ("s(1:3) = 'abc'", {"s": ["abc"]}, "may be a substring"),
    ],
)
def test_a_guess_is_marked(body, due, guess):
    with pytest.warns(NagAlgorithmicWarning, match=f"A guess.*{guess}"):
        assert members(body) == due


def test_what_would_be_lost_gets_a_warning():
    with pytest.warns(NagAlgorithmicMajorWarning, match="quotient"):
        assert members("x = 1/3, n = 2") == {"x": 1}
    with pytest.warns(NagAlgorithmicWarning, match="no namelist group"):
        assert read_namelists(io.StringIO("n = 1\n")) == {}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("k = 1 2\n m 3", "'m' is neither a number"),
        ("\nx = 1, 2.5.1", "'2.5.1' is neither"),
        ("\ndir = data/run1", "needs quotes"),
        ("x(1) = 1\n x(1, 2) = 2", "2 subscripts, but had 1"),
        ("\nx(1:2) = 1 2 3", "3 values for 2 elements"),
        ("t = 1, 2\n t%w = 3", "by their order"),
        ("\nx(2:1) = 1", "empty"),
        ("\n&h n = 1", "comes before the /"),
        ("\nx = 199999999*1", "limit"),
        ("\nx(2000000000) = 1", "limit"),
        ("x(-4000000000) = 1\n x(1) = 1", "limit"),
        ("\nm(1:9000, 1:9000) = 81000000*0", "limit"),
        ("\ns(1)(1:9000000000) = 'a'", "limit"),
        ("\nx" + "%y" * 5000 + " = 1", "limit"),
        ("\nx = 1 \x1b[2J", r"\\x1b"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_names_its_line(body, cause):
    with pytest.raises(BadDataError, match=f"(?s)line 2 of.*{cause}") as caught:
        members(body)
    assert caught.value.record == 2


def test_a_group_that_is_not_ended_and_a_binary_file():
    for text in ("&g n = 1\n", "&g", "&g s = 'a /\n"):
        with pytest.raises(EndOfFileError, match="&g is not ended"):
            read_namelists(io.StringIO(text))
    with pytest.raises(BadDataError, match="binary data"):
        read_namelists(SAMPLES / "quad.unf")


@pytest.mark.parametrize("kind", streams.ALL)
def test_every_kind_of_stream(kind, connect):
    groups = read_namelists(connect(streams.ALL[kind](TEXT.encode())))
    assert groups == {"run": {"n": 3, "name": "é", "x": [1.5, 2]}}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_a_file_as_people_save_it(encoding, end, any_disk):
    Path("a.nml.gz").write_bytes(
        gzip.compress((TEXT[4:].replace("\n", end) + "\x1a").encode(encoding))
    )
    assert read_namelists("a.nml.gz") == read_namelists(io.StringIO(TEXT))


def test_a_decimal_comma():
    text, due = "&g x = 1,5; 2,5 z = (1,5; 2) /", {"g": {"x": [1.5, 2.5], "z": 1.5 + 2j}}
    assert read_namelists(io.StringIO(text), decimal="comma") == due
    assert read_namelists(open_unit(10, io.StringIO(text), decimal="comma")) == due


def test_it_agrees_with_gfortran_and_so_with_f90nml_where_that_does(namelist_reader):
    generator = random.Random(1)
    texts = [namelist_files.random_text(generator) for _ in range(300)]
    parser, compared, with_peer = f90nml.Parser(), 0, 0
    parser.global_start_index = 1
    for text, truth in zip(
        texts, namelist_files.gfortran_reads(namelist_reader, texts), strict=True
    ):
        if truth is None:
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ours = read_namelists(io.StringIO(text))
            theirs = {}
            with suppress(Exception):  # it fails on some files that gfortran reads
                theirs = parser.reads(text).todict()
        assert namelist_files.elements_in(ours) == truth, text
        compared += 1
        theirs = json.loads(json.dumps(theirs, default=repr), object_hook=_without_notes)
        # An unset logical is false too, so gfortran's values cannot show that f90nml has lost one.
        if not {"z", "f"} & set(ours["run"]) and namelist_files.elements_in(theirs) == truth:
            with_peer += 1
            assert _trimmed(theirs) == _trimmed(ours), text
    assert compared > 250
    assert with_peer > 80


def _without_notes(members):
    return {name: value for name, value in members.items() if not name.startswith("_")}


def _trimmed(value):
    """f90nml pads what is unset in several ways."""
    if isinstance(value, dict):
        return {name: _trimmed(inner) for name, inner in value.items()} or None
    if not isinstance(value, list):
        return value
    values = list(map(_trimmed, value))
    while values and values[-1] is None:
        values.pop()
    return values or None
