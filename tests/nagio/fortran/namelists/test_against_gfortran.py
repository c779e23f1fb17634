"""Namelists as people type them, and as gfortran writes them."""

import io
import random
from dataclasses import dataclass, field

import f90nml
import numpy as np
import pytest

from nagio import NagException, fortran
from nagio.fortran import Character, Namelist, indexed_from
from tests.nagio.fortran import generated, gfortran

PROGRAM = """
type point
  real(8) :: x = 0, y(2) = 0
  character(3) :: s = 'abc'
end type
integer :: n, iv(4), m(2, 3), lb(-1:1), number, status
integer(8) :: k
real(8) :: x, xv(5)
real :: f
complex(8) :: c, cv(2)
logical :: l, lv(3)
character(8) :: name, names(3)
character(12) :: file
type(point) :: t, ts(2)
namelist /g/ n, k, x, f, c, l, name, iv, m, xv, cv, lv, names, lb, t, ts
do number = 0, {last}
  n = 0; k = 0; x = 0; f = 0; c = 0; l = .false.; name = 'old name'; iv = 0; m = 0; xv = 0
  cv = 0; lv = .false.; names = 'old'; lb = 0; t = point(); ts = point()
  write (file, '(I0)') number
  open (10, file=file{reading})
  read (10, g, iostat=status)
  close (10)
  open (10, file=trim(file) // '.out'{writing})
  if (status == 0) write (10, g)
  close (10)
end do
end
"""


@dataclass
class Point:
    x: float = 0.0
    y: np.ndarray = field(default_factory=lambda: np.zeros(2))
    s: str = Character(3, "abc")


def group():
    return Namelist(
        "g",
        n=0,
        k=np.int64(0),
        x=0.0,
        f=np.float32(0),
        c=0j,
        l=False,
        name=Character(8, "old name"),
        iv=[0] * 4,
        m=np.zeros((2, 3), np.int32),
        xv=np.zeros(5),
        cv=np.zeros(2, complex),
        lv=np.zeros(3, bool),
        names=np.full(3, "old", "U8"),
        lb=indexed_from(np.zeros(3, np.int32), -1),
        t=Point(),
        ts=np.array([(0, 0, "abc")] * 2, [("x", "f8"), ("y", "f8", 2), ("s", "U3")]),
    )


# A designator, and the types of its values.
DESIGNATORS = {
    "n": "i",
    "k": "k",
    "x": "r",
    "f": "f",
    "c": "c",
    "l": "l",
    "name": "s",
    "name(2:4)": "s",
    "iv": "iiii",
    "iv(2)": "iii",
    "iv(2:3)": "ii",
    "iv(:2)": "ii",
    "iv(4:1:-2)": "ii",
    "m": "iiiiii",
    "m(2,3)": "i",
    "m(1,2)": "iiii",
    "m(:,2)": "ii",
    "m(1, 1:3:2)": "ii",
    "xv": "rrrrr",
    "xv( 3 )": "rrr",
    "xv(2:)": "rrrr",
    "cv": "cc",
    "lv": "lll",
    "lv(2)": "l",
    "names": "sss",
    "names(2)": "ss",
    "names(3)(2:3)": "s",
    "names(1:2)(:2)": "ss",
    "lb": "iii",
    "lb(-1)": "ii",
    "lb(0:1)": "ii",
    "t": "rrrs",
    "t%y": "rr",
    "t%y(2)": "r",
    "t%s(2:2)": "s",
    "ts(2)": "rrrs",
    "ts(2)%y": "rr",
    "ts(1)%s": "s",
    "ts%x": "rr",
    "ts": "rrrsrrrs",
}
STRINGS = ["'a'", '"b c"', "'it''s'", "'a,b/c!'", "''", "'much too long a one'", "'x=1'"]
WRONG = ["nn = 1", "iv(5) = 1", "iv(0) = 1", "n = 1.5", "n = 1, 2", "iv = 5*1", "m(1) = 1"]
WRONG += ["t%z = 1", "n(1) = 1", "name(7:9) = 'a'", "lb(2) = 1", "x = 'a'", "iv(1:2) = 1 2 3"]


def some_constant(source, letter):
    if letter == "s":
        return source.choice(STRINGS)
    if letter == "c":
        return source.choice(["(1,2)", "( -1.5 , 2d3 )"])
    if letter == "l":
        return source.choice(["T", "f", ".true.", ".FALSE.", ".t.", "true"])
    return source.choice([t for t in generated.GOOD[letter].split() if "nan" not in t.lower()])


def some_assignment(source):
    if source.random() < 0.03:
        return source.choice(WRONG)
    designator, letters = source.choice(list(DESIGNATORS.items()))
    letters, text = letters[: source.choice([9, 9, source.randint(1, len(letters))])], ""
    while letters:
        count = 1 + (
            letters[:2] == letters[0] * 2 and designator[0] != "t" and source.random() < 0.3
        )
        value = "" if source.random() < 0.1 else some_constant(source, letters[0])
        text += "2*" * (count - 1) + value
        letters = letters[count:]
        gaps = [",", ", ", " , ", " ", ",\n  "] if value else [","]
        text += source.choice(gaps) if letters else ""
    name = source.choice([designator, designator.upper()])
    return name + source.choice(["=", " = ", "= "]) + text


def some_file(source):
    start, end = source.choice([("&g", "/"), ("&G", "/"), ("$g", "$end"), ("&g", "&END")])
    before = source.choice(["", "", "! &g n=9 /\n", "A title\n", "&gg n=9 /\n", " &other a=1\n/\n"])
    gaps = [" ", ", ", "\n", ",\n", " ! remark, n=8\n", "\n\n  "]
    body = "".join(
        some_assignment(source) + source.choice(gaps) for _ in range(source.randint(0, 6))
    )
    return f"{before}{start}{source.choice([' ', chr(10)])}{body}{end}\n&g n=77 /\n"


def compare(folder, texts, reading=None, writing=None):
    """Returns how many of the files both could read."""
    keywords = [reading or {}, writing or {}]
    spelt = ["".join(f", {name}={value!r}" for name, value in k.items()) for k in keywords]
    for number, text in enumerate(texts):
        (folder / str(number)).write_text(text)
    gfortran.run(PROGRAM.format(last=len(texts) - 1, reading=spelt[0], writing=spelt[1]), folder)
    good = 0
    for number, text in enumerate(texts):
        g, ours = group(), io.StringIO()
        try:
            fortran.read(fortran.open_unit(10, io.StringIO(text), **keywords[0]), g)
            fortran.write(fortran.open_unit(10, ours, **keywords[1]), g)
        except NagException as error:
            text += str(error)
        theirs = (folder / f"{number}.out").read_text()
        # gfortran refuses a few sound files, as when a member T follows an array of logicals.
        if theirs or any(wrong in text for wrong in WRONG):
            assert ours.getvalue().split("\n") == theirs.split("\n"), text
        good += bool(theirs)
    return good


def test_as_people_type_them(tmp_path, either_editor):
    source = random.Random(1)
    assert 300 < compare(tmp_path, [some_file(source) for _ in range(400)]) < 400


@pytest.mark.parametrize(
    "keywords", [{}, {"delim": "apostrophe", "decimal": "comma"}, {"delim": "quote"}]
)
def test_gfortran_reads_what_we_write(tmp_path, keywords):
    source, texts = random.Random(2), []
    for _ in range(40):
        g, stream = group(), io.StringIO()
        for name, letter in {"n": "i", "k": "k", "x": "r", "f": "f", "c": "c", "name": "s"}.items():
            setattr(g, name, generated.value(source, letter))
        g.xv = [generated.value(source, "r") for _ in range(5)]
        g.iv = source.choices([1, -22], k=4)
        fortran.write(fortran.open_unit(10, stream, **keywords), g)
        texts.append(stream.getvalue())
    assert compare(tmp_path, texts, keywords, keywords) == len(texts)
    assert [(tmp_path / f"{k}.out").read_text() for k in range(len(texts))] == texts


def test_the_layout_of_long_arrays(tmp_path):
    values = np.random.default_rng(0).integers(0, 3, 9000, np.int32)
    (tmp_path / "values").write_bytes(values.tobytes())
    source = """integer :: a(9000); real :: x(9000); character(2) :: s(3) = ['a', 'a', 'b']
        namelist /g/ a, x /h/ s
        open (10, file='values', access='stream'); read (10) a; x = a; write (*, g)
        open (6, delim='none'); write (*, h); end"""
    fortran.write(
        fortran.open_unit(10, ours := io.StringIO()), Namelist("g", a=values, x=values.astype("f4"))
    )
    fortran.write(fortran.open_unit(10, delim="none"), Namelist("h", s=["a ", "a ", "b "]))
    assert ours.getvalue().split("\n") == gfortran.run(source, tmp_path).split("\n")


def test_f90nml_reads_what_we_write():
    g = Namelist(
        "g", n=3, x=np.array([0.5, 0.5, 1e300]), name="it's", t=Point(), flags=[True, True]
    )
    assert f90nml.reads(fortran.write_internal(g)).todict()["g"] == {
        "n": 3,
        "x": [0.5, 0.5, 1e300],
        "name": "it's",
        "flags": [True, True],
        "t": {"x": 0.0, "y": [0.0, 0.0], "s": "abc"},
    }
