"""Read a sparse SDPA file through a unit: ask for its sizes, rewind, and read it."""

import sys
import warnings
from pathlib import Path

import nagio
from sdpa import sdp_read_sdpa

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("two_variables.dat-s")

with nagio.FileObjManager(echo_warnings=False) as manager:
    unit = manager.open(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nagio.NagAlgorithmicWarning)  # a size query always warns
        nvar, nblk, nnz, *_ = sdp_read_sdpa(unit, 0, 0, 0, io_manager=manager)
    manager.rewind(unit)
    data = sdp_read_sdpa(unit, nvar, nblk, nnz, io_manager=manager)

for name, value in data._asdict().items():
    print(f"{name:<9}{value}")
