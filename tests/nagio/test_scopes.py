"""A fresh manager belongs to the thread or task that entered it."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import nagio
from nagio.fortran import inquire, read
from nagio.testing import fresh_manager, unit_from_string


def test_threads_side_by_side_keep_their_own_units():
    count = 8
    together = threading.Barrier(count + 1)

    def run(number):
        with fresh_manager() as manager:
            unit_from_string(f"{number}\n" * 2, 10)
            manager.advunit = number
            first = read(10, "*", int)
            together.wait(60)
            together.wait(60)
            return first, read(10, "*", int), nagio.default_manager.advunit

    unit_from_string("-1\n", 10)
    with ThreadPoolExecutor(count) as pool:
        results = pool.map(run, range(count))
        together.wait(60)
        ours = read(10, "*", int)
        together.wait(60)
    assert ours == -1 and list(results) == [(k, k, k) for k in range(count)]


def test_tasks_side_by_side_keep_their_own_units():
    async def run(number):
        with fresh_manager():
            unit_from_string(f"{number}\n", 10)
            await asyncio.sleep(0)
            return read(10, "*", int)

    async def bystander():
        return inquire(10).opened

    async def main():
        return await asyncio.gather(run(1), run(2), bystander(), run(3))

    assert asyncio.run(main()) == [1, 2, False, 3]


def test_a_thread_that_enters_no_block_shares_the_main_threads():
    with fresh_manager(), ThreadPoolExecutor(1) as pool:
        unit_from_string("5\n6\n", 10)
        assert pool.submit(read, 10, "*", int).result() == 5
        assert read(10, "*", int) == 6


def test_a_task_that_outlives_its_block_sees_the_outer_units():
    async def main():
        unit_from_string("1\n", 10)
        with fresh_manager():
            unit_from_string("2\n", 10)
            task = asyncio.ensure_future(late())
        return await task

    async def late():
        return read(10, "*", int)

    assert asyncio.run(main()) == 1
