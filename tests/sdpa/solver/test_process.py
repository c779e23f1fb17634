"""The solver as a guest in a process: signals, forks, threads and fake file systems."""

import importlib.util
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_info, threadpool_limits

from sdpa.solver import hardware as machine
from sdpa.solver import solve
from sdpa.solver.interior.cone.product import ProductCone
from tests.sdpa.solver import checks, generated

SMALL, OPTIMUM = generated.planted(0)
THREADED = generated.maximum_cut(0, order=400, degree=20)  # Large enough for the kernels' threads.


BLAS_FILES = {library.filepath for library in machine._LIBRARIES}


def blas_threads():
    """Other tests load more libraries later, such as the BLAS of SCS or of a Fortran program."""
    return [each["num_threads"] for each in threadpool_info() if each["filepath"] in BLAS_FILES]


@pytest.mark.parametrize("method", ["invert_slack", "dual_direction", "factorise_dual"])
def test_ctrl_c_within_an_iteration_gives_the_best_iterate(method, monkeypatch):
    original, seen = getattr(ProductCone, method), []

    def interrupted(*arguments):
        if len(seen) == 6:
            signal.raise_signal(signal.SIGINT)
        return original(*arguments)

    before, expected = blas_threads(), solve(SMALL, max_iterations=6)
    monkeypatch.setattr(ProductCone, method, interrupted)
    solution = solve(SMALL, callback=seen.append)
    assert (solution.status, solution.iterations) == ("interrupted", 6)
    assert_allclose(solution.x, expected.x)
    assert blas_threads() == before


def test_ctrl_c_within_the_callback():
    solution = solve(SMALL, callback=lambda progress: signal.raise_signal(signal.SIGINT))
    assert (solution.status, solution.iterations) == ("interrupted", 1)


def test_the_callback_has_the_users_own_blas_threads():
    before, seen = blas_threads(), []
    solve(SMALL, max_iterations=2, callback=lambda progress: seen.append(blas_threads()))
    assert seen == [before, before]


def test_a_limit_on_blas_threads_limits_the_kernels():
    with threadpool_limits(1):
        assert machine.blas.allowed() == 1 or not threadpool_info()


def in_another_thread(job):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(job).result()


def test_any_thread_can_hold_blas_and_let_it_go():
    def while_held():
        with machine.blas.held():
            return blas_threads()

    before = blas_threads()
    with threadpool_limits(2):  # This thread now has the say, as threadpoolctl sees it.
        assert in_another_thread(while_held) == [1] * len(before)
        assert blas_threads() == [2] * len(before)
    assert blas_threads() == before


def test_a_solve_leaves_other_threads_free_to_limit_blas():
    def while_limited():
        with threadpool_limits(1):
            return blas_threads()

    solve(SMALL, max_iterations=1)
    assert set(in_another_thread(while_limited)) <= {1}


def test_several_threads_at_once_get_what_one_gets():
    problems, before = [THREADED, SMALL] * 2, blas_threads()
    alone = [solve(problem, max_iterations=5).x for problem in problems[:2]] * 2
    with ThreadPoolExecutor(4) as pool:
        together = pool.map(lambda problem: solve(problem, max_iterations=5).x, problems)
        for x, expected in zip(together, alone, strict=True):
            assert_allclose(x, expected)
    assert blas_threads() == before


def solve_in_child():
    return solve(THREADED, max_iterations=2).iterations, blas_threads()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_while_another_thread_solves():
    before, started, finished = blas_threads(), threading.Event(), threading.Event()

    def keep_solving():
        while not finished.is_set():
            solve(THREADED, callback=lambda progress: started.set() or finished.is_set())

    thread = threading.Thread(target=keep_solving, daemon=True)
    thread.start()
    try:
        started.wait()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(solve_in_child).get(timeout=120) == (2, before)
    finally:
        finished.set()
        thread.join(120)
    assert not thread.is_alive()


@pytest.mark.parametrize("turn", range(2))
def test_under_a_fake_file_system(fs, turn):
    checks.assert_optimal(SMALL, solve(SMALL), OPTIMUM)


def test_a_blas_with_no_threads_does_not_limit_the_kernels():
    if not importlib.util.find_spec("scs"):
        pytest.skip("SCS is not installed")
    script = "{}; from sdpa.solver import hardware; print(hardware.blas.allowed())"
    alone, beside = (
        subprocess.check_output([sys.executable, "-c", script.format(first)])
        for first in ("pass", "import scs")  # It comes with CVXPY, and has such a BLAS.
    )
    assert beside == alone
