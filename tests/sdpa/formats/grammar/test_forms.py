"""Each form that a file can take, under the strict and the tolerant reader."""

import codecs
import gzip
import pickle

import pytest

import sdpa
from tests.sdpa.formats.support import (
    BASE,
    BASE_PROBLEM,
    ENTRIES,
    HEADER,
    read,
    refusal,
    with_line,
)

pytestmark = pytest.mark.usefixtures("each_scanner")

SILENT = {
    "CR": BASE.replace("\n", "\r"),
    "CRLF": BASE.replace("\n", "\r\n"),
    "CR CR LF": BASE.replace("\n", "\r\r\n"),
    "no final newline": BASE.rstrip(),
    "Ctrl-Z": BASE + "\x1a",
    "Ctrl-Z on the last line": BASE.rstrip() + "\x1a\r\n",
    "blank lines": "\n \n" + BASE.replace("\n", "\n\t\n\n"),
    "indented": "  " + BASE.replace("\n", " \n\t "),
    "tabs": BASE.replace(" ", "\t"),
    "BOM": codecs.BOM_UTF8 + BASE.encode(),
    "BOM before a comment": codecs.BOM_UTF8 + b"* x\n" + BASE.encode(),
    **{
        name: ('" Größe\n' + BASE).encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp437")
    },
    "packed UTF-16": gzip.compress(BASE.encode("utf-16")),
    "labels": "2=m\n2 7 blocks\n2 -2=sizes 5\n1 4 * costs\n" + ENTRIES,
    "banner": "*****\n" + with_line(4, "******\n1 4\n*** 1 1 1"),
    "comment marks": with_line(6, "' 1 1 1 1 1\n  \" x\n*1 1 1 2 9\n*integers follow\n0 2 1 1 2.5"),
    **{f"remark {mark}": with_line(6, f"0 2 1 1 2.5 {mark}7 8") for mark in '*"#%!'},
    **{f"glued {mark}": with_line(6, f"0 2 1 1 2.5{mark} note") for mark in '*"#%!'},
    "signs": with_line(6, "+0 +2 +1 01 +25D-1"),
    "Fortran exponent": with_line(6, "0 2 1 1 .025+002"),
    "long line": with_line(6, "0 2" + " " * 300_000 + "1 1 2.5"),
    "long comment": "*" + "x" * 3_000_000 + "\n" + BASE,
    "512 characters": with_line(6, "0 2 1 1 2.5" + "0" * 509),
}

# The text, the strict reader's errno (None for a warning), and words from the tolerant warning.
REPAIRED = {
    "surplus size": (with_line(3, "2 -2 5"), None, "Surplus"),
    "surplus after commas": (with_line(4, "1,4,0"), None, "Surplus"),
    "words": (with_line(6, "0 2 1 1 2.5 lower bound"), None, "words"),
    "rank": (BASE + "*RANK1\n*1\n", None, "RANK1"),
    "lower": (with_line(5, "0 1 2 1 -1"), 15, "mirrored"),
    "both": (BASE + "0 1 2 1 -1\n", 15, "taken once"),
    "wrapped sizes": (with_line(3, "2\n* note\n-2"), 8, "joined"),
    "wrapped objective": (with_line(4, "{1,\n 4}"), 9, "joined"),
    "title": ("3D truss\nsecond line\n" + BASE, 2, "title"),
    "hash": ("# from savetxt\n" + BASE, 2, "comment"),
    "percent among entries": (with_line(6, "% note\n0 2 1 1 2.5"), 2, "comment"),
    "real count": (with_line(1, "2.0"), 2, "real number"),
    "real index": (with_line(6, "0 2.000e+00 1. 1 2.5"), 2, "real number"),
    "suffix": (with_line(3, "2s 2L"), 2, "suffix"),
    "minus in a size": (with_line(3, "2 \u22122"), 2, "Unicode"),
    "no-break spaces": (BASE.replace(" ", "\u00a0"), 2, "no-break"),
    "lone no-break space": (with_line(6, "0 2 1 1 \u00a0 2.5"), 3, "no-break"),
    "Windows dash": (with_line(5, "0 1 1 2\u00a0\u20131").encode("cp1252"), 2, "Unicode"),
}

# The text, the errno, the line, and words from the message.
REFUSED = {
    "sixth number": (with_line(6, "0 2 1 1 2.5 1 1 1 1 1"), 3, 6, "two entries"),
    "split exponent": (with_line(6, "0 2 1 1 2.5 E+03"), 3, 6, "sixth"),
    "split complex": (with_line(6, "0 2 1 1 2.5 + 1j"), 3, 6, "complex"),
    "decimal commas": (with_line(4, "1 4,25"), 3, 4, "decimal commas"),
    "all decimal commas": (
        HEADER + ENTRIES.replace(".5", "").replace("\n", ",5\n"),
        3,
        5,
        "decimal comma",
    ),
    **{
        token: (with_line(6, f"0 2 1 1 {token}"), 3, 6, cause)
        for token, cause in {
            "-inf": "infinity",
            "1.#INF": "infinity",
            "1e999": "overflows",
            "1_000": "underscore",
            "0x1p3": "Hexadecimal",
            "np.float64(1.0)": "NumPy",
            "1/2": "Fractions",
            "1.5*^-3": "Mathematica",
            "1.5*10^-3": "Mathematica",
            "1.5`20.": "Mathematica",
            "1.0-10": "run together",
            "1-100": "run together",
            "1.0-2.0": "run together",
            "3*1.5": "valid real",
            "2*x": "valid real",
            ".": "valid real",
            "1e": "valid real",
            "\u0663": "valid real",
        }.items()
    },
    "stars for the matrix": (with_line(7, "*** 1 1 1 1"), 2, 7, "overflow"),
    "stars in the objective": (with_line(4, "***** 4"), 3, 4, "overflow"),
    "fraction for an index": (with_line(7, "1 1 1.5 1 1"), 2, 7, "valid integer"),
    "cone Q": (with_line(3, "2Q -2"), 2, 3, "second-order"),
    "65 bits": (with_line(3, f"{2**63} -2"), 2, 3, "64-bit"),
    "sum of 65 bits": (with_line(3, f"{2**62} -{2**62}"), 2, 3, "64-bit"),
    "513 characters": (with_line(6, "0 2 1 1 2.5" + "0" * 510), 4, 6, "too long"),
    "no variables": (with_line(1, "-3"), 5, 1, "invalid number of variables"),
    "no blocks": (with_line(2, "0"), 6, 2, "invalid number of blocks"),
    "zero among many sizes": ("1\n9\n1 1 1 1 1 1 0 1 1\n", 7, 3, "Block 7"),
    "sizes run into the objective": (with_line(2, "3"), 8, 3, "expected 3 numbers, found 2"),
    "objective runs into an entry": (with_line(1, "3"), 9, 4, "expected 3 numbers, found 2"),
    "objective lacks just five": (with_line(1, "7"), 9, 4, "Not enough data"),
    "absurd nvar": (with_line(1, str(10**18)), 9, 4, "Not enough data"),
    "absurd block count": (with_line(2, str(10**18)), 8, 3, "Not enough data"),
    "comment for a value": (with_line(6, "0 2 1 1 * 2.5"), 10, 6, "found 4"),
    "only entry is cut": (HEADER + "0 1 1\n", 10, 5, "Not enough data"),
    "indicator": (with_line(7, "-1 9 9 9 1"), 11, 7, "SCIP-SDP"),
    "block 0": (with_line(7, "1 0 9 9 1"), 12, 7, "zero-based"),
    "row": (with_line(7, "1 1 3 9 1"), 13, 7, "Row 3 is out of bounds: it must be from 1 to 2"),
    "column": (with_line(7, "1 1 1 0 1"), 14, 7, "out of bounds"),
    "off the diagonal": (with_line(8, "1 2 1 2 1"), 16, 8, "diagonal block"),
    "repeat": (BASE + "\n* x\n1 2 1 1 1\n", 17, 13, "on line 8, and as 1.0 on line 13"),
    "a Python list": (with_line(4, "[1, 4]"), 3, 4, "Square brackets"),
    "two files": (BASE + BASE, 10, 11, "two files joined"),
    "quoted cells": ('"2"\n"2"\n"2","-2"\n', 18, 3, "in quotes"),
    "no block count": ("2\n", 18, 1, "premature end, before the number of blocks"),
    "no sizes": ("2\n2", 18, 2, "the block sizes"),
    "no objective": ("2\n2\n2 -2\n", 18, 3, "the objective"),
    "blanks only": (" \n\t\r\n", 19, None, "rewound"),
    "LFS": ("version https://git-lfs.github.com/spec/v1\nsize 1\n", 2, 1, "Git LFS"),
    "HTML": ("\n<!DOCTYPE html>\n<html>\n" + BASE, 2, 2, "HTML"),
    "colour codes": ("\x1b[32m* title\x1b[0m\n" + BASE, 2, 1, "colour codes"),
    "prose": ("Not Found\n", 2, 1, "valid integer"),
    "zeros": (bytes(10_000), 2, 1, "binary"),
    "zeros after a comment": (BASE + "* end" + "\0" * 99, 2, 11, "binary"),
    "cut gzip": (gzip.compress(BASE.encode())[:-9], 20, None, "cut off"),
    "Ctrl-Z inside": (with_line(6, "\x1a\n0 2 1 1 2.5"), 2, 6, "valid integer"),
}


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("name", SILENT)
def test_forms_that_both_readers_take(name, strict):
    assert read(SILENT[name], strict=strict) == (BASE_PROBLEM, [])


@pytest.mark.parametrize("name", REPAIRED)
def test_forms_that_are_repaired(name):
    text, errno, words = REPAIRED[name]
    problem, (warning,) = read(text)
    assert problem == BASE_PROBLEM and words in str(warning)
    if errno is None:
        problem, (warning,) = read(text, strict=True)
        assert problem == BASE_PROBLEM and words in str(warning)
    else:
        error = refusal(text, strict=True)
        assert error.errno == errno and "nagio convert" in str(error)


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("name", REFUSED)
def test_forms_that_are_refused(name, strict):
    text, errno, line, words = REFUSED[name]
    error = refusal(text, strict=strict)
    assert error.errno == errno and words in str(error)
    assert line is None or error.line == line


def test_message_shows_the_place_and_survives_pickling(tmp_path):
    path = tmp_path / "bad.dat-s"
    path.write_text(with_line(7, "1\t1 x\x1b[2J 1 1"))
    with pytest.raises(sdpa.FormatError) as caught:
        sdpa.read(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.source, error.line, error.column, error.last_column) == (str(path), 7, 5, 9)
    assert str(error).splitlines()[:4] == [
        "(nagio function sdpa.read, code 2)",
        f"** {path}, line 7, positions 5 to 9: 'x\\x1b[2J' is not a valid integer.",
        "**     1 1 x\\x1b[2J 1 1",
        "**         ^^^^^^^^",
    ]


def test_message_on_a_long_line_is_short_and_exact():
    error = refusal("50000\n1\n1\n" + "1.5 " * 40_000 + "oops " + "1.5 " * 9_999 + "\n")
    assert (error.errno, error.line, error.column) == (3, 4, 160_001)
    shown, marker = error.excerpt
    assert len(shown) < 150 and shown[marker.index("^") :].startswith("oops")


def test_columns_count_characters():
    assert refusal(with_line(6, "0\u00a02\u00a01 1 x")).column == 9


def test_one_warning_for_each_kind_with_count_and_first_line():
    rows = "".join(f"1 1 {k} 1 1 some words\n" for k in range(2, 302))
    _, caught = read("1\n1\n400\n1\n0 1 1 1 1\n" + rows + "0 1 1 2 3\n0 1 2 1 3\n")
    found = {warning.detail.split(":")[0]: (warning.count, warning.line) for warning in caught}
    assert found == {
        "An entry below the diagonal": (300, 6),
        "Unmarked words after an entry": (300, 6),
        "Both (i, j) and (j, i), with equal values": (1, 307),
    }


def test_a_title_that_starts_with_a_number_is_not_misread():
    assert refusal("2 bar truss\n" + BASE).errno == 8
    assert refusal("x1\n2\n1\n1\n" + "0 1 1 1 1\n" * 2).errno in (2, 8)


def test_first_fault_wins_over_an_earlier_repeat():
    assert refusal(BASE + "1 1 1 1 1\n1 1 1 3 1\n").errno == 14


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ("*INTEGER\n*2\n*1\n*2\n", [0, 1]),
        ("*INTEGERS* *2\n", [1]),
        ("*INTEGER*\n*1*2", [0, 1]),
        ("*INTEGER\n* 2\n* a remark\n*1 1 1 2 7.0\n", [1]),
        ("*1\n*INTEGER\n", []),
    ],
)
def test_integer_sections(section, expected):
    problem, caught = read(BASE + section)
    assert (problem.integer_vars.tolist(), caught) == (expected, [])
    problem, (warning,) = read(BASE + section, strict=True)
    assert problem == BASE_PROBLEM and "INTEGER" in str(warning)


def test_rank_items_are_not_integer_variables():
    assert read(BASE + "*INTEGER\n*1\n*RANK1\n*2\n")[0].integer_vars.tolist() == [0]


@pytest.mark.parametrize("item", ["*0", "*3"])
def test_integer_variable_out_of_range(item):
    error = refusal(BASE + f"*INTEGER\n*1\n{item}\n")
    assert (error.errno, error.line) == (11, 13)


@pytest.mark.parametrize(
    ("more", "total", "last"),
    [("0 1 1 2 5\n0 1 1 2 3\n", 7, 3), ("0 1 2 1 5\n", 4, 5), ("0 1 2 1 -1\n", -1, -1)],
)
def test_duplicate_rules(more, total, last):
    assert read(BASE + more, duplicates="sum")[0].a.tolist() == [total, 2.5, 1, 1, 1, 1]
    assert read(BASE + more, duplicates="last")[0].a.tolist() == [last, 2.5, 1, 1, 1, 1]


def test_duplicates_that_cannot_be_settled():
    assert refusal(BASE + "0 1 2 1 5\n").errno == 17
    assert refusal(BASE + "0 1 1 2 5\n", strict=True, duplicates="sum").errno == 17
    assert "overflows" in str(refusal(BASE + "1 1 2 2 1e308\n" * 2, duplicates="sum"))


def test_comments_are_those_at_the_top():
    problem, _ = read(b'" first\n*Gr\xf6\xdfe \nTitle\n' + with_line(2, "* inner\n2").encode())
    assert problem.comments == ("first", "Größe", "Title")


def test_huge_indices_are_sorted():
    big = 2**62
    problem, _ = read(f"1\n1\n{big}\n1\n1 1 {big} {big} 1\n1 1 {big} 1 2\n0 1 5 5 3\n")
    assert (problem.irowa.tolist(), problem.icola.tolist()) == ([5, 1, big], [5, big, big])


def test_the_style_of_picos_and_ncpol2sdpa():
    header = '"file by a modeller"\n2 = number of vars\n2 = number of blocs\n'
    header += "(2, -2) = BlocStructure\n{1, 4.0}\n"
    problem, caught = read(header + ENTRIES.replace(" ", "\t"), strict=True)
    assert (problem, problem.comments, caught) == (BASE_PROBLEM, ("file by a modeller",), [])
