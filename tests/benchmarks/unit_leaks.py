"""Checks that 100,000 cycles of open, read and close leak no units, descriptors or memory.

Run ``python -m tests.benchmarks.unit_leaks``.
"""

import gc
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from nagio import FileObjManager
from nagio.fortran import read
from nagio.units import access

NOISE_IN_BLOCKS = 500
"""The interpreter's own caches may grow by this many objects, however many cycles there are."""


class Usage(NamedTuple):
    units: int
    descriptors: int
    memory_blocks: int


def growth_over(cycles):
    with tempfile.TemporaryDirectory() as folder, FileObjManager() as manager:
        path = Path(folder, "seven.txt")
        path.write_text("7\n")
        before = _usage_after(100, path, manager)
        after = _usage_after(cycles, path, manager)
    return Usage(*(end - start for start, end in zip(before, after, strict=True)))


def _usage_after(cycles, path, manager):
    for _ in range(cycles):
        unit = manager.open(path)
        assert read(unit, "*", int, io_manager=manager) == 7
        manager.close(unit)
    gc.collect()
    units = len(access.table_of(manager).units())
    return Usage(units, len(os.listdir("/dev/fd")), sys.getallocatedblocks())


if __name__ == "__main__":
    growth = growth_over(100_000)
    print("Growth over 100,000 cycles:", growth)
    sys.exit(growth.units > 0 or growth.descriptors > 0 or growth.memory_blocks > NOISE_IN_BLOCKS)
