"""nagio info: the sizes, blocks and density of problems, and what Fortran's files hold."""

import argparse
import importlib
from collections import Counter
from typing import TYPE_CHECKING, Any

from nagio.errors import NagException, NagValueError
from nagio.support.text import printable
from sdpa.cli import fortran_files
from sdpa.cli.support import console, plots
from sdpa.cli.support.loading import (
    ProblemFile,
    print_warnings,
    problem_file,
    read_problem,
    warnings_of,
)
from sdpa.formats.errors import FormatWarning
from sdpa.formats.problems.reader import Reading

if TYPE_CHECKING:
    from sdpa.formats.mps.model import MpsModel

_MOST_KINDS = 8  # of block in one line


def run(options: argparse.Namespace) -> int:
    figure = plots.new_figure(options.plot)
    records = []
    for name in options.files:
        try:
            with problem_file(name) as file:
                if kind := fortran_files.kind_of(file.head):
                    records.append({"file": name, **_fortran_file(file, kind, options)})
                    continue
                if options.python:
                    raise NagValueError("--python takes only unformatted files and namelists.")
                reading = read_problem(file, only_sdpa_for="--plot" if figure else None)
        except NagException as error:
            console.complain(error)
            records.append(_failure(name, error))
            continue
        print_warnings(name, reading)
        is_sdpa = isinstance(reading, Reading)
        facts = _facts(reading) if isinstance(reading, Reading) else _mps_facts(reading.model)
        warnings = [
            {"line": warning.line, "count": warning.count, "message": warning.detail}
            for warning in warnings_of(reading)
            if isinstance(warning, FormatWarning)
        ]
        records.append({"file": name, **facts, "warnings": warnings})
        if not options.json:
            print(f"{console.shown(name)} ({facts['format']})")
            console.print_rows(_rows(facts) if is_sdpa else _mps_rows(facts), indent=2, width=11)
        if figure and isinstance(reading, Reading):
            plots.draw_structure(figure, reading.problem(), console.shown(name))
            plots.save(figure, options.plot)
    if options.json:
        console.print_json(records)
    return console.BAD_FILE if any("error" in record for record in records) else console.GOOD


def _fortran_file(file: ProblemFile, kind: str, options: argparse.Namespace) -> dict[str, Any]:
    if options.plot:
        raise NagValueError(f"{console.shown(file.name)} is {kind} data, which --plot cannot draw.")
    describer = importlib.import_module(f"{fortran_files.__name__}.{kind}")
    facts: dict[str, Any] = describer.facts(file)
    if options.python:
        print(facts["python"], end="")
    elif not options.json:
        print(f"{console.shown(file.name)} ({kind})")
        print("\n".join(f"  {line}".rstrip() for line in describer.lines(facts)))
        print(f"\nThis Python reads it:\n\n{facts['python']}", end="")
    if "error" in facts:
        console.complain(NagValueError(facts["error"]["message"]))
    return facts


def _failure(name: str, error: NagException) -> dict[str, Any]:
    place = {key: getattr(error, key, None) for key in ("errno", "line", "column", "remedy")}
    return {"file": name, "error": {"message": error.detail, **place}}


def _facts(reading: Reading) -> dict[str, Any]:
    header = reading.header
    sizes = header.block_sizes.tolist()
    return {
        "format": "dense" if reading.dense else "sparse",
        "nvar": header.nvar,
        "nblk": header.nblk,
        "nnz": reading.nnz,
        "block_sizes": sizes,
        "dimension": sum(map(abs, sizes)),
        "density": reading.nnz / _places(header.nvar, sizes),
        "integer_vars": reading.integer_vars,
        "comments": reading.comments,
    }


def _places(nvar: int, sizes: list[int]) -> int:
    """How many entries a file could list."""
    return (nvar + 1) * sum(size * (size + 1) // 2 if size > 0 else -size for size in sizes)


def _rows(facts: dict[str, Any]) -> dict[str, object]:
    nvar, nblk, sizes = facts["nvar"], facts["nblk"], facts["block_sizes"]
    why = "" if nblk == len(sizes) else " (a diagonal block of order k counts as k blocks)"
    return {
        **_title_and_variables(next(filter(None, facts["comments"]), ""), facts),
        "blocks": _blocks(sizes),
        "dimension": facts["dimension"],
        "entries": facts["nnz"],
        "density": f"{100 * facts['density']:.3g}% of the {_places(nvar, sizes)} places in the "
        f"blocks' upper triangles, in A_0 to A_{nvar}",
        "NAG sizes": f"nvar = {nvar}, nblk = {nblk}, nnz = {facts['nnz']}{why}",
    }


def _mps_facts(model: "MpsModel") -> dict[str, Any]:
    constraints = model.constraints()
    rows, entries = len(constraints.lower), len(constraints.matrix.values)
    return {
        "format": "mps",
        "name": model.name,
        "nvar": model.nvar,
        "rows": rows,
        "nnz": entries,
        "density": entries / max(1, rows * model.nvar),
        "sense": ("maximize" if model.maximize else "minimize") if model.has_objective else None,
        "constant": model.constant,
        "nnzh": len(model.hessian.values),
        "cones": len(model.cones),
        "integer_vars": model.integers.tolist(),
    }


def _mps_rows(facts: dict[str, Any]) -> dict[str, object]:
    objective, places = [facts["sense"] or "none"], facts["rows"] * facts["nvar"]
    if facts["nnzh"]:
        entries = console.counted(facts["nnzh"], "entry", "entries")
        objective.append(f"quadratic, with {entries} in the Hessian's triangle")
    elif facts["sense"]:
        objective.append("linear")
    if facts["constant"]:
        objective.append(f"plus the constant {facts['constant']:.10g}")
    return {
        **_title_and_variables(facts["name"], facts),
        "objective": ", ".join(objective),
        "rows": f"{facts['rows']}, without the objective",
        **({"cones": facts["cones"]} if facts["cones"] else {}),
        "entries": facts["nnz"],
        "density": f"{100 * facts['density']:.3g}% of the {places} places in those rows",
    }


def _title_and_variables(title: str, facts: dict[str, Any]) -> dict[str, str]:
    integers = f", {len(facts['integer_vars'])} of them integer" if facts["integer_vars"] else ""
    title = printable(title if len(title) <= 80 else f"{title[:77]}...")
    return {**({"title": title} if title else {}), "variables": f"{facts['nvar']}{integers}"}


def _blocks(sizes: list[int]) -> str:
    """The kinds of block, in the file's order: "3 (2 of order 19, 1 diagonal of order 5)"."""
    kinds = [
        f"{count} {'diagonal ' if size < 0 else ''}of order {abs(size)}"
        for size, count in Counter(sizes).items()
    ]
    if len(kinds) > _MOST_KINDS:
        kinds[_MOST_KINDS:] = [f"and more; the largest is of order {max(map(abs, sizes))}"]
    return f"{len(sizes)} ({', '.join(kinds)})"
