"""Calls whose output was recorded from NAG's published printers. They are not in the project."""

import json

import numpy as np

from nagio.fortran.x04 import printers
from nagio.testing import capture_output
from tests import data


def array_of(routine, shape, values):
    if routine.startswith("x04d"):
        values = [complex(*pair) for pair in values]
    return np.array(values).reshape(shape, order="F")


def test_every_recorded_call_gives_its_text_and_ifail():
    lines = (data.folder("printers") / "cases.jsonl").read_text(encoding="utf-8").splitlines()
    assert lines
    for case in map(json.loads, lines):
        array = array_of(case["routine"], **case["args"]["a"])
        for a in (array, array.ravel(order="F")):
            with capture_output() as output:
                ifail = getattr(printers, case["routine"])(**case["args"] | {"a": a}, ifail=1)
            assert (output.advisory, ifail) == (case["text"], case["ifail"]), case
