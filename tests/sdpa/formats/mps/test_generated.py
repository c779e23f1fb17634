"""Seeded problems, written in several styles and by HiGHS, against HiGHS's reader."""

import numpy as np
import pytest

from tests.sdpa.formats.mps.support import assert_equals_highs, data_of, quiet_highs, read

pytestmark = pytest.mark.usefixtures("each_scanner")

BOUNDS = [[], ["UP"], ["LO"], ["LO", "UP"], ["FX"], ["FR"], ["MI"], ["MI", "UP"], ["BV"], ["LI"]]


def cards(random, name):
    """The lines of a problem: a header, or the six fields."""
    rows = [name("R", i) for i in range(random.integers(2, 9))]
    columns = [name("C", j) for j in range(random.integers(1, 9))]

    def value(sign=None):
        size = random.uniform(1, 9) * 10.0 ** random.integers(-4, 5)
        form = f".{random.integers(1, 6)}{random.choice([*'gE'])}"
        return format(size * (sign or random.choice([-1, 1])), form)

    def pairs(owner, names):
        names = list(random.permutation(names)[: random.integers(1, len(names) + 1)])
        while names:
            taken = [names.pop() for _ in range(min(len(names), random.integers(1, 3)))]
            yield "", owner, *(field for name in taken for field in (name, value()))

    yield from ("NAME", "ROWS", ("N", rows[0]))
    yield from ((random.choice([*"GLE"]), row) for row in rows[1:])
    yield "COLUMNS"
    bounds = {column: BOUNDS[random.integers(len(BOUNDS))] for column in columns}
    for column in columns:
        marked = bounds[column] == ["LO", "UP"] and random.random() < 0.7
        yield from [("", "M", "'MARKER'", "", "'INTORG'")] * marked
        yield from pairs(column, rows)
        yield from [("", "M", "'MARKER'", "", "'INTEND'")] * marked
    yield from ("RHS", *pairs("B", rows), "RANGES", *pairs("W", rows[1:]), "BOUNDS")
    for column, kinds in bounds.items():
        for kind in kinds:
            given = {"UP": value(1), "LO": value(-1), "FX": value(), "LI": "-2"}.get(kind, "")
            yield kind, "S", column, given
    if random.random() < 0.5:
        yield "QUADOBJ"
        for j, column in enumerate(columns):
            yield from (("", column, other, value()) for other in columns[j : j + 2])
    yield "ENDATA"


def fixed(fields):
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*fields, *[""] * 4)


STYLES = {
    "fixed": ("{}{}".format, fixed),
    "blanks": ("{} {}".format, fixed),
    "free": ("{}{}".format, lambda fields: " " + " ".join(fields)),
    "long": ("{}_with_a_long_name({})".format, fixed),
}


@pytest.mark.parametrize("style", STYLES)
def test_we_read_what_highs_reads(style, tmp_path):
    name, join = STYLES[style]
    for seed in range(25):
        lines = cards(np.random.default_rng(seed), name)
        text = "".join(f"{line if isinstance(line, str) else join(line)}\n" for line in lines)
        model, warnings, _ = read(text)
        assert not warnings
        if style == "blanks":  # HiGHS's reader of the fixed format knows fewer types of bound
            found = repr(data_of(model)).replace("'R ", "'R_").replace("'C ", "'C_")
            text = text.replace(" R ", " R_").replace(" C ", " C_")
            model = read(text).model
            assert found == repr(data_of(model))
        (tmp_path / "ours.mps").write_text(text)
        assert_equals_highs(model, tmp_path / "ours.mps")
        highs = quiet_highs()
        highs.readModel(str(tmp_path / "ours.mps"))
        highs.writeModel(str(tmp_path / "theirs.mps"))
        assert_equals_highs(
            read((tmp_path / "theirs.mps").read_text()).model, tmp_path / "theirs.mps"
        )
