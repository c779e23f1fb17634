"""Dense files, and the choice between the formats. What is read must survive being written."""

import numpy as np

import sdpa
from tests.fuzz.target_sparse import agree
from tests.sdpa.formats.support import random_problem, read, written

SEEDS = [
    written(random_problem(np.random.default_rng(seed), 2, 5, 2), format="dense")
    for seed in range(12)
]
SEEDS += [seed.translate(None, b"{},") for seed in SEEDS]


def run(data):
    agree(data, format="dense")
    try:
        problem, _ = read(data)
    except sdpa.FormatError:
        return
    assert problem.nnz == 0 or read(written(problem))[0] == problem
