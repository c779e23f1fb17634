"""Optimality, feasibility and complementarity, absolute and at the very point that is returned."""

import numpy as np

from sdpa.arrays import Reals
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.solver import hardware
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.verdicts import dimacs


def absolute(
    translation: Translation, x: Reals, dual: tuple[Reals, ...], w: Reals
) -> dict[str, float]:
    """The measures, by their labels in `results.RINFO`."""
    model, (first, second, row, column, value) = translation.model, translation.products
    storage, (equalities, targets) = Storage(model.block_sizes), model.equality_parts
    with hardware.blas.held(), np.errstate(all="ignore"):
        slack, flat = dimacs.combination(model, storage, x), storage.join(dual)
        gradient = model.cost - dimacs.traces(model, storage, flat)[1:] - w @ equalities
        if model.hessian is not None:
            gradient += model.hessian @ x
        if len(value):
            halves = np.where(row == column, value / 2, value)
            for places in (storage.index(row, column), storage.index(column, row)):
                np.add.at(slack, places, halves * x[first - 1] * x[second - 1])
                np.subtract.at(gradient, first - 1, halves * flat[places] * x[second - 1])
                np.subtract.at(gradient, second - 1, halves * flat[places] * x[first - 1])

        misses, blocks = equalities @ x - targets, Storage(translation.user_block_sizes)
        matrices, sides = slice(blocks.size), slice(blocks.size, None)
        feasibility = {
            "equalities": dimacs.largest(misses),
            "inequalities": dimacs.largest(np.minimum(slack[sides], 0)),
            "matrix inequalities": dimacs.violation(blocks, slack[matrices]),
        }
        products = {
            "equalities": float(w @ misses),
            "inequalities": float(flat[sides] @ slack[sides]),
            "matrix inequalities": float(flat[matrices] @ slack[matrices]),
        }
        return {
            "Optimality": dimacs.norm(gradient),
            "Feasibility": float(np.max(list(feasibility.values()))),
            "Complementarity": abs(sum(products.values())),
            **{f"Feasibility of {kind}": size for kind, size in feasibility.items()},
            **{f"Complementarity of {kind}": abs(size) for kind, size in products.items()},
        }
