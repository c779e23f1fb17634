"""nagio solve: a live table of the iterations, then the outcome."""

import argparse
from contextlib import suppress

from nagio.errors import NagException
from sdpa.cli.solve import mps_model, sdpa_problem
from sdpa.cli.solve.result import OUTCOMES, Result, facts, print_summary
from sdpa.cli.solve.table import Table
from sdpa.cli.support import console, outputs, plots
from sdpa.cli.support.loading import load_problem
from sdpa.formats.problems.reader import Reading

__all__ = ["OUTCOMES", "run"]


def run(options: argparse.Namespace) -> int:
    outputs.require_writable(options.output)
    figure = plots.new_figure(options.plot)
    silent = options.json or options.output == "-"
    table = Table(not (silent or options.quiet), must_go_on=bool(options.output or figure))
    with outputs.printing_apart_from(options.output):
        result = _solve(options, table)
    try:
        if options.output is not None:
            result.save(console.target(options.output))
        if figure:
            title = f"{console.shown(options.file)}: {result.solution.status}"
            plots.draw_convergence(figure, table.history, options.tol, title)
            plots.save(figure, options.plot)
    except NagException:  # a full disk must not cost the user the result too
        with suppress(OSError):
            _report(options, table, result)
        raise
    _report(options, table, result)
    return OUTCOMES[result.solution.status][0]


def _solve(options: argparse.Namespace, table: Table) -> Result:
    reading = load_problem(options.file, None if options.start is None else "--start")
    if not isinstance(reading, Reading):
        return mps_model.solved(reading.model, options, table)
    problem = reading.problem()
    del reading  # its arrays may be as big as the problem's
    return sdpa_problem.solved(problem, options, table)


def _report(options: argparse.Namespace, table: Table, result: Result) -> None:
    if table.failure:
        raise table.failure
    with outputs.printing_apart_from(options.output):
        if options.json:
            console.print_json(facts(options.file, result))
        elif options.output != "-":
            table.end_with(result.end)
            print_summary(result)
