"""Fuzzes `read_namelists` and `patch_namelists`."""

import io
import warnings

from nagio import NagException
from nagio.fortran import patch_namelists, read_namelists, rewind
from nagio.fortran.undeclared.namelists import members
from tests.fuzz import target_namelists
from tests.fuzz.editors import agree, attempt

SEEDS = [
    *target_namelists.SEEDS,
    "! é\n&g n = 1, x = 1 2*.5 , , -3d2\n t(2)%w = (1, 2), s = 'é' f = T F /\n&h n=2 &end".encode(),
    b"&g m(1:2,2)=1,2 m(0,1)=3 x(3)=4,5 word=abc n=\n/ &g /",
]


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments, **keywords)


def run(data):
    def job(manager):
        outcomes = [attempt(read_namelists, 7, io_manager=manager)]
        rewind(7, io_manager=manager)
        return outcomes, attempt(quietly, read_namelists, 7, io_manager=manager)

    limit, members.MOST_IMPLIED = members.MOST_IMPLIED, 1000
    try:
        agree(job, data)
        check_patch(data)
    finally:
        members.MOST_IMPLIED = limit


def check_patch(data):
    """What can be read can be patched, and no other member changes."""
    try:
        before = quietly(read_namelists, io.BytesIO(data))
    except NagException:
        return
    if "g" not in before or b"\0" in data or data[:1] in b"\xfe\xff":
        return
    changes = {"n": [7, 8], "x": ["a'/", "!"], "added": 0.5}
    text = quietly(patch_namelists, io.BytesIO(data), {"g": changes})
    after = quietly(read_namelists, io.BytesIO(text.encode(errors="surrogateescape")))
    before["g"] |= changes
    assert {name: repr(sorted(group.items())) for name, group in after.items()} == {
        name: repr(sorted(group.items())) for name, group in before.items()
    }
