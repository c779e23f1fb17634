"""sdp_read_sdpa: the SDPA reader under NAG's calling convention (e04rd)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nagio import FileObjManager
from nagio.errors import NagValueError, NagWarning
from nagio.support import arguments, memory
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers, Reals
from sdpa.formats.policy import Policy
from sdpa.formats.problems.header import Header
from sdpa.formats.problems.reader import Reading, ReadOptions, read_file
from sdpa.nag_reader.maxima import padded, too_small


class SdpReadSdpaReturnData(NamedTuple):
    """What `sdp_read_sdpa` returns.

    The arrays have the lengths that the call's maxima ask for, and their unused ends are zero.
    """

    nvar: int
    nblk: int
    """A diagonal block of size k counts as k blocks of size 1."""
    nnz: int
    cvec: Reals
    nnza: Integers
    """The number of entries of A_0, A_1, ..."""
    irowa: Integers
    """One-based, like `icola`, and in the whole block-diagonal matrix."""
    icola: Integers
    a: Reals
    blksizea: Integers


class _Sizes(NamedTuple):
    nvar: int
    nblk: int
    nnz: int


def sdp_read_sdpa(
    infile: int,
    maxnvar: int,
    maxnblk: int,
    maxnnz: int,
    filelst: int = 0,
    io_manager: FileObjManager | None = None,
) -> SdpReadSdpaReturnData:
    """Read a sparse SDPA file from a unit.

    The problem is: minimise c'x subject to x_1 A_1 + ... + x_n A_n - A_0 positive semidefinite.
    The unit is read from where it stands, and is left open at its end.

    Parameters
    ----------
    infile : int
        The unit.
    maxnvar, maxnblk, maxnnz : int
        Room for the variables, blocks and entries. Pass zeros to ask for the sizes.
    filelst : int
        If it is not 0, the advisory unit gets a listing of how each line was understood.
    io_manager : FileObjManager, optional
        The manager of the units.

    Warns
    -----
    NagAlgorithmicWarning
        errno 1, if a maximum is too small. The sizes are then true, and the arrays all zero.
    FormatWarning
        If something in the file was ignored.

    Raises
    ------
    NagValueError
        errno 2 to 19 for a fault in the file, 20 if the unit or its stream fails, and 21 for a
        negative argument.
    NagTypeError
        If an argument is not an integer.
    """
    with Reporter("sdpa.opt.sdp_read_sdpa", io_manager) as reporter:
        data, warnings = read_within(infile, maxnvar, maxnblk, maxnnz, filelst, reporter)
    for warning in warnings:
        reporter.warn(warning)
    return data


def read_within(
    infile: int, maxnvar: int, maxnblk: int, maxnnz: int, filelst: int, reporter: Reporter
) -> tuple[SdpReadSdpaReturnData, list[NagWarning]]:
    """The result of `sdp_read_sdpa`, and the warnings that its caller has yet to issue."""
    unit, *maxima = _not_negative(infile=infile, maxnvar=maxnvar, maxnblk=maxnblk, maxnnz=maxnnz)
    listing = arguments.integer(filelst, "filelst") != 0
    room = _Sizes(*maxima)
    memory.require(8 * (2 * room.nvar + room.nblk + 3 * room.nnz), "Arrays of these maxima")

    def capacity(header: Header) -> int:
        return room.nnz if header.nvar <= room.nvar and header.nblk <= room.nblk else 0

    options = ReadOptions(listing=listing, capacity=capacity)
    reading = read_file(unit, reporter, Policy(strict=True), options)
    needed = _Sizes(reading.header.nvar, reading.header.nblk, reading.nnz)
    warnings, arrays = reading.warnings, _arrays_of(reading)
    if reading.entries is None:
        warnings.append(too_small(_Sizes._fields, needed, room, errno=1))
    del reading  # so that each array is freed as soon as it has a longer copy
    lengths = room.nvar, room.nvar + 1, room.nnz, room.nnz, room.nnz, room.nblk
    data = SdpReadSdpaReturnData(*needed, *(padded(arrays.pop(0), length) for length in lengths))
    for warning in warnings:
        warning.return_data = data
    return data, warnings


def _not_negative(**named: int) -> list[int]:
    values = {name: arguments.integer(value, name) for name, value in named.items()}
    for name, value in values.items():
        if value < 0:
            raise NagValueError(f"On entry, {name} = {value}.\nConstraint: {name} >= 0.", errno=21)
    return list(values.values())


def _arrays_of(reading: Reading) -> list[NDArray[Any]]:
    """cvec, nnza, irowa, icola, a and blksizea: all empty if the entries were not kept."""
    if reading.entries is None:
        kinds = np.float64, np.int64, np.int64, np.int64, np.float64, np.int64
        return [np.zeros(0, kind) for kind in kinds]
    cvec, sizes = reading.header
    return [cvec, *reading.entries, np.repeat(np.maximum(sizes, 1), np.maximum(-sizes, 1))]
