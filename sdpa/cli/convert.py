"""nagio convert: repair an SDPA file or change its format, or change a binary file's markers."""

import argparse
from collections.abc import Iterator

from nagio.errors import NagValueError
from sdpa.cli import fortran_files
from sdpa.cli.support import console, outputs
from sdpa.cli.support.loading import problem_file
from sdpa.formats.forms import Form, Treatment
from sdpa.formats.policy import Policy
from sdpa.formats.problems.reader import ReadOptions
from sdpa.formats.problems.writer import write_file

_MERGED = {"sum": "added up", "last": "the last kept"}
_COMMENTS_BELOW_TOP = (Form.COMMENT_LINE, Form.TRAILING_COMMENT, Form.LONG_COMMENTS)


def run(options: argparse.Namespace) -> int:
    outputs.require_writable(options.output)
    policy = Policy(strict=False)
    with problem_file(options.input) as file:
        if fortran_files.kind_of(file.head) == "unformatted":
            _refuse_flags(
                options, {"format": "auto", "input_format": "auto", "duplicates": "error"}, "SDPA"
            )
            from sdpa.cli.fortran_files import unformatted  # on use, as it would slow every start

            unformatted.convert(file, options)
            return console.GOOD
        _refuse_flags(options, {"record_marker": None, "byte_order": None}, "unformatted")
        file.require_sdpa("convert")
        how = ReadOptions(options.input_format, options.duplicates, progress=file.progress)
        reading = file.read_sdpa(policy, how)
    format = options.format
    if format == "auto" and outputs.same_file(options.input, options.output):
        format = "dense" if reading.dense else "sparse"
    with console.writing_bar(options.output) as advance:
        target = console.target(options.output)
        dense = write_file(reading.problem(), target, file.reporter, format, advance)

    with outputs.printing_apart_from(options.output):
        for line in _changes(options, policy):
            print(line)
        if options.output != "-":
            entries = console.counted(reading.nnz, "entry", "entries")
            kind = "dense" if dense else "sparse"
            print(f"{console.shown(options.output)}: written, {kind}, {entries}")
    return console.GOOD


def _refuse_flags(options: argparse.Namespace, defaults: dict[str, str | None], kind: str) -> None:
    for name, default in defaults.items():
        if getattr(options, name) != default:
            flag, shown = "--" + name.replace("_", "-"), console.shown(options.input)
            raise NagValueError(f"{flag} is for {kind} files, and {shown} is not one.")


def _changes(options: argparse.Namespace, policy: Policy) -> Iterator[str]:
    """Each repair, and all that the new file lacks."""
    for form, tally in sorted(policy.tallies.items(), key=lambda item: item[1].first_line or 0):
        if form.tolerant is Treatment.WARN or form is Form.REPEAT:
            action = _MERGED[options.duplicates] if form is Form.REPEAT else form.action
            message = f"repaired: {tally.describe(form, action)}"
            yield console.diagnostic(options.input, tally.first_line, 1, message)
    if count := sum(
        policy.tallies[form].count for form in _COMMENTS_BELOW_TOP if form in policy.tallies
    ):
        comments = console.counted(count, "comment")
        yield f"{console.shown(options.input)}: left out {comments}: only those at the top are kept"
