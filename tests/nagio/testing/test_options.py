"""ignore, by, slack and exclude; every difference; and folders."""

import io
import os
import pickle
import re
from pathlib import Path

import pytest

from nagio import NagTypeError, NagValueError, UnitError
from nagio.testing import assert_same_output, differences, unit_from_string
from nagio.testing.comparison.text import lines
from tests.nagio.testing.test_comparison import agree, either_way  # noqa: F401

pytestmark = pytest.mark.usefixtures("either_way")

REPORT = "Run on 2024-01-05\nmass 1.50\niteration 1\niteration 2\nheat 2.50\ncells 7\n"


def found(actual, expected, **options):
    return [(d.line, d.actual, d.expected) for d in differences(actual, expected, **options)]


def test_ignored_lines_are_left_out_on_both_sides_and_still_counted():
    port = "mass 1.50\nRun on Größe\niteration 1\nheat 2.70\ncells 7"
    ignore = ["^Run on", re.compile("ITERATION", re.IGNORECASE)]
    (difference,) = differences(port.encode("latin-1"), REPORT, ignore=ignore)
    assert (difference.line, difference.column, difference.expected_line) == (4, 6, 5)
    assert "has 2.70 where expected has 2.50 on line 5." in str(difference)
    assert agree("a\nGröße 1".encode("latin-1"), "Größe 2\r\na", ignore=r"ö\w+ \d$")


@pytest.mark.parametrize("length", [10, lines.LONGEST_MATCHED, 3 * lines.LONGEST_MATCHED])
def test_a_line_of_any_length_is_ignored_or_kept_whole(length):
    tail = " " * length
    assert found(f"log{tail}1\nx{tail}2\n", "x 3\n", ignore="^log") == [(2, "2", "3")]


@pytest.mark.parametrize("other", [REPORT, "x\n", ""])
def test_a_pattern_that_ignores_every_line_is_an_error(other):
    with pytest.raises(NagValueError, match=r"Every line is ignored.*pattern '\.'"):
        assert_same_output(REPORT, other, ignore=["^heat", "."])
    with pytest.raises(NagValueError, match="Every line of 'log' is ignored"):
        differences({"a": "1", "log": "t=1"}, {"a": "1", "log": "t=2"}, ignore="t=")


@pytest.mark.parametrize("pair", [("", ""), ("\n", " "), ({"a": ""}, {"a": b""})])
def test_two_empty_outputs_are_reported(pair):
    for compare in (assert_same_output, differences):
        with pytest.warns(UserWarning, match="nothing was compared") as caught:
            compare(*pair)
        assert caught[0].filename == __file__


def test_by_values_line_breaks_do_not_count():
    assert agree("x 1.0 2.0\n3.0 ****\n****", "x\n1.0 2.0 3.0 **** ****", by="values")
    assert not agree("12\n3", "123", by="values")
    assert found("1 2\n3\n9 5", "1 2 3 4\n5", by="values") == [(3, "9", "4")]
    assert found("x 1 2\ny 5 6", "x 1 2 3 4\ny 5 7", by="values") == [(2, "y", "3"), (2, "6", "7")]


@pytest.mark.parametrize(
    ("one", "other", "least"),
    [
        ("1.25", "1.25", 0),
        ("1.25", "1.28", 3),
        ("1.2", "1.250", 0),
        ("1.2", "1.253", 3),
        ("2.", "2.9", 4),
        ("9.997E+00", "1.000E+01", 0),
        ("0.00E+00", "2.00E-01", 200),
    ],
)
def test_slack_counts_units_of_the_finer_number(one, other, least):
    assert agree(one, other, slack=least) and agree(other, one, slack=least)
    assert not (least and agree(one, other, slack=least - 1))


def test_one_fault_is_one_difference():
    changed = REPORT.replace("1.50", "NaN").replace("heat", "cold and dry").replace("7", "8 9")
    assert found(changed, REPORT) == [
        (2, "NaN", "1.50"),
        (5, "cold", "heat"),
        (6, "8", "7"),
        (6, "9", None),
    ]
    longer = REPORT.replace("mass", "Warning: hot\n\nmass").replace("2.50", "2.90")
    assert found(longer, REPORT) == [(2, "Warning", "mass"), (7, "2.90", "2.50")]
    assert "expected has 2 more lines here" in str(differences(REPORT, longer)[0])
    assert found(REPORT + "\nmore\nlines", REPORT) == [(7, None, None)]


def test_a_failure_shows_the_lines_around_it():
    (difference,) = pickle.loads(pickle.dumps(differences(REPORT.replace("2.50", "2.00"), REPORT)))
    assert (difference.absolute, difference.relative) == (0.5, 0.2)
    assert str(difference).split("\n") == [
        "Line 5, column 6: actual has 2.00 where expected has 2.50.",
        "They differ by 0.50, and may by 0.01.",
        "         3 | iteration 1",
        "         4 | iteration 2",
        "    actual | heat 2.00",
        "           |      ^",
        "  expected | heat 2.50",
        "           |      ^",
        "         6 | cells 7",
    ]


def test_two_folders(any_disk):
    files = {"same": "1.0", "empty": "", "deep/er/out": "x 1", "logs/a.log": "1", "only": ""}
    for name, content in files.items():
        Path("old", name).parent.mkdir(parents=True, exist_ok=True)
        Path("old", name).write_text(content)
    new = {"same": unit_from_string("1.00"), "empty": io.BytesIO(), "deep/er/out": b"x 2", "\n": ""}
    sides = [(d.file, d.actual, d.expected) for d in differences(new, Path("old"), exclude="logs")]
    assert sides == [("\n", "\n", None), ("deep/er/out", "2", "1"), ("only", None, "only")]
    with pytest.raises(AssertionError) as caught:
        assert_same_output(new, Path("old"), exclude=["*.log"])
    assert str(caught.value).startswith("\\n: actual has this file, and expected does not.\n\n")
    assert "deep/er/out, line 1, column 3: actual has 2" in str(caught.value)
    assert_same_output(Path("old"), files)
    with pytest.raises(NagValueError, match="expected, which is a folder"):
        assert_same_output("1.0", Path("old"))
    with pytest.raises(NagValueError, match="Neither folder has a file"):
        assert_same_output(new, Path("old"), exclude="*")


@pytest.mark.skipif(os.name != "posix", reason="needs links and named pipes")
def test_a_folder_with_links_and_pipes(tmp_path):
    (tmp_path / "a").write_text("1")
    (tmp_path / "link").symlink_to("a")
    (tmp_path / "loop").symlink_to(".")
    assert_same_output(tmp_path, {"a": "1", "link": "1"})
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(UnitError, match="pipe"):
        assert_same_output(tmp_path, tmp_path)


@pytest.mark.parametrize(
    ("error", "options"),
    [
        (NagValueError, {"ignore": "("}),
        (NagTypeError, {"ignore": [b"a"]}),
        (NagTypeError, {"ignore": 5}),
        (NagValueError, {"by": "words"}),
        (NagValueError, {"slack": -1}),
        (NagTypeError, {"slack": "1"}),
        (NagValueError, {"dtype": "real"}),
        (NagValueError, {"dtype": object}),
        (NagValueError, {"dtype": []}),
        (NagTypeError, {"exclude": [5]}),
    ],
)
def test_bad_options(error, options):
    with pytest.raises(error, match=next(iter(options))):
        differences("a", "a", **options)
