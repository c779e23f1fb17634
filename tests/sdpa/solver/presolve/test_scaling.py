"""The scaled data are the same whatever units the user chose."""

import numpy as np
import pytest

from sdpa.solver.model import Model, Settings
from sdpa.solver.presolve import log_fit
from sdpa.solver.presolve.reduction import Presolved
from tests.sdpa.solver import generated
from tests.sdpa.solver.search.disguised import disguised, in_other_units


def assert_alike(one, other):
    """Each of up to three factors is rounded to a power of two, on either side."""
    one, other = (Presolved(model, Settings()).program for model in (one, other))
    for name in ("cost", "constant", "matrices", "equalities", "targets"):
        parts = [getattr(program, name) for program in (one, other)]
        a, b = (part if isinstance(part, np.ndarray) else part.toarray() for part in parts)
        assert np.abs(np.log2(a[a != 0] / b[a != 0])).max(initial=0) <= 3


@pytest.mark.parametrize("seed", range(0, 70, 7))
def test_small_problems_with_bounds_equalities_and_curvature(seed):
    assert_alike(disguised(seed, 0).model(), disguised(seed, 60).model())


@pytest.mark.parametrize("most_steps", [log_fit.MOST_STEPS, 2])
def test_a_large_problem_by_iteration_and_by_a_factor(most_steps, monkeypatch):
    monkeypatch.setattr(log_fit, "MOST_STEPS", most_steps)
    model = Model.from_problem(generated.chain(0, 80)[0])
    assert_alike(model, in_other_units(model, 0, 60)[0])
