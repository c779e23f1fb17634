"""The compiled scanner against its Python twin, and both against Python's own numbers."""

import io
import random as stdlib_random
from decimal import Decimal, localcontext

import numpy as np
import pytest

import sdpa
from tests.fuzz.mutation import mutate
from tests.sdpa.formats.support import (
    bits,
    needs_compiled,
    outcome,
    pure_python,
    random_problem,
    read,
    tuned,
    written,
)

TUNINGS = [
    {"chunk_size": 1, "piece_size": 1, "threads": 1},
    {"chunk_size": 10, "piece_size": 3, "threads": 2},
    {"chunk_size": 15, "piece_size": 64, "threads": 1},
    {"chunk_size": 1000, "piece_size": 20, "threads": 4},
    {},
]


def restyled(problem, random):
    """The problem's file, with its entries shuffled and each in a style of its own."""
    lines = written(problem).decode().splitlines()
    entries = []
    for line in random.sample(lines[4:], len(lines) - 4):
        words = line.split()
        if random.random() < 0.1:
            words[2], words[3] = words[3], words[2]
        if random.random() < 0.1:
            words[:4] = [f"{int(word):.3e}" for word in words[:4]]
        words[4] = words[4].replace("e", random.choice("eEdD"))
        remark = random.choice([""] * 8 + [" ", " * note", " !1", " some words", "\n", "\n* note"])
        entries.append(random.choice([" ", " ", ",", " \t"]).join(words) + remark)
    lines[3] = lines[3].replace(" ", random.choice([" ", ",", ", ", "\n"]))
    return (
        "\n".join([*lines[:4], *entries, ""])
        .replace("\n", random.choice(["\n", "\r\n", "\r"]))
        .encode()
    )


def assert_all_agree(text, **options):
    with pure_python():
        expected = outcome(text, **options)
    for tuning in TUNINGS:
        with tuned(**tuning):
            assert outcome(text, **options) == expected, (tuning, text)


@needs_compiled
@pytest.mark.parametrize("seed", range(40))
def test_valid_files(seed):
    random = stdlib_random.Random(seed)
    problem = random_problem(np.random.default_rng(seed), integers=False)
    text = restyled(problem, random)
    assert bits(read(text)[0]) == bits(problem)
    # With the format given, no sample is read ahead, so that the chunks really are tiny.
    assert_all_agree(text, format="sparse")
    assert_all_agree(text, strict=True)
    assert_all_agree(written(problem, format="dense"), format="dense")


@needs_compiled
@pytest.mark.parametrize("seed", range(40))
def test_mutated_files(seed):
    random = stdlib_random.Random(seed)
    problem = random_problem(np.random.default_rng(seed), 6, 3, integers=False)
    for _ in range(3):
        assert_all_agree(
            mutate(restyled(problem, random), random), format="sparse", duplicates="sum"
        )
        assert_all_agree(mutate(written(problem), random), format="sparse", strict=True)
        assert_all_agree(mutate(written(problem, format="dense"), random), format="dense")


@needs_compiled
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("order", [30, 3000, 10**7])
def test_large_shuffled_file_with_repeats(threads, order):
    random = np.random.default_rng(order)
    rows = random.integers(1, order + 1, (2, 8000))
    matrices = random.geometric(0.3, 8000).clip(0, 9)
    entries = zip(matrices.tolist(), *rows.tolist(), random.normal(size=8000).tolist(), strict=True)
    text = f"9\n1\n{order}\n{'1 ' * 9}\n" + "".join("{} 1 {} {} {!r}\n".format(*e) for e in entries)
    for rule in ("last", "error"):
        with pure_python():
            expected = outcome(text, duplicates=rule)
        with tuned(threads=threads):
            assert outcome(text, duplicates=rule) == expected


def hard_numbers(random):
    """Random doubles, the midpoints between neighbours, and digits just off those."""
    doubles = random.integers(0, 2**63, 6000).view(np.float64)
    doubles = np.concatenate([doubles[doubles < 1e308], random.normal(size=6000)])
    tokens = [pattern % value for value in doubles.tolist() for pattern in ("%r", "%.16e", "%.22e")]
    with localcontext(prec=450):
        for value in doubles[::10].tolist():
            middle = (Decimal(value) + Decimal(np.nextafter(value, np.inf))) / 2
            tokens += [f"{middle:.{digits}e}" for digits in (16, 17, 18, 19, 24, 400)]
    tokens += [
        f"{digits}e{power}"
        for digits in (1, 9007199254740993, 2**64 - 1)
        for power in range(-350, 288)
    ]
    tokens += [f"{value:.{k % 25}f}" for k, value in enumerate(random.normal(size=3000) * 100)]
    return [
        *tokens,
        "-0",
        "-0.0e9",
        "5.",
        ".5",
        "4.9e-324",
        "2.4e-324",
        "1.7976931348623157e308",
        "1e-99999999999",
    ]


def test_values_are_correctly_rounded(each_scanner):
    tokens = hard_numbers(np.random.default_rng(0))
    entries = "".join(f"0 1 {k} {k} {token}\n" for k, token in enumerate(tokens, 1))
    problem, _ = read(f"{len(tokens)}\n1\n-{len(tokens)}\n{' '.join(tokens)}\n{entries}")
    expected = np.array(list(map(float, tokens))).tobytes()
    assert problem.a.tobytes() == expected and problem.cvec.tobytes() == expected


@needs_compiled
def test_writers_agree():
    values = np.array(list(map(float, hard_numbers(np.random.default_rng(1)))))
    places = np.arange(1, len(values) + 1)
    problem = sdpa.Problem([1], [-len(values)], [len(values), 0], places, places, values)
    solution = sdpa.Solution(x=values, dual=(values,))

    def texts():
        sdpa.write_solution(solution, target := io.BytesIO())
        return written(problem), written(problem, format="dense"), target.getvalue()

    with pure_python():
        expected = texts()
    assert texts() == expected
