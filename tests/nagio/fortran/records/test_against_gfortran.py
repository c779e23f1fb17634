"""Each kind of file: we write gfortran's bytes, and read the values that it wrote."""

import io
import random

import numpy as np
import pytest
import scipy.io

from nagio import fortran
from nagio.fortran.records import unformatted
from tests.nagio.fortran import generated, gfortran

DTYPES = {"i": "i4", "k": "i8", "r": "f8", "f": "f4", "c": "c16", "z": "c8"}
CONVERSIONS = ("native", "swap", "big_endian", "little_endian")


def some_value(source, letter):
    value = generated.value(source, letter)
    return value if value == value else some_value(source, letter)


def some_items(source):
    """Pairs of a type's letter and a scalar or an array."""
    items = []
    for letter in source.choices("ikrfczls", k=source.randint(0, 4)):
        if letter in DTYPES and source.random() < 0.5:
            values = [some_value(source, letter) for _ in range(6)]
            items.append((letter, np.array(values, DTYPES[letter]).reshape(2, 3)))
        else:
            items.append((letter, some_value(source, letter)))
    return items


def spelt(items):
    scalars = ((letter, v) for letter, item in items for v in np.asarray(item, object).T.flat)
    return ", ".join(gfortran.literal(*scalar) for scalar in scalars)


def spelt_keywords(keywords):
    return "".join(f", {name}={value!r}" for name, value in keywords.items())


def some_file(source, kind):
    """The keywords of OPEN, and for each WRITE its format, keywords and items."""
    opening = {"form": "unformatted", "convert": source.choice(CONVERSIONS)}
    writes = [(None, {}, some_items(source)) for _ in range(source.randint(1, 5))]
    places = source.sample(range(1, 9), len(writes))
    if kind == "stream":
        opening["access"] = "stream"
        writes = [
            (None, {"pos": 500 * place} if items and place % 2 else {}, items)
            for place, (_, _, items) in zip(places, writes, strict=True)
        ]
    if kind == "direct":
        opening.update(access="direct", recl=source.choice([384, 401]))
        writes = [(None, {"rec": rec}, w[2]) for rec, w in zip(places, writes, strict=True)]
    if kind == "formatted direct":
        opening = {"form": "formatted", "access": "direct", "recl": source.choice([40, 57])}
        writes = [
            ("(I12,ES26.17E3/A,L2)", {"rec": 2 * rec}, [(c, some_value(source, c)) for c in "irsl"])
            for rec in places
        ]
    if kind == "formatted stream":
        opening = {"form": "formatted", "access": "stream", "decimal": "comma"}
        writes = [
            ("(I12,ES26.17E3)", {"advance": source.choice(["yes", "no"])}, items)
            for items in ([(c, some_value(source, c)) for c in "ir"] for _ in places)
        ]
    return opening, writes


def variable_like(letter, item):
    if isinstance(item, np.ndarray):
        return np.zeros_like(item)
    return fortran.Character(gfortran.LENGTH) if letter == "s" else type(item)


def check_both_ways(folder, files, *flags, **more):
    lines = []
    for number, (opening, writes) in enumerate(files):
        lines.append(f"open (10, file='{number}'{spelt_keywords(opening)})")
        for fmt, keywords, items in writes:
            lines.append(
                f"write (10{f', {fmt!r}' * bool(fmt)}{spelt_keywords(keywords)}) {spelt(items)}"
            )
        lines.append("close (10)")
    gfortran.run("\n".join([*lines, "end", ""]), folder, *flags)
    for number, (opening, writes) in enumerate(files):
        for target in (io.BytesIO(), folder / "ours"):
            fortran.open_unit(10, target, status="replace", **opening, **more)
            for fmt, keywords, items in writes:
                fortran.write(10, fmt, *(item for _, item in items), **keywords)
            fortran.close_unit(10)
            ours = target.getvalue() if isinstance(target, io.BytesIO) else target.read_bytes()
            assert ours == (folder / str(number)).read_bytes(), (opening, writes)
        fortran.open_unit(10, folder / str(number), **opening, **more)
        for fmt, keywords, items in writes:
            variables = [variable_like(*item) for item in items]
            fortran.read(10, fmt, variables, **keywords)
            assert spelt(zip((c for c, _ in items), variables, strict=True)) == spelt(items)
        fortran.close_unit(10)


@pytest.mark.parametrize(
    "kind", ["sequential", "stream", "direct", "formatted direct", "formatted stream"]
)
def test_each_kind_of_file(tmp_path, kind):
    source = random.Random(kind)
    check_both_ways(tmp_path, [some_file(source, kind) for _ in range(40)])


def test_subrecords(tmp_path, monkeypatch):
    monkeypatch.setattr(unformatted, "LONGEST_SUBRECORD", 16)
    monkeypatch.setattr(fortran.editing.compiled, "editor", None)  # whose records are all small
    source = random.Random(1)
    files = [some_file(source, "sequential") for _ in range(30)]
    check_both_ways(tmp_path, files, "-fmax-subrecord-length=16")
    for number, (opening, writes) in enumerate(files):
        fortran.open_unit(10, tmp_path / str(number), position="append", **opening)
        for _ in writes:
            assert fortran.inquire(10).pos > 1
            fortran.backspace(10)
        assert fortran.inquire(10).pos == 1


def test_wide_markers(tmp_path):
    source = random.Random(2)
    files = [some_file(source, "sequential") for _ in range(10)]
    check_both_ways(tmp_path, files, "-frecord-marker=8", record_marker=8)


def test_scipy_reads_what_we_write(tmp_path, either_editor):
    a = np.arange(6.0).reshape(2, 3)
    unit = fortran.open_unit(file=tmp_path / "data", form="unformatted")
    for _ in range(3):
        fortran.write(unit, None, 7, a)
    with scipy.io.FortranFile(tmp_path / "data") as file:
        for _ in range(3):
            n, flat = file.read_record("i4", "(6,)f8")
            assert n == 7 and flat.tolist() == a.ravel("F").tolist()


def test_non_advancing_reads(tmp_path):
    source, lines, expected = random.Random(3), ["character(5) :: s; integer :: n, status"], []
    for number in range(60):
        records = ["".join(source.choices("12 ", k=source.randint(0, 9))) for _ in range(8)]
        (tmp_path / str(number)).write_text("\n".join(records) + "\n")
        lines.append(f"open (10, file='{number}')")
        fortran.open_unit(10, tmp_path / str(number))
        for _ in range(8):
            fmt, advance = f"(A{source.randint(1, 5)})", source.choice(["no", "no", "no", "yes"])
            size = ", size=n" * (advance == "no")
            lines.append(f"s = ''; read (10, '{fmt}', advance='{advance}', iostat=status{size}) s")
            lines.append("print '(A,2I3)', s, status, merge(n, 0, status == -2)")
            try:
                expected.append(
                    fortran.read(10, fmt, fortran.Character(5), advance=advance) + "  0  0"
                )
            except fortran.EndOfRecordError as end:
                expected.append(f"{end.return_data[0]} -2{end.size:3}")
        lines.append("close (10)")
    assert gfortran.run("\n".join([*lines, "end", ""]), tmp_path).splitlines() == expected


OPENINGS = [
    {},
    {"form": "unformatted", "convert": "big_endian", "position": "append"},
    {"access": "direct", "recl": 8},
    {"access": "direct", "recl": 8, "form": "formatted", "blank": "zero", "pad": "no"},
    {"access": "stream"},
    {"delim": "quote", "decimal": "comma", "encoding": "utf-8", "position": "rewind", "recl": 80},
]


def test_inquire(tmp_path):
    words = "form access position blank delim pad decimal encoding convert".split()  # noqa: SIM905
    lines, expected = ["character(14) :: w(9); integer :: recl, nextrec, size"], []
    asked = ", ".join(f"{word}=w({k})" for k, word in enumerate(words, 1))
    for number, opening in enumerate(OPENINGS):
        (tmp_path / str(number)).write_bytes(b"1234567\n" * 3)
        lines.append(f"open (10, file='{number}'{spelt_keywords(opening)})")
        lines.append(f"inquire (10, {asked}, recl=recl, nextrec=nextrec, size=size)")
        lines.append("print *, w, recl, nextrec, size; close (10)")
        facts = fortran.inquire(fortran.open_unit(file=tmp_path / str(number), **opening))
        expected.append([str(getattr(facts, name)) for name in (*words, "recl", "nextrec", "size")])
    printed = gfortran.run("\n".join([*lines, "end", ""]), tmp_path)
    if gfortran.is_recent():  # which has a word of its own for the default encoding
        printed = printed.replace("DEFAULT", "UNKNOWN")
    assert [line.split() for line in printed.splitlines()] == expected
