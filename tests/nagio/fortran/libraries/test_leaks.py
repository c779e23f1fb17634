"""Calls that stop leave nothing behind."""

import ctypes
import gc
import os
import sys

import numpy as np
import pytest

from nagio.fortran import StopError, attach, build, rewind
from nagio.fortran.libraries.extension import runtime
from tests.nagio.fortran.libraries.conftest import SOURCES

CALLS = 10_000
WAYS = range(1, 17)  # of `finish` in sources/model.f90


class HeapFacts(ctypes.Structure):
    _fields_ = (
        ("before", ctypes.c_size_t * 7),
        ("in_use", ctypes.c_size_t),
        ("after", ctypes.c_size_t * 2),
    )


def holdings():
    """Bytes from malloc, Python's blocks, and descriptors."""
    gc.collect()
    mallinfo = getattr(ctypes.CDLL(None), "mallinfo2", None) or pytest.skip("it needs glibc 2.33")
    mallinfo.restype = HeapFacts
    return np.array([mallinfo().in_use, sys.getallocatedblocks(), len(os.listdir("/proc/self/fd"))])


def assert_no_leak(call, count):
    if not runtime().GATE:
        pytest.skip("on this machine a STOP jumps over the wrapper, which loses its temporaries")
    marks = []
    for turns in (200, count):
        for turn in range(turns):
            with pytest.raises(StopError):
                call(turn)
        marks.append(holdings())
    heap, blocks, descriptors = marks[1] - marks[0]
    assert (
        heap < 2 * CALLS and blocks < 1000 and descriptors == 0
    )  # caches take a few hundred blocks


@pytest.mark.parametrize("kind", ["ctypes", "f2py"])
def test_stops_and_errors(kind, model_path, f2py_folder, manager, in_scratch_folder, monkeypatch):
    monkeypatch.syspath_prepend(f2py_folder)
    manager.open(os.devnull, "w", 10)

    def call(turn):
        if WAYS[turn % len(WAYS)] == 11 and manager.inquire(45).connected:
            rewind(45)
        model.finish(10, WAYS[turn % len(WAYS)], np.zeros(3))

    with attach(model_path if kind == "ctypes" else __import__("wrapped")) as model:
        assert_no_leak(call, CALLS if kind == "f2py" else CALLS // 5)


def test_stops_in_the_procedure_for_a_derived_type(model_path, manager):
    manager.open(os.devnull, "w", 10)
    show = build(SOURCES / "shapes.f90", flags=["-w"]).shapes.show
    assert_no_leak(lambda turn: show(1 + turn % 4, -1), CALLS // 5)
