"""Solves the model of an MPS file."""

import argparse
from typing import TYPE_CHECKING

from nagio.errors import NagAlgorithmicWarning
from nagio.support.text import printable
from nagio.units import access
from sdpa.cli.solve.result import Result
from sdpa.cli.solve.table import Row, Table
from sdpa.cli.support import console
from sdpa.solution import Solution, Status

if TYPE_CHECKING:
    from sdpa.formats.mps.model import MpsModel

_MEANINGS = {
    Status.optimal: "x and its multipliers are feasible, and the gap is closed",
    Status.near_optimal: "the errors are within 1e-4",
    Status.infeasible: "no x is feasible",
    Status.unbounded: "the objective has no bound",
    Status.stalled: "no more progress was possible; this is the last iterate",
}
_KEY = "Y stands for the multipliers. The errors are relative."


def solved(model: "MpsModel", options: argparse.Namespace, table: Table) -> Result:
    # This is imported on use, as it would slow every start.
    from sdpa.opt.solvers.highs_clarabel.mps import solve_mps

    kinds = {"integer variable": model.integers, "semi-continuous variable": model.semicontinuous}
    if counts := [console.counted(len(found), kind) for kind, found in kinds.items() if len(found)]:
        detail = f"The problem has {' and '.join(counts)}. Its continuous relaxation is solved."
        console.warn(options.file, NagAlgorithmicWarning(detail))
    # The defaults of these flags are the semidefinite solver's, and would hold the engines back.
    limits = {name: getattr(options, name) for name in options.given}
    found = solve_mps(model, time_limit=options.time_limit, callback=table.follow, **limits)
    measures, has_x = found.measures, found.status not in (Status.infeasible, Status.unbounded)
    solution = Solution(
        x=found.x,
        status=found.status,
        objective=measures.objective,
        dual_objective=measures.dual_objective,
        iterations=found.iterations,
        seconds=found.seconds,
    )
    errors = {
        "gap": measures.gap,
        "primal_infeasibility": measures.primal_infeasibility,
        "dual_infeasibility": measures.dual_infeasibility,
    }
    objectives = solution.objective, solution.dual_objective
    end = Row(found.iterations, *objectives, **errors, seconds=found.seconds)
    rows = {"errors": "gap {:.1e}, x infeas {:.1e}, Y infeas {:.1e}".format(*errors.values())}
    if model.constant:
        total = solution.objective + model.constant
        rows["constant"] = f"{model.constant:.10g}; with it the objective is {total:.10g}"
    rows["engine"] = found.engine
    facts = {
        "constant": model.constant,
        "engine": found.engine,
        "errors": errors if has_x else None,
    }

    def save(target: access.FileSpec) -> None:
        with access.writing(target, console.reporter().manager) as output:
            output.write(f"# {found.status}\n")
            for name, value in (
                zip(model.column_names, found.x.tolist(), strict=True) if has_x else ()
            ):
                output.write(f"{printable(name)}\t{value!r}\n")

    meaning = _MEANINGS.get(found.status, "this is the last iterate")
    facts |= {} if has_x else {"x": None}
    return Result(solution, meaning, end if has_x else None, rows, facts, _KEY, save)
