"""nagio check: the strict reader's verdict on files, with every fault."""

import argparse
import importlib
import shlex

from nagio.errors import NagException
from sdpa.cli import console
from sdpa.formats.problems.audit import Findings, audit


def run(options: argparse.Namespace) -> int:
    if options.solution is not None:
        # Only this needs SciPy.
        return int(importlib.import_module("sdpa.cli.check_solution").run(options))
    verdicts = [_check(name, options) for name in options.files]
    return console.GOOD if all(verdicts) else console.BAD_FILE


def _check(name: str, options: argparse.Namespace) -> bool:
    try:
        with console.reading_bar(name) as progress:
            source, reporter = console.source(name), console.reporter()
            findings = audit(source, reporter, options.max_errors, options.listing, progress)
    except NagException as error:
        if console.is_closed_pipe(error):
            raise
        console.complain(error)
        return False
    for fault in findings.faults:
        fault.source = name
        print(console.describe(fault))
    for warning in findings.warnings:
        print(console.diagnostic(name, warning.line, 1, f"warning: {warning.detail}"))
    for form, tally in findings.extensions.items():
        note = f"note: {form.title}: this is an extension, which other readers may not take."
        print(console.diagnostic(name, tally.first_line, 1, note))
    print(f"{console.shown(name)}: {_verdict(name, findings)}")
    return not findings.faults


def _verdict(name: str, findings: Findings) -> str:
    if not findings.faults:
        assert findings.reading is not None
        header, nnz = findings.reading.header, findings.reading.nnz
        return f"ok (nvar = {header.nvar}, nblk = {header.nblk}, nnz = {nnz})"
    faults = console.counted(len(findings.faults), "fault")
    if findings.more_faults:
        faults = f"more than {faults} (see --max-errors)"
    if findings.repairable:
        command = f"nagio convert {console.shown(shlex.quote(name)) if name != '-' else '-'} OUT"
        return f"{faults}; to repair the file, run `{command}`"
    if repairable := sum(fault.repairable for fault in findings.faults):
        return f"{faults}; convert repairs {repairable} of those shown, once the rest is mended"
    return faults
