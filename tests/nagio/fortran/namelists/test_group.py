"""A namelist's members, and the errors of its READ."""

import io
import pickle

import numpy as np
import pytest

from nagio import NagException
from nagio.fortran import (
    BadDataError,
    Character,
    EndOfFileError,
    Namelist,
    open_unit,
    read,
    write,
    write_internal,
)
from nagio.testing import unit_from_string
from tests.nagio import streams


def test_members_are_attributes_that_keep_their_types():
    x = np.zeros(2)
    g = Namelist("g", n=0, X=x, group=Character(4), dt=0.0)
    g.N, g.x, g.group, g.dt = 3, [1, 2], "ab", 1
    g = pickle.loads(pickle.dumps(g))
    assert (g.n, x.tolist(), g.group, repr(g.dt)) == (3, [1, 2], "ab  ", "1.0")
    for name, value in (("n", 1.5), ("nn", 1)):
        with pytest.raises((NagException, AttributeError), match=name):
            setattr(g, name, value)


@pytest.mark.parametrize("members", [{"n": None}, {"n": int}, {"n": 0, "N": 0}, {"a b": 0}])
def test_faulty_members(members):
    with pytest.raises(NagException):
        Namelist("g", **members)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("step = 1", "no member 'step'; did you mean 'steps'"),
        ("x = 1, stpes = 1", "no member 'stpes'"),
        ("x(3) = 1", "subscript 3 of 'x' is out of bounds: use 1 to 2"),
        ("x = 1 2 3", "'3' is one value too many"),
        ("x = 200000000*1", "repeat count"),
        ("steps = 1.5", "for 'steps'.\n.*not a valid integer"),
        ("steps 1", "equals sign"),
        ("title = bare words", "needs quotes"),
        ("&next", "before the /"),
    ],
)
def test_a_fault_names_the_unit_the_record_and_the_cause(line, cause):
    unit = unit_from_string(f"&g\n{line}\n/\n")
    with pytest.raises(BadDataError, match=cause) as caught:
        read(unit, Namelist("g", steps=0, x=np.zeros(2), title=""))
    assert (caught.value.unit, caught.value.record) == (unit, 2)


@pytest.mark.parametrize(("text", "cause"), [("&h /\n", "No group &g"), ("&g n=1\n", "not ended")])
def test_the_end_of_the_file(text, cause):
    with pytest.raises(EndOfFileError, match=cause):
        read(unit_from_string(text), Namelist("g", n=0))


@pytest.mark.parametrize("kind", ["pipe", "StringIO", "UTF-16 text file"])
def test_groups_in_turn_with_comments_among_the_values(connect, kind):
    unit = connect(streams.ALL[kind](b"&g x = 1, ! one\n 2 / rest\n&g x(2)\n= 3 &end\nnext\n"))
    g = Namelist("g", x=[0, 0])
    assert [(read(unit, g), g.x[:])[1] for _ in range(2)] == [[1, 2], [1, 3]]
    assert read(unit, "*", str) == "next"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_pasted_blanks(encoding):
    g = Namelist("g", x=[0, 0], n=0)
    read(unit_from_string("&g x = 1 2 n = 3 /".replace(" ", "\xa0").encode(encoding)), g)
    assert (g.x, g.n) == ([1, 2], 3)


def test_a_large_group_on_one_line_or_many(either_editor):
    values = np.random.default_rng(0).normal(size=(300, 200))
    write(open_unit(7, stream := io.StringIO()), Namelist("g", a=values, n=5))
    for text in (stream.getvalue(), stream.getvalue().replace("\n", " ")):
        g = Namelist("g", a=np.zeros_like(values), n=0)
        read(unit_from_string(text), g)
        assert (g.a == values).all() and g.n == 5


@pytest.mark.parametrize("decimal", ["point", "comma"])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("repeat_at", [0, 1, 4096])
def test_an_array_is_written_as_a_list_is(decimal, dtype, repeat_at):
    x = np.random.default_rng(0).normal(size=4200).astype(dtype)
    x[repeat_at] = x[repeat_at - 1]
    array, plain = (write_internal(Namelist("g", x=v), decimal=decimal) for v in (x, list(x)))
    assert array == plain and ("2*" in array) == bool(repeat_at)
