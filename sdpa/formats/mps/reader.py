"""Reads an MPS file in one pass."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from nagio.errors import UnitError
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.grammar.listing import Listing
from sdpa.formats.mps.contents import Contents
from sdpa.formats.mps.faults import E04SA_ERRNO, Fault, Remarks
from sdpa.formats.mps.lines import quoted
from sdpa.formats.mps.model import Choice, MpsModel
from sdpa.formats.mps.outline import Outline
from sdpa.formats.mps.parser import MpsParser
from sdpa.formats.mps.sections.base import File
from sdpa.formats.policy import Policy
from sdpa.formats.problems.reader import connected
from sdpa.formats.text.tokenizer import TokenCursor


@dataclass(frozen=True)
class MpsOptions:
    """How to read.

    `strict` refuses, as NAG's readers do, a harmless order of sections or a missing 'INTEND'.
    Without `cones`, CSECTION is an unknown section. With `e04sa`, errors carry that routine's
    errno, and not e04mx's. `progress` hears of the size of each chunk of text.
    """

    strict: bool = False
    cones: bool = True
    e04sa: bool = False
    choice: Choice = field(default_factory=Choice)
    listing: bool = False
    progress: Callable[[int], None] | None = None


class MpsReading(NamedTuple):
    """A file's model, and its oddities in the order of their lines."""

    model: MpsModel
    warnings: Remarks
    """For the caller to issue: something was ignored, or had to be guessed."""
    notes: Remarks
    """What is sound, but may be read otherwise by other programs."""


class MpsFindings(NamedTuple):
    """What an audit found. There is a `reading` if there are no `faults`."""

    faults: list[FormatError]
    more_faults: bool
    reading: MpsReading | None


def read_mps(
    source: access.FileSpec, reporter: Reporter, options: MpsOptions | None = None
) -> MpsReading:
    """Read a path, a file object or a unit to its end. This issues no warning itself.

    Raises
    ------
    FormatError
        If the content is wrong, or the unit or its stream fails.
    UnitError
        If a path cannot be opened.
    """

    def refuse(fault: FormatError) -> None:
        raise fault from None

    return _read(source, reporter, options or MpsOptions(), refuse)


def audit_mps(
    source: access.FileSpec, reporter: Reporter, most_faults: int, options: MpsOptions | None = None
) -> MpsFindings:
    """Read strictly, and on past faulty data lines. Any other fault ends the reading."""
    faults: list[FormatError] = []
    options = replace(options or MpsOptions(), strict=True)

    def refuse(fault: FormatError) -> None:
        if len(faults) >= most_faults:
            raise fault from None
        faults.append(_numbered(fault, options))

    reading = None
    try:
        reading = _read(source, reporter, options, refuse)
    except FormatError as fault:
        faults.append(fault)
    return MpsFindings(faults[:most_faults], len(faults) > most_faults, None if faults else reading)


def _read(
    source: access.FileSpec,
    reporter: Reporter,
    options: MpsOptions,
    refuse: Callable[[FormatError], None],
) -> MpsReading:
    listing = Listing(reporter) if options.listing else None
    try:
        with connected(source, reporter) as connection:
            if listing:
                listing.add(None, f"Reading {connection}")
            file = File(
                TokenCursor(connection, Policy(strict=False), options.progress), options.strict
            )
            outline = Outline(file.oddities, options.strict, options.cones)
            model = MpsParser(Contents(file, outline, options.choice, listing), refuse).read()
    except FormatError as fault:
        _numbered(fault, options)
        if listing:
            with suppress(UnitError):
                listing.add(fault.line, f"error {fault.errno}: {fault.detail}")
                listing.flush()
        raise
    reading = MpsReading(model, *file.oddities.described(file.cursor.name, options.strict))
    if listing:
        _list_totals(reading, listing)
    return reading


def _numbered(fault: FormatError, options: MpsOptions) -> FormatError:
    if isinstance(fault, StreamError):
        fault.errno, fault.remedy = int(Fault.BAD_UNIT), fault.remedy.replace("SDPA", "MPS")
    if options.e04sa:
        fault.errno = E04SA_ERRNO[fault.errno or Fault.BAD_UNIT]
    return fault


def _list_totals(reading: MpsReading, listing: Listing) -> None:
    model = reading.model
    for oddity in *reading.warnings.values(), *reading.notes.values():
        listing.add(oddity.line, oddity.detail)
    objective = "no objective row"
    if model.objective_row is not None:
        objective = (
            f"{'maximise' if model.maximize else 'minimise'} {quoted(model.chosen.objective)}"
        )
    listing.add(None, f"Problem {quoted(model.name)}: {objective}")
    sizes = {
        "n": model.nvar,
        "m": len(model.row_names),
        "nnz": len(model.matrix.values),
        "nnzh": len(model.hessian.values),
        "lintvar": len(model.integers),
    }
    listing.add(None, "Totals: " + ", ".join(f"{name} = {size}" for name, size in sizes.items()))
    listing.flush()
