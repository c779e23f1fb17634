"""A short, seeded run of each fuzz target. tests/fuzz/run does the long ones."""

import importlib
import random
from pathlib import Path

import pytest

from tests.fuzz.mutation import mutate

TARGETS = sorted(path.stem for path in Path(__file__).parent.glob("target_*.py"))


@pytest.mark.parametrize("name", TARGETS)
def test_only_our_errors_escape(name):
    target, generator = importlib.import_module(f"tests.fuzz.{name}"), random.Random(name)
    for _ in range(500):
        data = mutate(generator.choice(target.SEEDS), generator)
        try:
            target.run(data)
        except Exception as error:
            pytest.fail(f"{error!r} on {data!r}")
