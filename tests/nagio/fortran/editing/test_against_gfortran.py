"""The same statements give the same values, outcomes and text here and in gfortran."""

import random
import re

import pytest

from nagio import fortran
from tests.nagio import streams
from tests.nagio.fortran import generated, gfortran
from tests.nagio.fortran.gfortran import Case, Statement

READS = {
    ("iii", "*"): [
        *("", " ", "\n", "1 2", "1 2 3", "1,2,", "1,2,\n", "1 2 3x\n", "1/\n", "\n/\n", "2*\n3\n"),
        *("200000000*1\n", "200000001*1\n", "1\r2\r3\r", "1,\n,3\n", "1 2 +\n", "1 2 -3/\n"),
        *("*1 2 3\n", "2*2*1\n", "1 2 3!c\n", "1\x002 3 4\n", "1 , , 3\n", "2*/\n", "+2*3 1\n"),
    ],
    ("r", "*"): [
        *(".\n", "+\n", "-.\n", "1e\n", "1+\n", ".e5\n", "1e99999\n", "1e-99999999999999\n"),
        *("+inf\n", "-nan\n", "nan(\n", "1.5e 3\n", "1_8\n", "0x1p3\n", "1.5", "1*inf\n"),
    ],
    ("ir", "*"): ["2*1\n", "2*\n"],
    ("ll", "*"): [". t\n", "t= Fred\n", "..t\n", "true,false\n"],
    ("s", "*"): ["'ab'", "2*a\n", "2*\n", "12*'a'\n", "*\n", "1**\n", "12", "a\tb\n"],
    ("c", "*"): ["(,2)\n", "(1,)\n", "( \n1,2\n)\n", "()\n"],
    ("", "*"): ["", "\n", "a"],
    ("i", "(i4)"): ["", "\n", "1", "+\n", "+   \n", "   -\n", "1 2\n", "1.\n", "-1\n"],
    ("ii", "(i2/i2)"): ["1\n", "1", "1\n2"],
    ("i", "(i2/)"): ["1\n", "1\n\n"],
    ("r", "(f6.2)"): [
        *("inf\n", " nan  \n", "1e\n", "1e    \n", ".\n", "-\n", "-     \n", "-.\n", "e5\n"),
        *("1+\n", "1+    \n", "1d2\n", "+ 1\n", "-1\n", "1e9999\n"),
    ],
    ("r", "(f9.0)"): ["1e10000\n", "1-10000\n"],
    ("l", "(l3)"): ["\n", "   \n", " .t\n", "x\n"],
    ("", "(/)"): ["a\n", "a\nb\n"],
    ("i", "(z8)"): ["FFFFFFFF\n", "-1\n", "ff\n", "g\n"],
    ("i", '("a",i2)'): ["a12\n"],
    ("i", "(i0)"): ["12\n"],
    ("r", "(i3)"): ["12\n"],
    ("i", "(f3.0)"): ["12\n"],
    ("ii", "(2a4)"): ["abcdef\n"],
    ("ik", "(a2,a10)"): ["abcdefghijkl\n"],
    ("rr", "(dc,2f5.1)"): ["1,5  2,5\n", "1;2\n", "1.5\n"],
    ("rf", "(z16,z8)"): ["3FF000000000000040000000\n"],
    ("rrf", "(ru,f3.0,rd,f3.0,rz,f3.0)"): ["0.30.10.1\n"],
    ("f", "*"): ["1.00000005960464477539062500001\n", "1.0000001788139343261718749999\n"],
    ("iii", "(*(i2))"): ["010203\n"],
    ("s", "(a12)"): ["a,b\n", "123456789\n", "1234567890abcdef\n"],
}
WRITES = {
    ("iii", (1, 2, 3)): [
        *("(i2:i2)", '(3(i2,:,","))', '(*(i0,:,", "))', "(1x'a'i2'b'2i2)", "(x,3i2)", "()"),
        *("(i2,2/i2/i2)", "(i2//2i2)", "( 3 i 2 )", "3i2", '("a")', '(i2,(i3,"x"),"y")'),
        *("(2(i2,2(i3)))", "(t10,i2,t1,i2,t20)", "(sp,(i3))", "(3g0)", "(3b8.4)", "(0i2,3i2)"),
        *("(3I2,4Ha*(b)", "(2(i2)/(i3))", "(I3I3I3)", "(I 1 0)", "(3I2) text"),
        *("(100000(i2,1x))", "(*(i3),i2)", "(*('a',i2))", "((*(i3)))", "(4i3,$)"),
        *("(3a4)", "(a2,a,a6)", "(3l2)", "(l)", "(i3,())", "(0x,i3)", "(t0,i3)", "(i3.)", "(2:i3)"),
    ],
    ("rr", (1.5, -1e-5)): [
        *("(1p2e12.4)", "(1pe12.4,f8.2)", "(-2p2e12.4)", "(3p2e12.4)", "(6p2e12.4)", "(2e12.0)"),
        *("(1p2e12.0)", "(2g12.0)", "(2e0.3)", "(2es0.3)", "(2e12.3e0)", "(2g0)", "(1p2g0)"),
        *("(1p,2g12.3)", "(-1p2f8.2)", "(2en0.2)", "(1x1pe10.2)", "(2i5)", "(T18F8.1)"),
        *("(dc,f6.2,dp,e10.2)", "(dc,2g12.3)", "(2z17)", "(2a8)", "(1 p 2 e 1 2 . 4)", "(e5)"),
    ],
    ("rrr", (0.25, -0.21, 9.91)): [
        f"({mode},3{rest})"
        for mode in ("ru", "rd", "rz", "rn", "rc", "rp")
        for rest in ("f6.1", "e9.1", "es9.1", "g10.2", "en10.1")
    ],
}
READ, WRITE = Statement("read", "s", "(a)"), Statement("write", "i", "(i0)", (5,))
PROMPT = Statement("prompt", "i", "(i0,2x)", (6,))
REWIND, BACKSPACE, ENDFILE = map(Statement, ("rewind", "backspace", "endfile"))
SEQUENCES = [
    Case(b"", [PROMPT]),
    Case(b"", [PROMPT, WRITE]),
    Case(b"", [PROMPT, REWIND, READ]),
    Case(b"", [PROMPT, PROMPT, BACKSPACE, READ]),
    Case(b"", [PROMPT, Statement("write", "i", "(t1,i0)", (5,))]),
    Case(b"", [Statement("write", "i", "(i0,$)", (5,)), WRITE]),
    Case(b"a", [READ, BACKSPACE, READ]),
    Case(b"a\nb\n", [READ, ENDFILE, REWIND, READ, READ]),
    Case(b"a\nb\n", [WRITE]),
    Case(b"a\nb\n", []),
]


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return gfortran.build(tmp_path_factory.mktemp("gfortran"))


def up_to_failure(outcomes):
    """Fortran leaves the position undefined after an error."""
    for count, outcome in enumerate(outcomes, 1):
        if outcome in ("error", "end"):
            return outcomes[:count]
    return outcomes


# What gfortran has changed since version 12: for each, the formats that may show it, and a case.
CHANGES = {
    "the exponent with no width": (
        r"(?<![A-Z])(G|E|ES|EN|D)0",
        Case(b"", [Statement("write", "r", "(G0.3)", (1e-5,))]),
    ),
    "a missing comma": (
        r"\dX['1]|I3I3|T18F",
        Case(b"", [Statement("write", "iii", "(I3I3I3)", (1, 2, 3))]),
    ),
    "a point among decimal commas": (
        r"DC,2F5",
        Case(b"1.5\n", [Statement("read", "r", "(DC,2F5.1)")]),
    ),
    "zeros past the record's end": (r"BZ.*I", Case(b"1\n", [Statement("read", "i", "(BZ,I3)")])),
    "X over text": (
        r"'<',T5.*(X|TR)",
        Case(b"", [Statement("write", "i", "('abcdefg','<',T5,'>',1X,I1)", (1,))]),
    ),
}


def has_changed(case):
    formats = (statement.fmt.upper() for statement in case.statements)
    return any(re.search(pattern, fmt) for fmt in formats for pattern, _ in CHANGES.values())


@pytest.mark.parametrize("change", CHANGES)
def test_we_follow_gfortran_12_where_later_ones_differ(program, change):
    case = CHANGES[change][1]
    (theirs,) = gfortran.theirs(program, [case])
    assert (gfortran.ours_with_content(case) != theirs) == gfortran.is_recent()


def compare(program, cases):
    """Returns how each case's first statement ended."""
    if gfortran.is_recent():
        cases = [case for case in cases if not has_changed(case)]
    expected = gfortran.theirs(program, cases)
    for case, theirs in zip(cases, expected, strict=True):
        ours = gfortran.ours_with_content(case)
        assert up_to_failure(ours) == up_to_failure(theirs), case
    return {first if isinstance(first, str) else "done" for first, *_ in expected}


def cases_of(generate, count, **options):
    source = random.Random(1)
    return [generate(source, **options) for _ in range(count)]


def test_fixed_records(program):
    cases = [
        Case(text.encode(), [Statement("read", signature, fmt)])
        for (signature, fmt), texts in READS.items()
        for text in texts
    ]
    assert compare(program, cases) == {"done", "end", "error"}


def test_fixed_formats(program):
    cases = [
        Case(b"", [Statement("write", signature, fmt, values)])
        for (signature, values), formats in WRITES.items()
        for fmt in formats
    ]
    assert compare(program, cases) == {"done", "error"}


def test_fixed_sequences(program):
    assert compare(program, SEQUENCES) == {"done"}


@pytest.mark.parametrize("generate", [generated.list_read, generated.formatted_read])
def test_generated_reads(program, generate):
    assert compare(program, cases_of(generate, 1000)) == {"done", "end", "error"}


@pytest.mark.parametrize("generate", [generated.list_write, generated.formatted_write])
def test_generated_writes(program, generate, either_editor):
    assert "done" in compare(program, cases_of(generate, 1000))


@pytest.mark.parametrize("kind", streams.UPDATABLE)
def test_reads_writes_and_moves_in_any_order(program, kind, manager, request):
    cases = cases_of(generated.positioning, 15)
    expected = gfortran.theirs(program, cases)
    request.getfixturevalue("in_scratch_folder")
    for disk in ("real", "fake"):
        if disk == "fake":
            request.getfixturevalue("fs")
        for case, (*outcomes, content) in zip(cases, expected, strict=True):
            with streams.UPDATABLE[kind](case.content) as stream:
                assert gfortran.ours(case.statements, manager.register(stream)) == outcomes, case
                stream.seek(0)
                assert stream.read() in (content, content.decode()), case


def test_a_scratch_file_behaves_as_a_named_one(program):
    empty = [case for case in cases_of(generated.positioning, 400) if not case.content]
    assert len(empty) > 20
    for case, theirs in zip(empty, gfortran.theirs(program, empty), strict=True):
        assert gfortran.ours(case.statements, fortran.open_unit(status="scratch")) == theirs[:-1]


@pytest.mark.parametrize("kind", streams.SEEKABLE)
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r", b"\r\r\n"])
def test_reads_and_moves_on_any_seekable_stream(program, kind, line_end, connect):
    if (kind, line_end) == ("UTF-16 text file", b"\r\r\n"):
        pytest.skip("Python's own decoding makes two line ends of it")
    cases = cases_of(generated.positioning, 5, writes=False)
    for case, theirs in zip(cases, gfortran.theirs(program, cases), strict=True):
        unit = connect(streams.SEEKABLE[kind](case.content.replace(b"\n", line_end)))
        assert gfortran.ours(case.statements, unit) == theirs[:-1], case
