"""MPS as programs and people write it: the right data, and the right warnings."""

import bz2
import gzip
import io
import re

import pytest
from numpy import inf

from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.faults import Oddity
from sdpa.formats.mps.model import Choice
from sdpa.formats.mps.reader import read_mps
from tests.sdpa.formats.mps.support import (
    BASE,
    BASE_DATA,
    data_of,
    edited,
    outcome,
    read,
    with_end,
    with_line,
)
from tests.sdpa.formats.support import tuned

pytestmark = pytest.mark.usefixtures("each_scanner")

FREE = re.sub(" +", " ", BASE)
NUMBERED = "".join(f"{line:72}{n:08}\n" for n, line in enumerate(BASE.splitlines()))
BLANK_NAMES = BASE.replace(" X   ", " X 1 ").replace("NEED", "N  D").replace("RHS   ", "RHS 1 ")
LONG_NAMES = BASE.replace(" X ", " flow[α,北京] ").replace("NEED", "$need_(1,2)")  # noqa: RUF001


def check(text, oddities="", options=None, **changes):
    model, warnings, notes = read(text, **options or {})
    assert data_of(model) == BASE_DATA | changes
    assert {oddity.name for oddity in (*warnings, *notes)} == set(oddities.split())
    return model


FIXED_TWINS = {
    "plain": BASE,
    "crlf": BASE.replace("\n", "\r\n"),
    "cr": BASE.replace("\n", "\r"),
    "no last line end": BASE.rstrip(),
    "ctrl-z": BASE.rstrip() + "\x1a",
    "nul padding": BASE + "\0" * 99,
    "bom": BASE.encode("utf-8-sig"),
    "utf-16": BASE.encode("utf-16"),
    "gzip": gzip.compress(BASE.encode()),
    "bzip2": bz2.compress(BASE.encode()),
    "comments and blanks": BASE.replace("\n", " \t\n* caf\xe9\n\n  \n").encode("latin-1"),
    "long comment": edited("RANGES", "*" * 70000 + "\nRANGES"),
    "many comments": edited("RANGES", "* remark\r\n" * 30000 + "RANGES"),
    "card numbers": NUMBERED,
    "dollar": with_line(9, "    X         NEED                2.   $ MIX 3 is no entry"),
    "dollar in rows": with_line(4, " L  LIM       $ the limit"),
    "no name": with_line(1, "*"),
    "lower case": edited(" UP BND       X", " up BND       X").replace("ROWS\n N", "Rows\n n"),
    "type in column 3": with_line(4, "  L LIM"),
    "same column": with_line(9, "              NEED                2."),
    "same set": with_line(16, "              MIX                 7."),
    "no set names": BASE.replace("RHS   ", " " * 6).replace("BND", "   ").replace("RNG", "   "),
    "fortran numbers": BASE.replace("   1.5", "+.15D1").replace("    10.", "1.0+001"),
    "zero entry": with_line(9, "    X         NEED                2.   MIX                -0."),
    "marker far right": with_line(
        10, "    MARKER                 'MARKER'                 'INTORG'"
    ),
    "bare marker": with_line(10, " MARKER MARKER INTORG"),
    "upper triangle": with_line(
        25, "    Z         Y                   .5\n    Y         Y         2"
    ),
    "value for FR": with_line(23, " FR BND       Z                   0."),
    "1e30": with_line(23, " LO BND       Z                -1e30\n UP BND       Z         1e+20"),
    "infinity": with_line(23, " LO BND       Z            -Infinity\n UP BND       Z         inf"),
    "MI and PL": with_line(23, " MI BND       Z\n PL BND       Z"),
    "FR then UP": with_line(20, " PL BND       X\n UP BND       X                   4."),
    "named set header": edited("RHS\n", "RHS           RHS\n"),
    "minimise": edited("ROWS", "OBJSENSE\n  MINIMIZE\nROWS"),
}
FREE_TWINS = {
    "single blanks": FREE,
    "tabs": re.sub(" +", "\t", BASE),
    "from column 1": re.sub("(?m)^ ", "", FREE),
    "all indented": re.sub("(?m)^(?=.)", "  ", BASE),
    "wide": FREE.replace(" ", " " * 40),
    "long number": with_line(9, "    X         NEED      2.0000000000000000e+00"),
    "number from the gap": with_line(18, "    RNG       LIM     2.500000000000"),
    "no set names": FREE.replace(" RHS", "").replace(" BND", "").replace(" RNG", ""),
    "dollar": edited("X NEED 2.", "X NEED 2. $ MIX 3", FREE),
    "within one field": with_line(9, "    X NEED 2"),
    "card numbers later": with_line(3, " N COST", NUMBERED),
}


@pytest.mark.parametrize("name", FIXED_TWINS)
def test_twins_in_the_fixed_format(name):
    check(FIXED_TWINS[name])


@pytest.mark.parametrize("name", FREE_TWINS)
def test_twins_in_the_free_format(name):
    check(FREE_TWINS[name], "FREE_FORMAT")


@pytest.mark.parametrize("chunk_size", [1, 7, 50])
def test_the_size_of_the_reads_does_not_matter(chunk_size):
    for text in BASE.replace("\n", "\r\n"), FREE, NUMBERED, LONG_NAMES, BASE[:400]:
        with tuned(chunk_size=chunk_size):
            found = outcome(text)
        assert found == outcome(text)


def test_names_with_blanks():
    names = {"columns": ["X 1", "Y", "Z"], "rows": ["COST", "LIM", "N  D", "MIX"]}
    assert check(BLANK_NAMES, "BLANK_IN_NAME", **names).chosen.rhs == "RHS 1"
    mixed = with_line(18, " RNG LIM 2.5", BLANK_NAMES)
    check(mixed, "BLANK_IN_NAME FREE_FORMAT MIXED_FORMATS", **names)


def test_long_names():
    columns, rows = ["flow[α,北京]", "Y", "Z"], ["COST", "LIM", "$need_(1,2)", "MIX"]  # noqa: RUF001
    check(LONG_NAMES, "FREE_FORMAT", columns=columns, rows=rows)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_columns_count_characters(encoding):
    check(BASE.replace(" X ", " É ").encode(encoding), columns=["É", "Y", "Z"])


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Цена"), ("gbk", "谢谢")])
def test_a_declared_encoding_wins(encoding, name):
    """These bytes of GBK are valid UTF-8 too."""
    source = io.TextIOWrapper(
        io.BytesIO(FREE.replace(" X ", f" {name} ").encode(encoding)), encoding
    )
    assert list(read_mps(source, Reporter("test")).model.column_names) == [name, "Y", "Z"]


@pytest.mark.parametrize("name", ["RHS", "NAME", "ENDATA", "MARKER", "*", "#1", "7"])
def test_a_name_may_look_like_something_else(name):
    check(FREE.replace(" X ", f" {name} "), "FREE_FORMAT", columns=[name, "Y", "Z"])
    check(FREE.replace("MIX", name), "FREE_FORMAT", rows=["COST", "LIM", "NEED", name])


def test_a_line_with_two_meanings():
    model, warnings, _ = read("ROWS\n N  C\n E  R\nCOLUMNS\n    X C 1     R         2\nENDATA")
    assert list(model.column_names) == ["X C 1"] and warnings[Oddity.AMBIGUOUS].line == 5
    beyond = with_line(9, f"{'    X         NEED                2.':72}MIX 1")
    check(beyond, "AMBIGUOUS")


@pytest.mark.parametrize(
    "sense",
    ["OBJSENSE\n    MAX", "OBJSENSE MAX", "OBJSENSE\nMAX", "OBJSENSE\n Maximize", "OBJSENSE\tMAX"],
)
@pytest.mark.parametrize("before", ["NAME ", "ROWS", "ENDATA"])
def test_maximising(sense, before):
    assert check(edited(before, f"{sense}\n{before}"), maximize=True).name == "SMALL"


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("NAME", ""),
        ("NAME          TWO WORD  (a remark)", "TWO WORD"),
        ("NAME          a_long_name", "a_long_name"),
        ("NAME my model", "my model"),
        ("NAME model FREE", "model"),
    ],
)
def test_the_name_of_the_problem(line, name):
    assert check(with_line(1, line)).name == name


@pytest.mark.parametrize(
    ("kind", "width", "bounds"),
    [("G", 2, (5, 7)), ("G", -2, (5, 7)), ("L", 2, (3, 5)), ("L", -2, (3, 5)), ("L", 0, (5, 5)),
     ("E", 2, (5, 7)), ("E", -2, (3, 5)), ("E", 0, (5, 5)), ("E", -1e30, (-inf, 5)),
     ("N", 2, (-inf, inf))],
)  # fmt: skip
def test_ranges(kind, width, bounds):
    rows = f"ROWS\n N C\n {kind} R\nCOLUMNS\n X R 1\n"
    model = read(f"{rows}RHS\n B R 5\nRANGES\n W R {width}\nENDATA").model
    assert (model.row_lower[1], model.row_upper[1]) == bounds


@pytest.mark.parametrize(
    ("lines", "lower", "upper", "is_integer", "oddity"),
    [
        ("UP BND X -4", -inf, -4, False, "NEGATIVE_UPPER"),
        ("UI BND X -4", -inf, -4, True, "NEGATIVE_UPPER"),
        ("UP BND X -4\n LO BND X -5", -5, -4, False, ""),
        ("UP BND X -4\n MI BND X", -inf, -4, False, ""),
        ("UP BND X 0", 0, 0, False, ""),
        ("MI BND X", -inf, inf, False, ""),
        ("FX BND X -3", -3, -3, False, ""),
        ("LI BND X 2", 2, inf, True, ""),
        ("BV BND X", 0, 1, True, ""),
        ("BV BND X 1\n UP BND X 1", 0, 1, True, ""),
        ("UP BND X 4\n UP BND X 5", 0, 5, False, "REPLACED_BOUND"),
        ("UP BND X 4\n LO BND X 5\n UP BND X 6", 5, 6, False, "REPLACED_BOUND"),
    ],
)
def test_bounds(lines, lower, upper, is_integer, oddity):
    sides = {"lower": [lower, -1, -inf], "upper": [upper, 6, inf]}
    text = with_line(24, f" {lines}\nQUADOBJ", with_line(20, "*", FREE))
    check(text, f"FREE_FORMAT {oddity}", integers=[0] * is_integer + [1], **sides)


def test_an_integer_with_no_bounds_warns_unless_strict():
    text = with_line(21, "*", with_line(22, "*"))
    check(text, "UNBOUNDED_INTEGER", lower=[0, 0, -inf], upper=[4, inf, inf])
    assert read(text).warnings and not read(text, strict=True).warnings


def test_the_objective_and_the_sets_can_be_chosen():
    text = edited(
        "RANGES", "    B         MIX                 8.\nRANGES", with_line(5, " N  NEED")
    )
    free = {"row_lower": [-inf, 7.5, -inf, 7]}
    assert check(text, "OTHER_SET FREE_ROW_VALUE", **free).chosen == ("COST", "RHS", "RNG", "BND")
    model, warnings, _ = read(text, choice=Choice(objective="NEED", rhs="B"))
    assert model.cost().tolist() == [2, 0, 0] and not warnings
    matrix, lower, upper, file_rows = model.constraints()
    assert [lower.tolist(), upper.tolist()] == [[-inf, -2.5, 8], [inf, 0, 8]]
    assert file_rows.tolist() == [0, 1, 3]
    assert [matrix.columns().tolist(), matrix.rows.tolist()] == [
        [0, 0, 1, 1, 2, 2],
        [0, 1, 0, 2, 1, 2],
    ]
    named = edited("ROWS", "OBJNAME\n    NEED\nROWS", text)
    check(named, "OTHER_SET CONSTANT", objective=2, constant=-1, **free)


def test_no_objective():
    model = read("ROWS\n E  R\nCOLUMNS\n    X         R         1\nENDATA").model
    assert not model.has_objective and model.cost().tolist() == [0]
    assert model.constraints().matrix.values.tolist() == [1]


@pytest.mark.parametrize(
    ("section", "oddities"),
    [
        ("QMATRIX\n Y Y 2\n Y Z .5\n Z Y .5\n Z Z 1", "FOREIGN_SECTION"),
        ("QMATRIX\n Y Y 2\n Y Z 1\n Z Z 1", "FOREIGN_SECTION ASYMMETRY"),
        ("QSECTION COST\n Z Z 1\n Z Y .5\n Y Y 2", "FOREIGN_SECTION"),
        ("QUADOBJ\n Y Y 2\n Y Z .25\n Z Y .25\n Z Z 1\n X X 0", "REPEATED_TERM"),
    ],
)
def test_quadratic_sections(section, oddities):
    check(with_end(section), f"FREE_FORMAT {oddities}")


def test_cones():
    fixed = "CSECTION      K 1       0.0            QUAD\n    Z\n    X\n"
    text = with_end(
        fixed + "CSECTION a_long_name 0 rquad\n    X\n    Y\n    Z\nCSECTION K3 Q\n Y\n X"
    )
    cones = [("K 1", False, [2, 0]), ("a_long_name", True, [0, 1, 2]), ("K3", False, [1, 0])]
    check(text, "FREE_FORMAT", hessian=[], cones=cones)


RANGES = "RANGES\n    RNG       LIM                2.5\n"


@pytest.mark.parametrize(
    ("text", "oddity", "line"),
    [
        ("*SENSE:Maximize\n" + BASE, Oddity.SENSE_IN_COMMENT, 1),
        ("# made today\n" + BASE, Oddity.STRAY_COMMENT, 1),
        (edited("RANGES", "  * the ranges\nRANGES"), Oddity.STRAY_COMMENT, 17),
        (BASE.replace("-", "\N{MINUS SIGN}"), Oddity.PASTED, 11),
        (with_line(9, "    X\xa0        NEED                2."), Oddity.PASTED, 9),
        (BASE + "\n* a remark\nNAME\nQUADOBJ\n", Oddity.AFTER_ENDATA, 30),
        (edited("RHS\n", RANGES + "RHS\n", edited(RANGES, "")), Oddity.ORDER, 16),
    ],
    ids=range(7),
)
def test_warnings_name_their_line(text, oddity, line):
    check(text, oddity.name)
    assert read(text).warnings[oddity].line == line


def test_a_marker_that_is_never_ended():
    check(with_line(12, "*"), "OPEN_MARKER", integers=[1, 2])


@pytest.mark.parametrize("columns", ["", " x cost 1\n"])
def test_columns_that_come_late_as_highs_writes_them(columns):
    bounds = "BOUNDS\n UP b x 2\n FR b y\n UP b y 3\n"
    text = f"ROWS\n N cost\nCOLUMNS\n{columns}{bounds}QUADOBJ\n y z 4\nENDATA\n"
    model, warnings, _ = read(text, strict=False)
    data = data_of(model)
    assert [data[key] for key in ("columns", "lower", "upper", "hessian")] == [
        ["x", "y", "z"],
        [0, -inf, 0],
        [2, 3, inf],
        [(2, 1, 4)],
    ]
    assert warnings[Oddity.LATE_COLUMN].count == 3 - bool(columns)
    assert "code" in outcome(text, strict=True)
