"""miqp_mps_read: the MPS reader under NAG's calling convention (e04mx)."""

from collections.abc import Iterable
from itertools import chain, islice, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nagio import FileObjManager
from nagio.errors import NagAlgorithmicWarning, NagShapeError, NagValueError, NagWarning
from nagio.support import arguments, memory
from nagio.support.imports import lasting_imports
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers, Reals
from sdpa.formats.mps.faults import Fault, Oddity, Remarks
from sdpa.formats.mps.model import INFINITE_BOUND, Choice, ColumnMatrix, MpsModel
from sdpa.formats.text.tokens import decode
from sdpa.nag_reader.maxima import padded, too_small

_NAME_WIDTH = 8
_NO_NAME = " " * _NAME_WIDTH
_NOT_FIXED, _TOO_SMALL = 1, 2
# NAG defines these, so they are no news in a file that was written for it.
_PART_OF_THE_ROUTINE = Oddity.OTHER_SET, Oddity.REPEATED_TERM


class MiqpMpsReadReturnData(NamedTuple):
    """What `miqp_mps_read` returns.

    Indices count from 1. The arrays have the lengths that the call's maxima ask for.
    """

    n: int
    m: int
    """With the objective row, which `nnz` counts too."""
    nnz: int
    ncolh: int
    """The variables of the quadratic objective, which are moved to the front."""
    nnzh: int
    lintvar: int
    iobj: int
    """The objective row, or 0."""
    a: Reals
    irowa: Integers
    iccola: Integers
    """Where each column starts in `a`, and then nnz + 1."""
    bl: Reals
    """Of the n variables and then the m rows, like `bu` and `crname`. 1e20 stands for no bound."""
    bu: Reals
    pnames: list[str]
    nname: int
    crname: list[str]
    """Padded to 8 characters, like `pnames`. Longer names are kept whole."""
    h: Reals
    """The lower triangle, by columns."""
    irowh: Integers
    iccolh: Integers
    minmax: int
    """-1 to minimise, 1 to maximise, and 0 if there is no objective."""
    intvar: Integers


class _MpsSizes(NamedTuple):
    n: int
    m: int
    nnz: int
    ncolh: int
    nnzh: int
    lintvar: int

    @property
    def is_query(self) -> bool:
        return min(self.n, self.m, self.nnz) < 1 or min(self.ncolh, self.nnzh) < 0


def miqp_mps_read(
    infile: int,
    maxn: int,
    maxm: int,
    maxnnz: int,
    maxncolh: int,
    maxnnzh: int,
    maxlintvar: int,
    pnames: Iterable[str],
    mpslst: int = 0,
    io_manager: FileObjManager | None = None,
) -> MiqpMpsReadReturnData:
    """Read an MPS file from a unit.

    The problem is: minimise or maximise c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, where c is
    row `iobj` of A. The unit is read from where it stands, and is left open at its end.

    Parameters
    ----------
    infile : int
        The unit.
    maxn, maxm, maxnnz : int
        The room for the variables, the rows and the entries. If any of these is below 1, the call
        returns only the sizes.
    maxncolh, maxnnzh : int
        The room for the columns and the entries of H. If either is below 0, the call returns only
        the sizes.
    maxlintvar : int
        The room for the integer variables. If it is negative, all variables are taken as
        continuous, and lintvar is -1.
    pnames : five strings
        The problem's name, which is only returned, and those of the objective row and of the
        RHS, RANGES and BOUNDS sets to use. A blank name picks the first.
    mpslst : int
        If not 0, the advisory unit gets a listing of the sections and what they held.
    io_manager : FileObjManager, optional
        The manager of the units.

    Warns
    -----
    NagAlgorithmicWarning
        errno 1, if the file is not in the fixed format. It has been read all the same.
        errno 2, if a maximum is too small. The sizes are then true, and the arrays all zero.
    FormatWarning
        If something in the file was ignored, or its meaning had to be guessed.

    Raises
    ------
    NagValueError
        errno 3 to 35 for a fault in the file, and 36 if the unit or its stream fails.
    NagTypeError, NagShapeError
        If an argument is not an integer, or `pnames` is not five strings.
    """
    maxima = maxn, maxm, maxnnz, maxncolh, maxnnzh, maxlintvar
    with Reporter("sdpa.opt.miqp_mps_read", io_manager) as reporter:
        data, warnings = read_mps_within(infile, *maxima, pnames, mpslst, reporter)
    for warning in warnings:
        reporter.warn(warning)
    return data


def read_mps_within(
    infile: int,
    maxn: int,
    maxm: int,
    maxnnz: int,
    maxncolh: int,
    maxnnzh: int,
    maxlintvar: int,
    pnames: Iterable[str],
    mpslst: int,
    reporter: Reporter,
) -> tuple[MiqpMpsReadReturnData, list[NagWarning]]:
    """The result of `miqp_mps_read`, and the warnings that its caller has yet to issue.

    A size query gives empty arrays and no warnings. `nname` is 0 unless the arrays hold the file.
    """
    with lasting_imports():  # not at the top, where it would slow the start of every program
        from sdpa.formats.mps.reader import MpsOptions, read_mps

    unit = arguments.integer(infile, "infile")
    maxima = zip(
        (maxn, maxm, maxnnz, maxncolh, maxnnzh, maxlintvar), _MpsSizes._fields, strict=True
    )
    room = _MpsSizes(*(arguments.integer(value, f"max{name}") for value, name in maxima))
    listing = arguments.integer(mpslst, "mpslst") != 0
    options = MpsOptions(strict=True, cones=False, choice=_choice(pnames), listing=listing)
    if unit < 0:
        detail = f"On entry, infile = {unit}.\nConstraint: infile >= 0."
        raise NagValueError(detail, errno=int(Fault.BAD_UNIT))
    lengths = _lengths(room)
    memory.require(8 * (sum(lengths.values()) + lengths["bl"]), "Arrays of these maxima")

    reading = read_mps(unit, reporter, options)
    model, needed = reading.model, _sizes_of(reading.model, room.lintvar >= 0)
    fits = not room.is_query and all(
        need <= have for need, have in zip(needed, room, strict=True) if need >= 0
    )
    warnings = [] if room.is_query else _warnings_of(reading.warnings, reading.notes, fits)
    if room.is_query:  # to pass on nnz = 0 would be to ask again
        needed = needed._replace(nnz=max(needed.nnz, 1))
    elif not fits:
        warnings.append(too_small(_MpsSizes._fields, needed, room, _TOO_SMALL))

    arrays, names = _arrays_of(model) if fits else (_no_arrays(lengths), ())
    if room.lintvar < 0:
        arrays["intvar"] = arrays["intvar"][:0]
    fields: dict[str, Any] = {
        "iobj": 0 if model.objective_row is None else model.objective_row + 1,
        "pnames": [name.ljust(_NAME_WIDTH) for name in (model.name, *model.chosen)],
        "minmax": model.has_objective * (1 if model.maximize else -1),
        "nname": needed.n + needed.m if fits else 0,
    }
    del reading, model  # so that each array is freed as soon as it has a longer copy
    fields |= {name: padded(arrays.pop(name), length) for name, length in lengths.items()}
    names = islice(chain(names, repeat("")), lengths["bl"])
    fields["crname"] = [name.ljust(_NAME_WIDTH) if name else _NO_NAME for name in names]
    data = MiqpMpsReadReturnData(**needed._asdict(), **fields)
    for warning in warnings:
        warning.return_data = data
    return data, warnings


def _choice(pnames: object) -> Choice:
    if isinstance(pnames, str | bytes) or not isinstance(pnames, Iterable):
        raise arguments.wrong_type("pnames", "a sequence of five strings", pnames)
    names: list[str] = []
    for name in np.atleast_1d(pnames) if isinstance(pnames, np.ndarray) else pnames:
        if len(names) == 5:
            raise NagShapeError("must hold 5 names, and holds more.", argument="pnames")
        if not isinstance(name, str | bytes):
            raise arguments.wrong_type("pnames", "made of strings", name)
        data = name if isinstance(name, bytes) else name.encode(errors="replace")
        names.append(decode(data).strip(" "))
    if len(names) < 5:
        raise NagShapeError(f"must hold 5 names, and holds {len(names)}.", argument="pnames")
    return Choice(*names[1:])


def _lengths(room: _MpsSizes) -> dict[str, int]:
    lengths = {
        **dict.fromkeys(("a", "irowa"), room.nnz),
        "iccola": room.n + 1,
        **dict.fromkeys(("bl", "bu"), room.n + room.m),
        **dict.fromkeys(("h", "irowh"), room.nnzh),
        "iccolh": room.ncolh + 1,
        "intvar": max(room.lintvar, 0),
    }
    return dict.fromkeys(lengths, 0) if room.is_query else lengths


def _no_arrays(names: Iterable[str]) -> dict[str, NDArray[Any]]:
    return {name: np.zeros(0, np.int64 if name[0] == "i" else np.float64) for name in names}


def _sizes_of(model: MpsModel, with_integers: bool) -> _MpsSizes:
    return _MpsSizes(
        model.nvar,
        len(model.row_names),
        len(model.matrix.values),
        int(np.count_nonzero(_is_quadratic(model))),
        len(model.hessian.values),
        len(model.integers) if with_integers else -1,
    )


def _warnings_of(found: Remarks, notes: Remarks, fits: bool) -> list[NagWarning]:
    note = notes.get(Oddity.FREE_FORMAT)
    quiet = () if note else _PART_OF_THE_ROUTINE
    warnings: list[NagWarning] = [item for kind, item in found.items() if kind not in quiet]
    if fits and note:
        detail = (
            f"The file is not strictly in the fixed format: line {note.line} is the first to leave "
            "it.\nIt was read all the same, as free format."
        )
        warnings.append(NagAlgorithmicWarning(detail, errno=_NOT_FIXED))
    return warnings


def _is_quadratic(model: MpsModel) -> NDArray[np.bool_]:
    marks = np.zeros(model.nvar, bool)
    marks[model.hessian.rows] = marks[model.hessian.columns] = True
    return marks


def _arrays_of(model: MpsModel) -> tuple[dict[str, NDArray[Any]], Iterable[str]]:
    """The arrays and the names, with H's variables first. This uses up the model's matrix."""
    is_quadratic = _is_quadratic(model)
    ncolh = int(np.count_nonzero(is_quadratic))
    names: Iterable[str] = model.column_names
    matrix, lower, upper = model.matrix, model.lower, model.upper
    (rows, columns, h), integers = model.hessian, model.integers
    if not is_quadratic[:ncolh].all():
        order = np.argsort(~is_quadratic, kind="stable")  # so H stays a sorted lower triangle
        place = np.argsort(order)
        matrix, lower, upper = _reordered(matrix, order), lower[order], upper[order]
        rows, columns, integers = place[rows], place[columns], np.sort(place[integers])
        names = map(list(names).__getitem__, order)
    arrays = {
        "a": matrix.values,
        "irowa": np.add(matrix.rows, 1, out=matrix.rows),
        "iccola": np.add(matrix.starts, 1, out=matrix.starts),
        "bl": _joined(lower, model.row_lower),
        "bu": _joined(upper, model.row_upper),
        "h": h,
        "irowh": rows + 1,
        "iccolh": np.searchsorted(columns, np.arange(ncolh + 1)) + 1,
        "intvar": integers + 1,
    }
    return arrays, chain(names, model.row_names)


def _joined(of_columns: Reals, of_rows: Reals) -> Reals:
    bounds = np.concatenate([of_columns, of_rows])
    return bounds.clip(-INFINITE_BOUND, INFINITE_BOUND, out=bounds)


def _reordered(matrix: ColumnMatrix, order: Integers) -> ColumnMatrix:
    counts = np.diff(matrix.starts)[order]
    starts = np.concatenate([[0], np.cumsum(counts)])
    places = np.repeat(matrix.starts[order] - starts[:-1], counts)
    places += np.arange(len(places))
    return ColumnMatrix(starts, matrix.rows[places], matrix.values[places])
