"""Each fault has its two numbers, its place and a remedy, in both formats and with both stores."""

import gzip
import re

import pytest

from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.faults import Fault
from sdpa.formats.mps.model import Choice
from sdpa.formats.mps.reader import audit_mps
from tests.sdpa.formats.mps.support import BASE, LINEAR, edited, refusal, with_end, with_line
from tests.sdpa.formats.support import stream

pytestmark = pytest.mark.usefixtures("each_scanner")


def moved(section, before):
    text = re.search(rf"^{section}\n( .*\n)*", BASE, re.MULTILINE)[0]
    return edited(f"\n{before}\n", f"\n{text}{before}\n", edited(text, ""))


CONE = "CSECTION      K         0.0            QUAD\n    X\n    Y"

# e04mx's errno, e04sa's, the line, the text that is pointed at, and the file.
FAULTS = [
    (3, 100, 7, "OBJNAME", edited("COLUMNS", "OBJNAME\n    COST\nCOLUMNS")),
    (4, 101, 2, "COLUMNS", moved("COLUMNS", "ROWS")),
    (5, 102, 7, "RHS", moved("RHS", "COLUMNS")),
    (6, 103, 16, "RHS", moved("RANGES", "RHS")),
    (6, 103, 7, "RANGES", moved("RANGES", "COLUMNS")),
    (7, 104, 7, "BOUNDS", moved("BOUNDS", "COLUMNS")),
    (8, 105, 22, "BOUNDS", moved("QUADOBJ", "BOUNDS")),
    (9, 106, 7, "QUADOBJ", moved("QUADOBJ", "COLUMNS")),
    (10, 108, 17, "RANGE", edited("RANGES", "RANGE")),
    (10, 108, 24, "SOS", with_end("SOS\n S1 SET")),
    (10, 108, 24, "QCMATRIX", with_end("QCMATRIX      LIM\n    X  X  1")),
    (10, 108, 24, "LIM", with_end("QSECTION      LIM\n    X  X  1")),
    (12, 109, 17, "RHS", edited("RANGES", "RHS")),
    (12, 109, 27, "QMATRIX", edited("ENDATA", "QMATRIX\nENDATA")),
    (12, 109, 27, "NAME", edited("ENDATA\n", BASE)),
    (13, 110, 26, None, edited("ENDATA\n", "")),
    (14, 4, None, None, "* only a comment\n\n"),
    (15, 111, 2, None, "NAME\nENDATA\n"),
    (15, 111, 3, None, "ROWS\n N  COST\nENDATA\n"),
    (15, 111, 3, None, "ROWS\n N  COST\nCOLUMNS\nENDATA\n"),
    (16, 112, 2, "N", edited("ROWS\n", "")),
    (16, 112, 3, "UP", edited("ROWS", "OBJSENSE\n    UP\nROWS")),
    (16, 112, 2, None, edited("ROWS", "OBJSENSE\nROWS")),
    (16, 112, 3, "MIN", edited("ROWS", "OBJSENSE MAX\n    MIN\nROWS")),
    (16, 112, 4, "X", with_line(4, " L  LIM       X")),
    (16, 112, 9, "", with_line(9, "    X         NEED")),
    (16, 112, 9, "", with_line(9, "    X         NEED                2.   MIX")),
    (16, 112, 9, "9", with_line(9, "    X         NEED    2.   MIX    1.   9")),
    (16, 112, 20, "", with_line(20, " UP BND       X")),
    (17, 113, 4, "Q", with_line(4, " Q  LIM")),
    (18, 114, 1, None, "ROWS\nCOLUMNS\nENDATA\n"),
    (19, 115, 3, None, edited("ROWS", "OBJNAME\n    LIM\nROWS")),
    (19, 115, 2, None, edited("ROWS", "OBJNAME       NONE\nROWS")),
    (23, 116, 4, "L\aM", with_line(4, " L  L\aM")),
    (24, 117, 9, "\x7fX", with_line(9, "    \x7fX        NEED                2.")),
    (25, 118, 5, "LIM", with_line(5, " G  LIM")),
    (26, 119, 13, "X", with_line(13, "    X         MIX                 4.")),
    (26, 119, 13, "Y", with_line(13, "    Y         LIM                 4.")),
    (27, 120, 12, "'INTORG'", edited("INTEND", "INTORG")),
    (28, 121, 10, "'INTEND'", edited("INTORG", "INTEND")),
    (29, 122, 10, None, with_line(12, "*")),
    (30, 123, 10, "'SOSORG'", edited("INTORG", "SOSORG")),
    (31, 124, 9, "need", with_line(9, "    X         need                2.")),
    (31, 124, 16, "MAX", with_line(16, "    RHS       MAX                 7.")),
    (32, 125, 23, "W", with_line(23, " FR BND       W")),
    (32, 125, 26, "W", with_line(26, "    Z         W                   1.")),
    (33, 126, 23, "XX", with_line(23, " XX BND       Z")),
    (33, 126, 23, "SC", with_line(23, " SC BND       Z                   4.")),
    (33, 126, 22, "Y", with_line(22, " UP BND       Y                  -6.")),
    (33, 126, 21, "1e30", with_line(21, " LO BND       Y                 1e30")),
    (33, 126, 16, "1e20", with_line(16, "    RHS       MIX               1e20")),
    (34, 127, 9, "LIM", with_line(9, "    X         LIM                 0.")),
    (
        34,
        127,
        9,
        "MIX",
        with_line(9, "    X         MIX                 0.   MIX                 1."),
    ),
    (34, 127, 16, "LIM", with_line(16, "    RHS       LIM                 7.")),
    (35, 128, 9, "2,5", with_line(9, "    X         NEED               2,5")),
    (35, 128, 9, "NaN", with_line(9, "    X         NEED               NaN")),
    (35, 128, 9, "inf", with_line(9, "    X         NEED               inf")),
    (35, 128, 9, "1e999", with_line(9, "    X         NEED             1e999")),
    (35, 128, 18, "****", with_line(18, "    RNG       LIM               ****")),
    (35, 128, 24, None, with_end("QUADOBJ\n X Y 1e308\n Y X 1e308")),
    (107, 107, 7, "CSECTION", edited("COLUMNS", CONE + "\nCOLUMNS")),
    (129, 129, 27, "CSECTION", edited("ENDATA", CONE + "\nENDATA")),
    (130, 130, 24, "K", with_end(CONE.replace(" QUAD", " RQUAD"))),
    (131, 131, 24, "PEXP", with_end(CONE.replace("QUAD", "PEXP"))),
    (132, 132, 24, "", with_end("CSECTION\n    X\n    Y")),
    (133, 133, 27, "K", with_end(CONE + "\n" + CONE)),
    (134, 134, 27, "X", with_end(CONE + "\n    X")),
]


@pytest.mark.parametrize("free", [False, True], ids=["fixed", "free"])
@pytest.mark.parametrize(
    ("errno", "e04sa", "line", "culprit", "text"), FAULTS, ids=range(len(FAULTS))
)
def test_fault(errno, e04sa, line, culprit, text, free):
    text = re.sub(" +", " ", text) if free else text
    error = refusal(text, strict=True)
    assert (error.errno, error.line) == (errno, line)
    assert error.remedy
    if culprit is not None:
        shown = text.splitlines()[line - 1][error.column - 1 : error.last_column]
        assert shown == culprit and error.excerpt
    assert str(error).replace("\n", "").isprintable()
    assert refusal(text, strict=True, e04sa=True).errno == e04sa


@pytest.mark.parametrize(
    ("errno", "kind"), [(19, "objective"), (20, "bounds"), (21, "rhs"), (22, "ranges")]
)
def test_a_name_that_was_asked_for_is_absent(errno, kind):
    error = refusal(BASE, choice=Choice(**{kind: "OTHER"}))
    assert error.errno == errno and "'OTHER'" in error.detail


def test_the_table_has_every_fault():
    assert {fault[0] for fault in FAULTS} | {20, 21, 22, 36} == set(Fault)


def test_a_whole_message():
    assert str(refusal(with_line(9, "    X         NEED               2,5"))).splitlines()[1:] == [
        "** At line 9, positions 34 to 36: '2,5' is not a number.",
        "**         X         NEED               2,5",
        "**                                      ^^^",
        "** Write a decimal point, and nothing between the thousands.",
    ]


def test_no_cut_file_passes_for_a_whole_one():
    for length in range(len(BASE) - 1):
        assert refusal(BASE[:length]).remedy


@pytest.mark.parametrize(
    ("data", "errno", "cause"),
    [
        (b"\\ a model\nMinimize\n obj: x\n", 10, "LP format"),
        (b"2\n1\n2\n1 1\n", 10, "SDPA"),
        (b"<!DOCTYPE html>\n", 10, "HTML"),
        (b"version https://git-lfs.github.com/spec/v1\n", 10, "git lfs pull"),
        (b"PK\3\4\0\0\0", 10, "zip"),
        (b"NAME\n* a\0b\n", 16, "binary"),
        (b"ROWS\n N  A\0\n", 16, "binary"),
        (b"ROWS\n N  " + b"A" * 70000 + b"\n", 16, "65536 bytes"),
        (gzip.compress(BASE.encode())[:-6], 36, "cut off"),
        (with_line(4, " L  a long name").encode(), 16, "blanks in it"),
        (with_line(9, "    \x1b[32mX  NEED  2.\x1b[0m").encode(), 35, "colour codes"),
        (gzip.compress(b"NAME " + b"x" * 20000)[:-6], 36, "cut off"),
        (gzip.compress(BASE.encode() + b"more\n" * 9999)[:-8] + bytes(8), 36, "damaged"),
    ],
    ids=range(13),
)
def test_the_cause_is_named(data, errno, cause):
    error = refusal(data)
    assert error.errno == errno and cause in str(error)


def test_an_audit_goes_on_past_faulty_lines():
    text = with_line(
        23, " FR BND W", with_line(16, " RHS MIX x", with_line(9, " X need 2", LINEAR))
    )
    faults, more, reading = audit_mps(stream(text), Reporter("test"), 3)
    assert [(fault.errno, fault.line) for fault in faults] == [(31, 9), (35, 16), (32, 23)]
    assert not more and reading is None
    faults, more, _ = audit_mps(stream(text), Reporter("test"), 2)
    assert len(faults) == 2 and more
    assert audit_mps(stream(BASE), Reporter("test"), 2).reading.model.nvar == 3
