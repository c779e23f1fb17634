"""The suite's solvers, and the names by which keywords refer to them."""

from enum import Enum


class Solver(Enum):
    pennon = "e04sv"
    lp_ipm = "e04mt"
    socp_ipm = "e04pt"


_NAMES = {
    name: solver
    for solver in Solver
    for name in (solver.value, f"{solver.value}f", f"handle_solve_{solver.name}")
}


def split_off_solver(text: str) -> tuple[str, Solver | None]:
    """A keyword such as ``Options e04sv``, as the keyword and the solver, if it names one."""
    *words, last = text.split() or [""]
    if words and last.lower() in _NAMES:
        return " ".join(words), _NAMES[last.lower()]
    return text, None
