"""The pictures of `--plot`. matplotlib is an extra, so it is imported only on request."""

import io
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nagio.errors import NagException
from nagio.support.imports import lasting_imports
from nagio.units import access
from sdpa.assembly import starts
from sdpa.cli.support import console, outputs
from sdpa.problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CELLS = 400  # along each side: one entry must still be visible
_MOST_OUTLINES = 500
_BLOCK, _CONSTANT, _VARIABLE, _BOTH = "#edf0f4", "#e66100", "#2a6fbb", "#222222"


def new_figure(name: str | None) -> "Figure | None":
    """A figure if one is wanted. This fails before the work, if it is to fail."""
    if name is None:
        return None
    outputs.require_writable(name)
    try:
        with lasting_imports():
            from matplotlib.figure import Figure
    except ImportError:
        raise NagException("--plot needs matplotlib: run `pip install matplotlib`.") from None
    return Figure(figsize=(11, 6.5), dpi=150, layout="constrained")


def save(figure: "Figure", name: str) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file's name may be in any script
        figure.savefig(picture, format=name.rpartition(".")[2].lower())
    with access.writing(name, console.reporter().manager) as output:
        output.write(picture.getvalue())


def draw_structure(figure: "Figure", problem: Problem, name: str) -> None:
    """All the matrices laid over one another, and how many entries each has."""
    pattern, counts = figure.subplots(1, 2, width_ratios=[3, 2])
    _draw_pattern(pattern, problem)
    numbers = np.arange(problem.nvar + 1)
    colours = np.where(numbers == 0, _CONSTANT, _VARIABLE) if problem.nvar < 10_000 else _VARIABLE
    counts.scatter(numbers, problem.nnza, s=10, c=colours, linewidths=0)
    counts.set_yscale("symlog", linthresh=1, linscale=0.3)
    counts.set_ylim(0, 2 * max(5, int(problem.nnza.max())))
    counts.set(xlabel="i", ylabel="entries in the upper triangle", title="Entries of each $A_i$")
    counts.locator_params(axis="x", integer=True)
    counts.grid(alpha=0.3)
    sizes = (
        console.counted(problem.nvar, "variable"),
        console.counted(len(problem.block_sizes), "block"),
        console.counted(problem.nnz, "entry", "entries"),
    )
    figure.suptitle(f"{os.path.basename(name)}: {', '.join(sizes)}", parse_math=False)


def draw_convergence(
    figure: "Figure", history: Sequence[object], tolerance: float, title: str
) -> None:
    def column(field: str) -> Any:
        return np.array([getattr(progress, field) for progress in history], float)

    errors, objectives = figure.subplots(1, 2)
    iterations = column("iteration")
    for field, label in (
        ("gap", "gap"),
        ("primal_infeasibility", "infeasibility of x"),
        ("dual_infeasibility", "infeasibility of Y"),
    ):
        errors.semilogy(iterations, np.abs(column(field)).clip(1e-17), ".-", label=label)
    errors.axhline(tolerance, color="grey", linestyle="--", label="tolerance")
    errors.set_title("Relative errors")
    objectives.plot(iterations, column("objective"), ".-", label="objective")
    objectives.plot(iterations, column("dual_objective"), ".-", label="dual objective")
    objectives.set_yscale("symlog")
    objectives.set_title("Objectives")
    for axes in (errors, objectives):
        axes.set_xlabel("iteration")
        axes.locator_params(axis="x", integer=True)
        axes.grid(alpha=0.3)
        axes.legend()
    figure.suptitle(title, parse_math=False)


def _draw_pattern(axes: "Axes", problem: Problem) -> None:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch, Rectangle

    edges = starts(np.abs(problem.block_sizes)) + 0.5
    order = edges[-1] - 0.5
    cells = int(min(order, _MOST_CELLS))
    rows, columns = (
        ((index - 0.5) * (cells / order)).astype(np.intp).clip(0, cells - 1)
        for index in (problem.irowa, problem.icola)
    )
    picture = np.zeros((cells, cells), np.uint8)  # 1 for A_0, 2 for the others, 3 for both
    constant = problem.nnza[0]
    picture[rows[:constant], columns[:constant]] = 1
    picture[rows[constant:], columns[constant:]] |= 2
    colours = ListedColormap(["#00000000", _CONSTANT, _VARIABLE, _BOTH])
    extent = 0.5, edges[-1], edges[-1], 0.5
    axes.imshow(
        picture | picture.T,
        colours,
        vmin=0,
        vmax=3,
        extent=extent,
        interpolation="nearest",
        zorder=2,
    )
    for block in np.argsort(-np.abs(problem.block_sizes))[:_MOST_OUTLINES]:
        size, corner = problem.block_sizes[block], (edges[block], edges[block])
        fill, line = (_BLOCK, "-") if size > 0 else ("none", ":")
        axes.add_patch(Rectangle(corner, abs(size), abs(size), fc=fill, ec="grey", ls=line, lw=0.6))
    key = [
        Patch(color=_CONSTANT, label="$A_0$"),
        Patch(color=_VARIABLE, label="$A_1, \\ldots, A_n$"),
        Patch(color=_BOTH, label="both"),
        Patch(facecolor=_BLOCK, edgecolor="grey", label="block"),
        Patch(facecolor="none", edgecolor="grey", linestyle=":", label="diagonal block"),
    ]
    axes.legend(
        handles=key, loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=5, frameon=False
    )
    axes.locator_params(integer=True)
    axes.set_title("Blocks and sparsity pattern")
