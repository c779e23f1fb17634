"""nagio check: the strict reader's verdict on files, with every fault."""

import argparse
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nagio.errors import NagException
from nagio.support import suffixes
from sdpa.cli.support import console
from sdpa.cli.support.loading import ProblemFile, problem_file
from sdpa.formats.errors import FormatError, FormatWarning
from sdpa.formats.problems.audit import audit


class _Report(NamedTuple):
    """What an audit of either format found. A remark is a line's number and a message."""

    faults: Sequence[FormatError]
    more_faults: bool = False
    repairable: bool = False
    remarks: Sequence[tuple[int | None, str]] = ()
    sizes: str = ""


def run(options: argparse.Namespace) -> int:
    sources = [name for name in options.files if suffixes.is_source(name)]
    verdicts = [_check(name, options) for name in options.files if name not in sources]
    if sources:
        from sdpa.cli import check_fortran  # on use, as it would slow every start

        verdicts.append(check_fortran.check(sources, options.fflags))
    return console.GOOD if all(verdicts) else console.BAD_FILE


def _check(name: str, options: argparse.Namespace) -> bool:
    try:
        with problem_file(name) as file:
            report = (_audit_mps if file.is_mps else _audit_sdpa)(file, options)
    except NagException as error:
        if console.is_closed_pipe(error):
            raise
        if not isinstance(error, FormatError):
            console.complain(error)
            return False
        report = _Report([error])
    for fault in report.faults:
        fault.source = name
        print(console.describe(fault))
    for line, message in report.remarks:
        print(console.diagnostic(name, line, 1, message))
    print(f"{console.shown(name)}: {_verdict(name, report)}")
    return not report.faults


def _audit_sdpa(file: ProblemFile, options: argparse.Namespace) -> _Report:
    found = audit(file.source, file.reporter, options.max_errors, options.listing, file.progress)
    if found.faults and not found.repairable and file.explain(found.faults[0]):
        return _Report(found.faults[:1])
    remarks = _remarks("warning", found.warnings)
    for form, tally in found.extensions.items():
        note = f"note: {form.title}: this is an extension, which other readers may not take."
        remarks.append((tally.first_line, note))
    sizes = ""
    if reading := found.reading:
        sizes = f"nvar = {reading.header.nvar}, nblk = {reading.header.nblk}, nnz = {reading.nnz}"
    return _Report(found.faults, found.more_faults, found.repairable, remarks, sizes)


def _audit_mps(file: ProblemFile, options: argparse.Namespace) -> _Report:
    from sdpa.formats.mps.reader import MpsOptions, audit_mps  # on use: it would slow every start

    how = MpsOptions(listing=options.listing, progress=file.progress)
    found = audit_mps(file.source, file.reporter, options.max_errors, how)
    if found.reading is None:
        return _Report(found.faults, found.more_faults)
    model, warnings, notes = found.reading
    remarks = _remarks("warning", warnings.values()) + _remarks("note", notes.values())
    sizes = f"n = {model.nvar}, m = {len(model.row_names)}, nnz = {len(model.matrix.values)}"
    return _Report([], remarks=remarks, sizes=f"MPS; with the objective row, {sizes}")


def _remarks(label: str, warnings: Iterable[FormatWarning]) -> list[tuple[int | None, str]]:
    return [(warning.line, f"{label}: {warning.detail}") for warning in warnings]


def _verdict(name: str, report: _Report) -> str:
    if not report.faults:
        return f"ok ({report.sizes})"
    faults = console.counted(len(report.faults), "fault")
    if report.more_faults:
        faults = f"more than {faults} (see --max-errors)"
    if report.repairable:
        command = f"nagio convert {console.quoted(name)} OUT"
        return f"{faults}; to repair the file, run `{command}`"
    if repairable := sum(fault.repairable for fault in report.faults):
        return (
            f"{faults}; convert repairs {repairable} of those shown, once the other faults are "
            "corrected"
        )
    return faults
