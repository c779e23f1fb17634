"""Where the iteration begins."""

import os
import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.dimacs import largest
from sdpa.solver.presolve import Iterate, Program

P = lambda name, value: float(os.environ.get(name, value))


def cold_start(program: Program, x: Reals, boost: float = 1.0) -> Iterate:
    """Multiples of the identity that are likely to be larger than the solution's S and Y."""
    layout = program.layout
    dimension = max(len(layout.origin), 1)
    norms = np.sqrt(program.matrices.power(2) @ layout.multiplicity)
    constant = np.sqrt(program.constant**2 @ layout.multiplicity)
    slack_size = max(constant, largest(program.targets)) or 1.0
    dual_size = largest(program.cost / np.maximum(norms, 1.0)) or 1.0
    if program.hessian is not None:
        dual_size = max(dual_size, largest(program.hessian.data) * slack_size)
    slack, dual = np.zeros(len(layout.rows)), np.zeros(layout.full_starts[-1])
    slack[layout.diagonal] = boost * P("S0", 10) * slack_size
    dual[layout.full_index[layout.diagonal]] = boost * P("Y0", 10) * dimension ** P("YP", 0.5) * dual_size
    return Iterate(x, slack, dual, np.zeros(len(program.targets)))
