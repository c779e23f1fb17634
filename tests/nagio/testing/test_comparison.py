"""The rules of assert_same_output, and that its short cuts change no verdict."""

import codecs
import random
import re
import subprocess
import sys

import pytest

from nagio import NagTypeError, NagValueError
from nagio.fortran import write_internal
from nagio.testing import assert_same_output, differences
from nagio.testing.comparison.rules import Tolerance
from nagio.testing.comparison.text import bulk, cursor, walk

SAME = [
    ("x( 1) =\t2.50\n", " x(1)=2.5  "),
    ("a\r\nb\rc", "a\nb\nc\n   "),
    ("0.1235D+03", "123.456"),
    ("1.0E-05 1.00", "1e-05 1.01"),
    ("-0.000 .5 +7 3", "0.000 0.5 7 3.0"),
    ("0.12345678901234567", "0.12345678901234568"),
    ("1.2345-100", "1.2346E-100"),
    ("1.5-100", "1.5 -100"),
    ("-1.25-2.50", "-1.26 -2.51"),
    ("-.1002E+070.3600E+07", "-1002000. 3.6e+06"),
    ("210.000001497.00000", "210.00001 1497.00000"),
    ("210.000001497.00000", "210.000011497.00001"),
    ("1.1234512345.67", "1.12346 12345.68"),
    (".1234.5678", "0.1235 0.5679"),
    ("1.5********", "1.5 ****"),
    ("********", "**** ****"),
    ("Infinity -Inf NaN", "+inf -Infinity nan"),
    ("(1.00,2.00)", "( 1.001, 1.999)"),
    ("Größe".encode("latin-1"), "Größe"),
    ("a 1.0\n".encode("utf-16"), codecs.BOM_UTF8 + b"a 1.0"),
    ("o\u0308", "ö"),
    ("a", "a\n \n\n"),
    ("", ""),
    ("2.4 2.6 0.04", "2. 2. 0.0"),
    ("0.000E+00 0.000E+00", "0.0 0.00000000E+00"),
]
DIFFERENT = [
    ("12", "13"),
    ("12 3", "1 23"),
    ("123", "12 3"),
    ("3", "3.1"),
    ("no t", "not"),
    ("Done", "done"),
    ("1.00", "1.02"),
    ("0.001", "-0.001"),
    ("1.0E+05", "1.0E+06"),
    ("0.12345678901234567", "0.12345678901234569"),
    ("1.0E+999", "5.0E+999"),
    ("0.00-123", "0.00-124"),
    ("210.000001497.00000", "210.000001498.00000"),
    ("version 3.11.4", "version 3.11.5"),
    ("12.05.2020", "12.05.2021"),
    ("id 3e4", "id 4e4"),
    ("*****", "12.50"),
    ("**** ****", "****"),
    ("NaN", "1.0"),
    ("Inf", "-Inf"),
    ("a\n\nb", "a\nb"),
    ("a b", "a\nb"),
    ("a\n", "a\n\nb"),
    ("", "a"),
    ("2.9", "2."),
    ("0.552", "0.5"),
    ("1.6E+05", "100000.0"),
    ("1.2E+05", "125002."),
    ("0.000E+00", "1.234E-05"),
    ("\0\0\0\0\0\0 @", "\0\0\0\0\0\0\t@"),
]


def agree(actual, expected, **tolerance):
    try:
        assert_same_output(actual, expected, **tolerance)
    except AssertionError:
        return False
    return True


@pytest.fixture(params=["field by field", "in bulk"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(walk, "_WORTH_NUMPY", 1 if request.param == "in bulk" else 1 << 40)


@pytest.mark.filterwarnings("ignore:Both outputs are empty")
@pytest.mark.parametrize(("one", "other"), SAME + DIFFERENT)
def test_rules(either_way, one, other):
    assert agree(one, other) == agree(other, one) == ((one, other) in SAME)


def test_tolerances_are_for_reals_alone(either_way):
    assert agree("100.9 1.0E-17 x", "100.0 -3.0E-16 x", rtol=0.01, atol=1e-15)
    assert not agree("101.1 x", "100.0 x", rtol=0.01)
    assert not agree("1.0E-17 x", "-3.0E-16 x", rtol=0.01)
    assert not agree("100 x", "101 x", rtol=1, atol=5)
    for bad, error in ((-1, NagValueError), (float("nan"), NagValueError), ("1", NagTypeError)):
        with pytest.raises(error, match="rtol"):
            assert_same_output("", "", rtol=bad)


def test_a_failure_shows_the_place_and_both_values():
    with pytest.raises(AssertionError) as caught:
        assert_same_output("Title\n é =  1.2346 \x1b\n", "Title\n é = 1.2340D0 \x1b\n")
    assert str(caught.value).split("\n") == [
        "Line 2, column 7: actual has 1.2346 where expected has 1.2340D0.",
        "They differ by 0.0006, and may by 0.0001.",
        "    actual |  é =  1.2346 \\x1b",
        "           |       ^",
        "  expected |  é = 1.2340D0 \\x1b",
        "           |      ^",
    ]
    with pytest.raises(AssertionError, match="Line 2, column 1: actual has no more lines where"):
        assert_same_output("a\n", "a\nb\n")


@pytest.mark.parametrize("end", ["\n", "\r\n", " "])
def test_the_place_is_right_far_into_a_text_or_a_line(end):
    count = cursor.WINDOW // 3
    with pytest.raises(AssertionError) as caught:
        assert_same_output(f" 1.50{end}" * count + "x", f"1.501D+00{end}" * count + "y")
    line, column = (1, 6 * count + 1) if end == " " else (count + 1, 1)
    assert str(caught.value).startswith(f"Line {line}, column {column}: actual has 'x' where")


FORMATS = ["F9.3", "1PE12.4", "D13.5", "E9.4", "F8.4", "G12.4", "ES25.16", "F6.0", "1X,F0.2"]


def listing(rng, lines):
    """What a program might print: words, integers and reals in many formats, some touching."""
    for step in range(lines):
        size = rng.choice([1, 1, 500, 1e-4, 1e-120])
        values = [rng.uniform(rng.choice([-1, 0.2]), 1) * size for _ in range(3)]
        yield write_internal(f"(' step', I4, ': x =', 3({rng.choice(FORMATS)}))", step, values)


def mutations(rng, lines):
    """Each changes one word, integer, sign or leading digit, or drops a line."""
    k = rng.randrange(len(lines))
    yield lines[:k] + lines[k + 1 :]
    changes = {
        r"[a-z]": lambda old: "w",
        r"\d(?=:)": lambda old: str((int(old) + 1) % 10),
        r"-(?=0?\.?0?[1-9]\.?\d)": lambda old: " ",
        r"(?<= )[1-9](?=\d*\.\d\d)|(?<=0\.)[1-9](?=\d\d\d[ED])": lambda old: str(int(old) % 9 + 1),
    }
    for pattern, change in changes.items():
        places = [
            (k, found) for k, line in enumerate(lines) for found in re.finditer(pattern, line)
        ]
        k, found = rng.choice(places)
        changed = lines[k][: found.start()] + change(found[0]) + lines[k][found.end() :]
        yield [*lines[:k], changed, *lines[k + 1 :]]


@pytest.mark.parametrize("seed", range(20))
def test_mutations_are_caught_on_their_line(either_way, seed):
    rng = random.Random(seed)
    lines = list(listing(rng, 30))
    respaced = "\n".join(line.replace(" ", "  ").replace("D", "E") for line in lines)
    assert_same_output("\n".join(lines), respaced)
    for mutant in mutations(rng, lines):
        first = next(k for k, line in enumerate(lines) if mutant[k : k + 1] != [line])
        with pytest.raises(AssertionError, match=f"^Line {first + 1},"):
            assert_same_output("\n".join(mutant), respaced)


@pytest.mark.parametrize("seed", range(10))
def test_the_bulk_path_changes_no_verdict(monkeypatch, seed):
    rng = random.Random(seed)
    for _ in range(60):
        text = "\n".join(listing(rng, 2))
        other = list(text)
        for _ in range(rng.randint(1, 4)):
            k = rng.randrange(len(other))
            nudged = chr(ord(other[k][:1] or "0") ^ 1) if other[k].isdigit() else ""
            other[k] = rng.choice([nudged, nudged, other[k] + " ", *"0-.E*,"])
        options = {"rtol": rng.choice([0, 0, 1e-3]), "atol": rng.choice([0, 0, 1e-2])}
        options |= {"slack": rng.choice([0, 1, 1, 3]), "by": rng.choice(["lines", "values"])}
        verdicts = set()
        for least in (1, 1 << 40):
            monkeypatch.setattr(walk, "_WORTH_NUMPY", least)
            verdicts.add(tuple(map(str, differences(text, "".join(other), **options))))
        assert len(verdicts) == 1, (text, "".join(other))


@pytest.mark.parametrize("form", ["%9.4f", "%.4f", "%.3E", "%25.16E"])
def test_the_bulk_path_takes_reals_that_touch_or_differ_by_rounding(form):
    ours, theirs = ((form * 4 % (x, x, x, x) + "\n").encode() * 50 for x in (123.44994, 123.45001))
    ((_, _, *lengths),) = bulk.agreeing_stretches(ours, theirs, Tolerance(1e-6, 0))
    assert min(lengths) >= len(ours) * 49 // 50


def test_the_helpers_load_only_the_standard_library():
    code = (
        "import sys, nagio.testing as t; t.assert_same_output('1.0', '1.00');"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
