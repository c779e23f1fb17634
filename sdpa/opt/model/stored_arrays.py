"""The arrays of the last solve, by the names that `handle_set_get_real` takes."""

from typing import Any

import numpy as np

from nagio.errors import NagValueError
from sdpa.arrays import Reals
from sdpa.opt.model.handle import Handle, state_of
from sdpa.opt.support import keywords
from sdpa.opt.support.array_checks import optional_reals

STORED_ARRAYS = {
    "Primal Variables": "x",
    "X": "x",
    "Dual Variables": "u",
    "U": "u",
    "Dual Cone Variables": "uc",
    "UC": "uc",
    "Dual Matrix Variables": "ua",
    "UA": "ua",
}


def stored_array(handle: Handle, cmdstr: str, rarr: Any) -> Reals:
    """A copy of one array of the last solve, or of a paused one."""
    state = state_of(handle)
    text = keywords.checked_text(cmdstr, "cmdstr", errno=3)
    name = keywords.lookup(text, STORED_ARRAYS, "array name", errno=3)
    if len(optional_reals(rarr, "rarr")):
        raise NagValueError(
            f"{name} cannot be written. Leave out rarr to read it, or give the solver a start.",
            errno=5,
        )
    if state.running.locked():
        raise NagValueError(f"{name} cannot be read while the solver is running.", errno=4)
    result = state.paused.result()[0] if state.paused else state.result
    if result is None:
        raise NagValueError(f"{name} is not available, since no solve has given one.", errno=6)
    return np.array(getattr(result, STORED_ARRAYS[name]))
