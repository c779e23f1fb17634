"""The compiled editor changes the speed only: the Python path gives the same bytes and errors."""

import io
import math
import random

import numpy as np
import pytest

from nagio import NagException, fortran
from nagio.fortran.editing import compiled
from tests.nagio.fortran import generated
from tests.nagio.fortran.conftest import needs_editor

pytestmark = needs_editor

DTYPES = {"i": "i4", "k": "i8", "r": "f8", "f": "f4"}


def outcome(job):
    try:
        return repr(job())
    except NagException as error:
        return f"{error} {error.return_data}"


def agree(job, monkeypatch, case):
    first = outcome(job)
    with monkeypatch.context() as patch:
        patch.setattr(compiled, "editor", None)
        assert first == outcome(job), case


def some_array(source, letter, count):
    with np.errstate(over="ignore"):
        return np.array([generated.value(source, letter) for _ in range(count)], DTYPES[letter])


def test_writes(monkeypatch):
    source = random.Random(1)
    for _ in range(1500):
        letter = source.choice("ikrrrf")
        fmt = source.choice(["*", *[generated._format(source, letter * 3, True)] * 5])
        array = some_array(source, letter, 12).reshape(3, 4)
        items = source.choice([[array], [array.T, array[0, 0]], array[0].tolist(), [[array[::2]]]])
        agree(lambda: fortran.write_internal(fmt, *items), monkeypatch, (fmt, items))  # noqa: B023


@pytest.mark.parametrize("decimals", range(18))
def test_rounding_at_every_precision(monkeypatch, decimals):
    generator = np.random.default_rng(decimals)
    ties = (generator.integers(0, 10 ** min(decimals + 1, 15), 100) + 0.5) / 10.0**decimals
    powers = [math.nextafter(10.0**k, to) for k in range(-24, 24) for to in (0, 10.0**k, 1e99)]
    spread = generator.normal(size=300) * 10.0 ** generator.integers(-25, 25, 300)
    values = np.concatenate([ties, powers, spread])
    for fmt in (f"(ES30.{decimals})", f"(F50.{decimals})", f"(G30.{decimals + 1})"):
        agree(lambda: fortran.write_internal(fmt, values), monkeypatch, fmt)  # noqa: B023


def test_reads(monkeypatch, in_scratch_folder):
    source = random.Random(2)
    for _ in range(1500):
        letter = source.choice("ikrrf")
        fmt = source.choice(["*", generated._format(source, letter * 3, False)])
        if fmt == "*":
            tables = [generated.GOOD] * 40 + [generated.BAD]
            tokens = (source.choice(source.choice(tables)[letter].split()) for _ in range(30))
            text = "".join(token + source.choice(generated.SEPARATORS) for token in tokens)
        else:
            alphabet = "0123456701" * source.choice([3, 30]) + "          .-,E"
            lines = ("".join(source.choices(alphabet, k=source.randint(0, 30))) for _ in range(20))
            text = source.choice(["\n", "\r\n"]).join(lines)
        is_owned = source.random() < 0.3

        def job(fmt=fmt, letter=letter, text=text, is_owned=is_owned):
            with open("data", "w", newline="") as file:
                file.write(text)
            fortran.close_unit(10)
            fortran.open_unit(10, "data" if is_owned else io.StringIO(text, newline=""))
            arrays, results = [np.zeros((2, 2), DTYPES[letter]) for _ in range(2)], []
            scalar = int if letter in "ik" else float
            for items in ([scalar], arrays, [scalar] * 3, [fortran.interleave(*arrays), scalar]):
                results.append(outcome(lambda items=items: fortran.read(10, fmt, *items)))
                results.append([array.tobytes() for array in arrays])
            return results, fortran.inquire(10).pos

        agree(job, monkeypatch, (fmt, letter, text))


@pytest.mark.parametrize(
    "fmt", ["*", "(5ES25.16E3)", "(*(ES25.16E3))", "(T2,2(1X,G26.17E3))", None]
)
def test_statements_of_many_pieces(fmt, tmp_path):
    table = np.random.default_rng(0).normal(size=(40_000, 3))
    table[::9973] = math.inf
    unit = fortran.open_unit(file=tmp_path / "data", form="formatted" if fmt else "unformatted")
    for _ in range(2):
        fortran.write(unit, fmt, table)
    fortran.rewind(unit)
    start, copy = np.zeros(2), np.zeros_like(table)
    fortran.read(unit, fmt, copy)
    fortran.read(unit, fmt, start)
    assert (copy == table).all() and (start == table[:2, 0]).all()
