"""Shared by the tests of the formats: a small file, its variations, and the two scanners."""

import contextlib
import io
import shutil
import subprocess
import warnings
from unittest import mock

import numpy as np
import pytest

import sdpa
from sdpa.formats.text import python_scanner as pure_scanner
from sdpa.formats.text import scanner_choice as backend

HEADER = "2\n2\n2 -2\n1 4\n"
ENTRIES = "0 1 1 2 -1\n0 2 1 1 2.5\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1\n2 2 2 2 1\n"
BASE = HEADER + ENTRIES
BASE_PROBLEM = sdpa.Problem(
    [1, 4], [2, -2], [2, 2, 2], [1, 3, 1, 3, 2, 4], [2, 3, 1, 3, 2, 4], [-1, 2.5, 1, 1, 1, 1]
)

needs_compiled = pytest.mark.skipif(not backend.is_compiled(), reason="no compiled scanner")


def needs_program(name):
    return pytest.mark.skipif(not shutil.which(name), reason=f"{name} is not installed")


def run_program(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, timeout=120)
    return done.stdout.decode(errors="replace")


def with_line(number, line):
    """BASE with one line, counted from 1, replaced."""
    lines = BASE.splitlines()
    lines[number - 1] = line
    return "\n".join(lines) + "\n"


def stream(text):
    return io.BytesIO(text.encode() if isinstance(text, str) else text)


def read(text, **options):
    """The problem in `text`, and the warnings that reading it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = sdpa.read(stream(text), **options)
    return problem, [warning.message for warning in caught]


def refusal(text, **options):
    with pytest.raises(sdpa.FormatError) as caught:
        sdpa.read(stream(text), **options)
    return caught.value


def bits(problem):
    """All of a problem's data, so that 0.0 and -0.0 differ."""
    names = "cvec", "block_sizes", "nnza", "irowa", "icola", "a", "integer_vars"
    return [getattr(problem, name).tobytes() for name in names]


def outcome(text, **options):
    """Everything that a user can see of one reading."""
    try:
        problem, caught = read(text, **options)
    except sdpa.FormatError as error:
        return str(error)
    return bits(problem), problem.comments, list(map(str, caught))


def tuned(**settings):
    """Sets the scanner, or the sizes that it works at, for a block."""
    return mock.patch.multiple(backend, **settings) if settings else contextlib.nullcontext()


def pure_python():
    return tuned(scanner=pure_scanner)


def random_problem(random, most_blocks=4, most_order=6, most_variables=7, integers=True):
    sizes = random.integers(1, most_order + 1, random.integers(1, most_blocks + 1))
    sizes *= random.choice([1, 1, -1], len(sizes))
    nvar = random.integers(1, most_variables + 1)
    density, whole = random.choice([0.1, 0.5, 1]), random.random() < 0.3

    def values(shape):
        if whole:
            return random.integers(1, 3, shape).astype(float)
        return random.normal(size=shape) * 10.0 ** random.integers(-30, 30, shape)

    def block(size):
        shape = (size, size) if size > 0 else (-size,)
        full = values(shape) * (random.random(shape) < density)
        return np.triu(full) + np.triu(full, 1).T if size > 0 else full

    matrices = [[block(size) for size in sizes] for _ in range(nvar + 1)]
    matrices[0][0].flat[0] = 1
    integer_vars = np.flatnonzero(random.random(nvar) < 0.2 * integers)
    return sdpa.Problem.from_matrices(values(nvar), matrices, sizes, integer_vars=integer_vars)


def written(problem, **options):
    target = io.BytesIO()
    sdpa.write(problem, target, **options)
    return target.getvalue()
