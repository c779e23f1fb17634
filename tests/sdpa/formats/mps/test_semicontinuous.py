"""SC and SI bounds are read as HiGHS reads them."""

import highspy
import pytest

from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.faults import Oddity
from sdpa.formats.mps.reader import MpsOptions, read_mps

TEXT = """\
NAME          SEMI
ROWS
 N  COST
COLUMNS
    W         COST                1.
    X         COST                1.
    Y         COST                1.
    Z         COST                1.
BOUNDS
 UP BND       W                   9.
 LO BND       X                   2.
 SC BND       X                   5.
 SI BND       Y                   7.
 LO BND       Y                   3.
 SC BND       Z                 1e30
ENDATA
"""


@pytest.mark.parametrize("is_free", [False, True])
def test_the_bounds_and_kinds_are_those_of_highs(tmp_path, is_free):
    text = "\n".join(
        " " * line.startswith(" ") + " ".join(line.split()) for line in TEXT.split("\n")
    )
    (path := tmp_path / "semi.mps").write_text(text if is_free else TEXT)
    reading = read_mps(path, Reporter("test"), MpsOptions())
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    model, theirs = reading.model, highs.getLp()
    kinds = [kind.name for kind in theirs.integrality_]
    assert kinds == ["kContinuous", "kSemiContinuous", "kSemiInteger", "kSemiContinuous"]
    assert (model.semicontinuous.tolist(), model.integers.tolist()) == ([1, 2, 3], [2])
    assert (model.lower.tolist(), model.upper.tolist()) == (theirs.col_lower_, theirs.col_upper_)
    assert model.relaxed_bounds()[0].tolist() == [0, 0, 0, 0]
    assert reading.warnings[Oddity.SEMICONTINUOUS].count == 3
