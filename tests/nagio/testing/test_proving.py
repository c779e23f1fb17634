"""The manual's rod.f90 against its port: on many decks, with faults planted, and side by side."""

import multiprocessing
import os
import pickle
import random
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from nagio import NagTypeError, NagValueError
from nagio.fortran import ProgramError, build, inquire, open_unit, read, write
from nagio.testing import assert_same_output, differences, outputs_of
from tests.data import EXAMPLES
from tests.nagio.fortran.libraries.conftest import require_runtime

SOURCE = (EXAMPLES / "rod.py").read_text()
RULES = {
    "ignore": ["^Run on", "^Seconds"],
    "by": "values",
    "dtype": ["i4", "f8", ...],
    "rtol": 1e-12,
}
UNSTABLE = "Too quick\n5 5 0.6\n1 2\n"


def port(source=SOURCE):
    exec(source, namespace := {"__name__": "rod"})
    return namespace["main"]


def deck(number):
    rng = random.Random(number)
    size = f"{rng.randint(1, 30)} {rng.randint(1, 40)} {rng.uniform(0.05, 0.5)}"
    return f"Deck {number}\n{size}\n{rng.uniform(1, 400)} {rng.uniform(1, 400)}\n"


@pytest.fixture(scope="module")
def original():
    require_runtime()
    return build(EXAMPLES / "rod.f90")


def test_the_port_is_proved_on_200_decks(original):
    main = port()
    for text in map(deck, range(200)):
        expected = outputs_of(original, text)
        assert_same_output(outputs_of(main, text), expected, **RULES)
    assert list(expected) == ["restart.bin", "stdout"]


# What is replaced, by what, and the place of the first difference that it makes.
FAULTS = [
    ("title.rstrip()", "title.rstrip()[:-1]", ("stdout", "line", 2)),
    ('"  Steps:", steps', '"  Steps:", steps + 1', ("stdout", "line", 3)),
    ("u[1:-1].mean()", "u[1:-1].mean() * (1 + 1e-7)", ("stdout", "line", 4)),
    ("argmax()) + 1", "argmax())", ("stdout", "line", 5)),
    ('"Temperatures:"', '"Temperature:"', ("stdout", "line", 6)),
    ('F12.6)", u[1:-1]', 'F12.6)", u[1:-1] + 3e-6 * (np.arange(n) == 5)', ("stdout", "line", 8)),
    ('F12.6)", u[1:-1]', 'F12.6)", u[1:-2]', ("stdout", "line", 9)),
    ("None, n, steps", "None, steps, n", ("restart.bin", "record", 1)),
    ("None, u)", "None, u.astype(np.float32).astype(float))", ("restart.bin", "record", 2)),
    ("rate * steps", "rate * (steps - 1)", ("restart.bin", "record", 3)),
]


@pytest.mark.parametrize(("right", "wrong", "place"), FAULTS)
def test_a_planted_fault_is_caught_in_its_place(original, right, wrong, place):
    assert SOURCE.count(right) == 1
    text, (file, kind, number) = "A rod\n11 30 0.3\n100 20\n", place
    actual, expected = (
        outputs_of(port(SOURCE.replace(right, wrong)), text),
        outputs_of(original, text),
    )
    found = differences(actual, expected, **RULES)
    assert {(difference.file, getattr(difference, kind)) for difference in found} == {
        (file, number)
    }
    with pytest.raises(AssertionError, match=f"^{file}, {kind} {number},"):
        assert_same_output(actual, expected, **RULES)


def test_both_sides_stop_alike(original):
    for program in (original, port()):
        with pytest.raises(ProgramError, match="rate is too high") as caught:
            outputs_of(program, UNSTABLE)
        assert pickle.loads(pickle.dumps(caught.value)).status == 1


def copier():
    """It uses a unit with no OPEN and a named file, whose names are the same in every run."""
    number = read(10, "*", int)
    write(open_unit(7, "data/note", position="append"), "(I0)", inquire(file="data/note").size)
    write(20, "(I0)", number)
    if number % 100 == 13:
        sys.exit(3)
    write(6, "(I0)", read(5, "*", int) + number)


def copy_job(number):
    return outputs_of(copier, {5: "1000", 10: f"{number}\n", "data/note": b"x\n", "unused": ""})


def check_sweep(futures):
    for number, future in enumerate(futures):
        files = {"data/note": b"x\n2\n", "fort.20": b"%d\n" % number}
        if number % 100 == 13:
            assert (future.exception().status, future.exception().files) == (3, files)
        else:
            assert future.result() == {**files, "stdout": b"%d\n" % (1000 + number)}


def test_1000_runs_on_threads(in_scratch_folder):
    with ThreadPoolExecutor(8) as pool:
        check_sweep([pool.submit(copy_job, number) for number in range(1000)])
    assert not os.listdir()


def test_runs_on_processes_that_have_no_compiler(original, monkeypatch):
    expected = outputs_of(original, deck(0))
    monkeypatch.setenv("PATH", "")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        check_sweep([pool.submit(copy_job, number) for number in range(20)])
        good, bad = (pool.submit(outputs_of, original, text) for text in (deck(0), UNSTABLE))
        assert_same_output(good.result(), expected, **RULES)
        assert b"rate is too high" in bad.exception().files["stderr"]


def dying_job(number, token):
    """The one worker that finds the token dies."""
    if number == 50 and token.exists():
        token.unlink()
        os._exit(1)
    return copy_job(number)


def test_runs_on_dask_while_a_worker_dies(original, tmp_path):
    distributed = pytest.importorskip("distributed")
    (token := tmp_path / "token").touch()
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        check_sweep(client.map(dying_job, range(100), token=token))
        texts = list(map(deck, range(4)))
        for text, outputs in zip(texts, client.map(outputs_of, [original] * 4, texts), strict=True):
            assert_same_output(outputs_of(port(), text), outputs.result(), **RULES)
    assert not token.exists()


def test_a_deck_may_be_a_file_or_a_folder(any_disk):
    Path("case/data").mkdir(parents=True)
    for name, content in {"stdin": "1", "fort.10": "2", "data/note": ""}.items():
        Path("case", name).write_text(content)
    assert outputs_of(copier, Path("case"))["stdout"] == b"3\n"
    assert Path("case/data/note").read_text() == ""
    assert outputs_of(lambda: write(0, "(I0)", read(5, "*", int)), Path("case/stdin")) == {
        "stderr": b"1\n"
    }


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a shell")
def test_an_executable_gives_its_outputs_in_the_same_form():
    script = "cat - fort.10 > fort.20; echo $A >> fort.10; touch same; echo said; exit $1"
    given = {5: "1", 10: "2", "same": ""}
    outputs = {"fort.10": b"2a\n", "fort.20": b"12", "stdout": b"said\n"}
    assert outputs_of(["sh", "-c", script, "sh", "0"], given, env={"A": "a"}) == outputs
    with pytest.raises(ProgramError) as caught:
        outputs_of(["sh", "-c", script, "sh", "4"], given, env={"A": "a"})
    assert (caught.value.status, caught.value.files) == (4, outputs)


@pytest.mark.parametrize(
    ("error", "given", "options"),
    [
        (NagValueError, {"../up": ""}, {}),
        (NagValueError, {6: ""}, {}),
        (NagValueError, {10: "", "fort.10": ""}, {}),
        (NagValueError, "", {"timeout": 1}),
        (NagTypeError, {1.5: ""}, {}),
        (NagTypeError, None, {}),
    ],
)
def test_bad_arguments(error, given, options):
    with pytest.raises(error):
        outputs_of(copier, given, **options)
