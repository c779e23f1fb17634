"""What the E04 routines share: IFAIL, and the checks on counts that the handle already knows."""

from typing import TypeAlias

from nagio import FileObjManager
from nagio.fortran.x04.ifail import Call
from nagio.support.arguments import integer
from sdpa.opt.model.handle import State
from sdpa.opt.support.array_checks import violation

Manager: TypeAlias = FileObjManager | None


def routine(name: str, ifail: int, io_manager: Manager) -> Call:
    return Call(f"sdpa.fortran.{name}", ifail, io_manager)


def checked_nvar(nvar: int, state: State) -> int:
    nvar, expected = integer(nvar, "nvar"), state.definition.nvar
    if nvar != expected:
        raise violation(
            4, f"nvar = {nvar}", f"nvar = {expected}, the number of variables in the handle"
        )
    return nvar


def checked_count(count: int, name: str, full: int) -> int:
    count = integer(count, name)
    if count not in (0, full):
        raise violation(5, f"{name} = {count}", f"{name} = 0" + (f" or {full}" if full else ""))
    return count
