"""Runs one target under atheris. tests/fuzz/run starts it: guided TARGET [libFuzzer's flags]."""

import importlib
import random
import sys
from pathlib import Path

import atheris

from tests.fuzz.mutation import mutate


def mixed_mutation(data, most, seed):
    """libFuzzer's own mutations know bytes, and ours know tokens and lines."""
    return atheris.Mutate(data, most) if seed % 2 else mutate(data, random.Random(seed))[:most]


def main():
    name, *flags = sys.argv[1:]
    with atheris.instrument_imports(include=["nagio", "sdpa"]):
        target = importlib.import_module(f"tests.fuzz.target_{name}")
    corpus = Path("corpus", name)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.SEEDS):
        (corpus / f"seed-{number}").write_bytes(seed)
    arguments = [name, str(corpus), f"-artifact_prefix={name}-", *flags]
    atheris.Setup(arguments, target.run, custom_mutator=mixed_mutation)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
