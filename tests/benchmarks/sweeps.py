"""1,000 decks through rod.f90 and its port, on threads and on Dask.

Run it as python -m tests.benchmarks.sweeps. One deck in a hundred makes the original stop. On Dask,
one worker also dies half way.
"""

import logging
import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from distributed import Client, LocalCluster

from nagio.fortran import ProgramError, build
from nagio.testing import assert_same_output, outputs_of
from tests.data import EXAMPLES
from tests.nagio.testing.test_proving import RULES, UNSTABLE, deck, port

COUNT = 1000


def prove(number, original, token):
    if number == COUNT // 2 and token.exists():
        token.unlink()
        os._exit(1)
    text = UNSTABLE if number % 100 == 13 else deck(number)
    expected = outputs_of(original, text)
    assert_same_output(outputs_of(port(), text), expected, **RULES)
    return expected["stdout"].splitlines()[1].decode()


def sweep(name, pool, original, token):
    began = time.perf_counter()
    futures = [pool.submit(prove, number, original, token) for number in range(COUNT)]
    for number, future in enumerate(futures):
        if number % 100 == 13:
            assert isinstance(future.exception(), ProgramError) and future.exception().status == 1
        else:
            assert future.result() == f"Deck {number}"
    print(f"{name:24}{time.perf_counter() - began:6.1f} s, each with its own result", flush=True)


def main():
    original = build(EXAMPLES / "rod.f90")
    with tempfile.TemporaryDirectory() as folder:
        token = Path(folder, "token")
        with ThreadPoolExecutor(4) as pool:
            sweep("4 threads", pool, original, token)
        token.touch()
        settings = {
            "host": "127.0.0.1",
            "dashboard_address": None,
            "silence_logs": logging.CRITICAL,
        }
        with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
            sweep("Dask, 2 processes", client, original, token)
        assert not token.exists()


if __name__ == "__main__":
    main()
