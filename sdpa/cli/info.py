"""nagio info: the sizes, blocks and density of problems."""

import argparse
from collections import Counter
from typing import Any

from nagio.errors import NagException
from nagio.support.text import printable
from sdpa.cli import console, plots
from sdpa.cli.loading import load_problem
from sdpa.formats.errors import FormatWarning
from sdpa.formats.problems.reader import Reading

_MOST_KINDS = 8  # of block in one line


def run(options: argparse.Namespace) -> int:
    figure = plots.new_figure(options.plot)
    records = []
    for name in options.files:
        try:
            reading = load_problem(name)
        except NagException as error:
            console.complain(error)
            records.append(_failure(name, error))
            continue
        records.append(_facts(name, reading))
        if not options.json:
            print(_summary(records[-1]))
        if figure:
            plots.draw_structure(figure, reading.problem(), console.shown(name))
            plots.save(figure, options.plot)
    if options.json:
        console.print_json(records)
    return console.BAD_FILE if any("error" in record for record in records) else console.GOOD


def _facts(name: str, reading: Reading) -> dict[str, Any]:
    header = reading.header
    sizes = header.block_sizes.tolist()
    positions = sum(size * (size + 1) // 2 if size > 0 else -size for size in sizes)
    return {
        "file": name,
        "format": "dense" if reading.dense else "sparse",
        "nvar": header.nvar,
        "nblk": header.nblk,
        "nnz": reading.nnz,
        "block_sizes": sizes,
        "dimension": sum(map(abs, sizes)),
        "density": reading.nnz / ((header.nvar + 1) * positions),
        "integer_vars": reading.integer_vars,
        "comments": reading.comments,
        "warnings": [
            {"line": warning.line, "count": warning.count, "message": warning.detail}
            for warning in reading.warnings
            if isinstance(warning, FormatWarning)
        ],
    }


def _failure(name: str, error: NagException) -> dict[str, Any]:
    place = {key: getattr(error, key, None) for key in ("errno", "line", "column", "remedy")}
    return {"file": name, "error": {"message": error.detail, **place}}


def _summary(facts: dict[str, Any]) -> str:
    integers = f", {len(facts['integer_vars'])} of them integer" if facts["integer_vars"] else ""
    rows = {
        "variables": f"{facts['nvar']}{integers}",
        "blocks": _blocks(facts["block_sizes"]),
        "dimension": facts["dimension"],
        "entries": facts["nnz"],
        "density": f"{100 * facts['density']:.3g}% of the blocks' upper triangles",
        "NAG sizes": f"nvar = {facts['nvar']}, nblk = {facts['nblk']}, nnz = {facts['nnz']}",
    }
    if title := next(filter(None, facts["comments"]), None):
        rows = {"title": printable(title if len(title) <= 80 else f"{title[:77]}..."), **rows}
    lines = [f"  {label:<11}{value}" for label, value in rows.items()]
    return "\n".join([f"{console.shown(facts['file'])} ({facts['format']})", *lines])


def _blocks(sizes: list[int]) -> str:
    """The kinds of block, in the file's order: "3 (2 of order 19, 1 diagonal of order 5)"."""
    kinds = [
        f"{count} {'diagonal ' if size < 0 else ''}of order {abs(size)}"
        for size, count in Counter(sizes).items()
    ]
    if len(kinds) > _MOST_KINDS:
        kinds[_MOST_KINDS:] = [f"and more; the largest is of order {max(map(abs, sizes))}"]
    return f"{len(sizes)} ({', '.join(kinds)})"
