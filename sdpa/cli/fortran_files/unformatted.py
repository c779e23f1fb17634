"""`info` and `convert` for an unformatted sequential file."""

import argparse
from collections.abc import Iterator
from typing import Any

import numpy as np

from nagio.errors import NagValueError
from nagio.fortran.records.layouts import described
from nagio.fortran.records.markers import MarkerLayout
from nagio.fortran.undeclared.binary import recipe, rewriting
from nagio.fortran.undeclared.binary.outline import FileOutline, RecordRun
from nagio.fortran.undeclared.binary.walking import RecordWalker
from nagio.support.text import printable
from nagio.units import access
from sdpa.cli.support import console, outputs
from sdpa.cli.support.loading import ProblemFile

_VALUES_SHOWN, _CHARACTERS_SHOWN, _ITEMS_SHOWN = 3, 40, 6


def facts(file: ProblemFile) -> dict[str, Any]:
    outline = FileOutline(RecordWalker(file.from_start()))
    stretches = [
        {"rounds": rounds, "runs": [_run_facts(run, outline.byte_order) for run in runs]}
        for runs, rounds in outline.stretches
    ]
    unlisted = {"records": outline.unlisted, "least": outline.least, "most": outline.most}
    return {
        "format": "unformatted",
        "byte_order": outline.layout.byte_order,
        "record_marker": outline.layout.marker_size,
        "records": outline.records,
        "data_bytes": outline.data_size,
        "stretches": stretches,
        "unlisted": unlisted if outline.unlisted else None,
        "python": recipe.python_for(outline, None if file.name == "-" else file.name),
        **({"error": {"message": outline.fault.detail}} if outline.fault else {}),
    }


def lines(facts: dict[str, Any]) -> Iterator[str]:
    layout = MarkerLayout(facts["record_marker"], facts["byte_order"])
    yield f"layout     {described(layout)}"
    total = console.counted(facts["data_bytes"], "byte")
    yield f"records    {facts['records']}, with {total} in all"
    rows, first = [("record", "bytes", "a guess at the content")], 1
    for stretch in facts["stretches"]:
        runs, rounds, start = stretch["runs"], stretch["rounds"], first
        for run in runs:
            rows.append((_span(first, run["records"]), str(run["bytes"]), run["guess"]))
            first += run["records"]
        if rounds > 1:
            again = f"the same as {_span(start, first - start)}, {_more_times(rounds - 1)}"
            rows.append((_span(first, (rounds - 1) * (first - start)), "", again))
            first = start + rounds * (first - start)
    if others := facts["unlisted"]:
        sizes = _span(others["least"], others["most"] - others["least"] + 1)
        rows.append((_span(first, others["records"]), sizes, "not looked at"))
    widths = [max(len(row[column]) for row in rows) for column in (0, 1)]
    yield ""
    yield from (f"{span:<{widths[0]}}  {size:>{widths[1]}}  {guess}" for span, size, guess in rows)


def convert(file: ProblemFile, options: argparse.Namespace) -> None:
    walker = RecordWalker(file.from_start())
    order = options.byte_order or walker.layout.byte_order
    is_turned = order != walker.layout.byte_order
    if is_turned and not options.word_size:
        raise NagValueError(
            "To change the byte order, give --word-size: the bytes in each of the file's "
            "numbers. With 1, only the markers change."
        )
    marker = options.record_marker or "4"
    layout = None if marker == "none" else MarkerLayout(int(marker), order)
    with access.writing(console.target(options.output), file.reporter.manager) as output:
        word = options.word_size if is_turned else 1
        count = rewriting.rewrite(walker, lambda data: output.write(bytes(data)), layout, word)
    if options.output != "-":
        with outputs.printing_apart_from(options.output):
            how = described(layout) if layout else f"{order}-endian, no markers"
            records = console.counted(count, "record")
            print(f"{console.shown(options.output)}: written, {how}, {records}")


def _run_facts(run: RecordRun, order: str) -> dict[str, Any]:
    shown, offset = [], 0
    for item in run.items[:_ITEMS_SHOWN]:
        data = run.sample[offset : offset + item.size]
        if item.code == "S1":
            text = data[:_CHARACTERS_SHOWN].decode(errors="surrogateescape").rstrip(" ")
            values = f"'{printable(text)}'" + "..." * bool(data[_CHARACTERS_SHOWN:].strip())
        else:
            dtype = np.dtype(order + item.code)
            count = min(len(data) // dtype.itemsize, _VALUES_SHOWN)
            numbers = np.frombuffer(data, dtype, count).tolist()
            texts = [f"{n:.6g}" if isinstance(n, float) else str(n) for n in numbers]
            values = ", ".join(texts + ["..."] * (count < item.length))
        shown.append(f"{item}: {values}")
        offset += item.size
    if len(run.items) > _ITEMS_SHOWN:
        shown.append(f"and {len(run.items) - _ITEMS_SHOWN} more")
    return {
        "records": run.records,
        "bytes": run.size,
        "guess": "; ".join(shown) or "empty",
        "guessed_items": [{"dtype": item.code, "count": item.length} for item in run.items],
    }


def _span(first: int, count: int) -> str:
    return str(first) if count == 1 else f"{first} to {first + count - 1}"


def _more_times(count: int) -> str:
    return "once more" if count == 1 else f"{count} times more"
