"""The edit modes, SIZE, INQUIRE's answers and each kind of item, beside gfortran."""

import io
import random
import sys

import numpy as np
import pytest

from nagio import NagException, NagValueError, fortran
from nagio.fortran import Character, EndOfRecordError, Namelist, inquire, open_unit, read, write
from nagio.units.connections.specifiers import MODE_WORDS
from tests.nagio.fortran import generated, gfortran

IS_X87 = np.finfo(np.longdouble).nmant == 63
KINDS = {
    **{f"integer({size})": np.dtype(f"i{size}") for size in (1, 2, 4, 8)},
    **{f"real({size})": np.dtype(f"f{size}") for size in (4, 8)},
    **{f"complex({size})": np.dtype(f"c{2 * size}") for size in (4, 8)},
    **({"real(10)": np.dtype("g"), "complex(10)": np.dtype("G")} if IS_X87 else {}),
    "logical(1)": np.dtype("?"),
    "character(5)": np.dtype("S5"),
}
NAMES = {kind: f"v{number}" for number, kind in enumerate(KINDS)}
DECLARATIONS = [f"{kind} :: {name}(2); namelist /g{name}/ {name}" for kind, name in NAMES.items()]


def spelt(keywords):
    return "".join(f", {name}={value!r}" for name, value in keywords.items())


def some_modes(source, names):
    return {name: source.choice(MODE_WORDS[name]) for name in names if source.random() < 0.4}


def some_values(source, dtype):
    if dtype.kind == "i":
        bits = source.randrange(8 * dtype.itemsize)
        return np.array([source.randrange(-(2**bits), 2**bits) for _ in range(2)], dtype)
    if dtype.kind in "bS":
        return np.array(source.choices([b"it's ", b'"a" b', b""], k=2)).astype(dtype)
    parts = np.array([generated.value(source, "r") for _ in range(4)], np.longdouble)
    parts = np.where(np.isnan(parts), np.longdouble("0.1"), parts) / source.choice([1, 3])
    with np.errstate(over="ignore"):
        parts = parts.astype(dtype.char.lower())
    return parts.view(dtype)[:2]


def some_format(source, dtype, writes):
    width, digits = source.randint(12, 34), source.randint(1, 22)
    choices = {"i": [f"I{width}", f"Z{width}"], "b": ["L3"], "S": ["A", "A7"]}
    reals = [f"{name}{width}.{digits}" for name in ("F", "E", "ES", "G", "D")]
    reals += [f"1P,G{width}.0", f"1P,G{width}.0E4", f"ES{width}.{digits}E4"] * writes
    return source.choice(
        ["*", "group", *[f"({source.choice(choices.get(dtype.kind, reals))})"] * 2]
    )


def control_of(fmt, name):
    return {"*": ", *", "group": f", nml=g{name}"}.get(fmt, f", {fmt!r}")


def test_writes_of_each_kind_under_each_mode(tmp_path, either_editor):
    source, lines, ours, values = random.Random(1), list(DECLARATIONS), [], b""
    lines.append("open (11, file='values', access='stream')")
    for number in range(500):
        kind = source.choice(list(KINDS))
        name, array = NAMES[kind], some_values(source, KINDS[kind])
        array = np.char.ljust(array, 5) if array.dtype.kind == "S" else array
        fmt = some_format(source, array.dtype, writes=True)
        opening = some_modes(source, ["decimal", "delim", "round", "sign"])
        modes = some_modes(source, ["decimal", "round", "sign", *["delim"] * (fmt[0] != "(")])
        values += array.tobytes()
        lines.append(f"read (11) {name}; open (10, file='{number}'{spelt(opening)})")
        lines.append(f"write (10{control_of(fmt, name)}{spelt(modes)}) {name * (fmt != 'group')}")
        lines.append("close (10)")
        items = [Namelist(f"g{name}", **{name: array})] if fmt == "group" else [fmt, array]
        write(open_unit(10, stream := io.StringIO(), **opening), *items, **modes)
        ours.append((lines[-3:-1], array, stream.getvalue()))
    (tmp_path / "values").write_bytes(values)
    gfortran.run("\n".join([*lines, "end", ""]), tmp_path)
    for number, (statements, array, text) in enumerate(ours):
        assert text == (tmp_path / str(number)).read_text(), (statements, array)


def some_text(source, dtype, modes, is_listed):
    def number():
        digits = "".join(source.choices("0123456789", k=source.choice([1, 2, 3, 11])))
        if dtype.kind == "i":
            return source.choice(["", "-"]) + digits[: 2 * dtype.itemsize]
        point = "," if modes.get("decimal") == "comma" else "."
        return f"{source.choice('+-')}{digits[0]}{point}{digits}e{source.randint(-30, 30)}"

    comma = ";" if modes.get("decimal") == "comma" else ","
    if dtype.kind in "bS":
        return "T F" if dtype.kind == "b" else "'a b' 'f'"
    if is_listed:
        return " ".join(
            f"({number()}{comma}{number()})" if dtype.kind == "c" else number() for _ in "ab"
        )
    return "\n".join(" " + number() + " " * (dtype.kind == "i") for _ in range(4))


def test_reads_of_each_kind_under_each_mode(tmp_path, either_editor):
    source, lines, ours = random.Random(2), [*DECLARATIONS, "integer :: status"], []
    for number in range(500):
        kind = source.choice(list(KINDS))
        name, array = NAMES[kind], np.zeros(2, KINDS[kind])
        fmt = some_format(source, array.dtype, writes=False).replace("Z", "I")
        opening = some_modes(source, ["blank", "decimal", "pad", "round"])
        modes = some_modes(source, ["blank", "decimal", "pad", "round"])
        text = some_text(source, array.dtype, opening | modes, fmt[0] != "(")
        if fmt[0] == "(" and array.dtype.kind in "ifc":  # only some records are too short
            width = int(fmt.strip("(IFESGD)").partition(".")[0])
            fields = [line.rjust(width) for line in text.split("\n")]
            is_short = source.random() < 0.2 and (opening | modes).get("blank") != "zero"
            text = text if is_short else "\n".join(fields)
        (tmp_path / str(number)).write_text(
            f"&g{name} {name}={text} /\n" if fmt == "group" else f"{text}\n" * 2
        )
        lines.append(f"open (10, file='{number}'{spelt(opening)})")
        control = f"(10{control_of(fmt, name)}{spelt(modes)}, iostat=status)"
        lines.append(f"read {control} {name * (fmt != 'group')}; close (10)")
        lines.append(f"if (status == 0) print *, {name}; if (status /= 0) print *, 'fails'")
        items = [Namelist(f"g{name}", **{name: array})] if fmt == "group" else [fmt, array]
        try:
            read(open_unit(10, tmp_path / str(number), **opening), *items, **modes)
            ours.append((lines[-3:-1], text, fortran.write_internal("*", array)))
        except NagException:
            ours.append((lines[-3:-1], text, " fails"))
    printed = gfortran.run("\n".join([*lines, "end", ""]), tmp_path).splitlines()
    assert 10 < printed.count(" fails") < 200
    for (*case, line), theirs in zip(ours, printed, strict=True):
        assert line == theirs, case


def test_size_counts_what_the_fields_took(tmp_path, either_editor):
    source, expected = random.Random(3), []
    lines = ["character(5) :: s; integer :: n, k, status", "open (10, file='data')"]
    records = ["".join(source.choices("12 ", k=source.randint(0, 30))) for _ in range(200)]
    (tmp_path / "data").write_text("\n".join(records) + "\n")
    open_unit(10, tmp_path / "data")
    for _ in range(150):
        fmt = f"(A{source.randint(1, 5)},I{source.randint(1, 4)})"
        lines.append(f"read (10, '{fmt}', advance='no', iostat=status, size=n) s, k")
        lines.append("print '(2I3)', status, n")
        try:
            *_, size = read(10, fmt, Character(5), int, advance="no", size=True)
            expected.append(f"  0{size:3}")
        except EndOfRecordError as end:
            expected.append(f" -2{end.size:3}")
    assert gfortran.run("\n".join([*lines, "end", ""]), tmp_path).splitlines() == expected


WORDS = ["sequential", "direct", "stream", "formatted", "unformatted", "read", "write"]
WORDS += ["readwrite", "asynchronous", "action", *MODE_WORDS]


def test_inquire_gives_every_specifier(tmp_path):
    source, expected = random.Random(4), []
    lines = [f"character(20) :: w({len(WORDS)}); logical :: pending; integer :: unit"]
    asked = ", ".join(f"{word}=w({k})" for k, word in enumerate(WORDS, 1)) + ", pending=pending"
    (tmp_path / "data").write_text("text\n")
    for _ in range(60):
        opening = source.choice([{}, {"access": "stream"}, {"access": "direct", "recl": 4}])
        opening = {**opening, "form": source.choice(["formatted", "unformatted"])}
        opening["action"] = source.choice(["read", "write", "readwrite"])
        opening["asynchronous"] = source.choice(["yes", "no"])
        again = some_modes(source, MODE_WORDS) if opening["form"] == "formatted" else {}
        opening |= some_modes(source, MODE_WORDS) if again else {}
        lines.append(f"open (newunit=unit, file='data'{spelt(opening)})")
        lines.append(f"open (unit{spelt(again)}); inquire (unit, {asked})")
        lines.append("print *, w, pending; close (unit)")
        unit = open_unit(file=tmp_path / "data", **opening)
        facts = inquire(open_unit(unit, **again))
        expected.append([*(getattr(facts, word) for word in WORDS), "T" if facts.pending else "F"])
        fortran.close_unit(unit)
    for name in ("data", "absent"):
        lines.append("w = 'UNDEFINED'")  # gfortran leaves some of them as they were
        lines.append(f"inquire (file='{name}', {asked}); print *, w, 'F'")
        expected.append([*(getattr(inquire(file=tmp_path / name), word) for word in WORDS), "F"])
    if gfortran.is_recent():  # which does not say what can be done with an absent file
        assert expected[-1][5:8] == ["NO"] * 3
        expected[-1][5:8] = ["UNKNOWN"] * 3
    printed = gfortran.run("\n".join([*lines, "end", ""]), tmp_path)
    for theirs, ours in zip(printed.splitlines(), expected, strict=True):
        assert dict(zip(WORDS, ours, strict=False)) == dict(
            zip(WORDS, theirs.split(), strict=False)
        )


def test_iolength(tmp_path):
    lines = [*DECLARATIONS, f"inquire (iolength=n) 1, 1d0, .true., {', '.join(NAMES.values())}"]
    arrays = [np.zeros(2, dtype) for dtype in KINDS.values()]
    printed = gfortran.run("\n".join([*lines, "print *, n", "end", ""]), tmp_path)
    assert inquire(iolength=(1, 1.0, True, arrays)).iolength == int(printed)


def test_an_integer_of_sixteen_bytes(tmp_path, either_editor):
    numbers = [2**63, -(2**63) - 1, 2**127 - 1, -(2**127) + 1]
    items = ", ".join(f"{number}_16" for number in numbers)
    source = f"print *, {items}\nprint '(I0,1X,Z0,1X,I45.42,O50)', {items}\nend\n"
    lines = [fortran.write_internal(fmt, numbers) for fmt in ("*", "(I0,1X,Z0,1X,I45.42,O50)")]
    assert lines == gfortran.run(source, tmp_path).splitlines()


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (lambda: read(7, "(I1)", int, size=True), "size= needs advance"),
        (lambda: write(7, "(I1)", 1, delim="quote"), "delim= is for list-directed"),
        (lambda: write(7, None, 1, sign="plus"), "need a format"),
        (lambda: write(7, "*", 1, round="sideways"), "round"),
        (lambda: read(7, "*", int, blank=["zero"]), "blank"),
        (lambda: open_unit(sys.maxsize, "file"), "choose a number"),
        (lambda: write(7, "(G9.0)", 1.0), "scale factor 0"),
    ],
)
def test_specifiers_that_cannot_be(either_editor, statement, cause):
    open_unit(7, io.StringIO("1\n"))
    with pytest.raises((NagValueError, TypeError), match=cause):
        statement()
