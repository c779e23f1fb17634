"""The handle, and the state that stands behind it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nagio.errors import NagValueError
from sdpa.opt.model.definition import Definition
from sdpa.opt.options.values import Options


@dataclass
class State:
    definition: Definition
    options: Options = field(default_factory=Options)
    result: Any = None
    """Our own copy of what the last solve returned."""
    paused: Any = None
    """A solve that has returned to be monitored, and is to go on."""
    monitored: Callable[[], Any] | None = None
    """Gives the current iterate while a solver's ``monit`` runs."""
    running: threading.Lock = field(default_factory=threading.Lock)
    """Held while a call of the solver lasts."""


class Handle:
    """A problem and its options. `handle_init` makes one, and ``Handle()`` is a null handle."""

    def __init__(self) -> None:
        self._state: State | None = None

    def __repr__(self) -> str:
        if self._state is None:
            return "<null Handle>"
        problem = self._state.definition
        return (
            f"<Handle with {problem.nvar} variables, {problem.row_count} linear constraints "
            f"and {problem.block_count} matrix blocks>"
        )


def create(definition: Definition) -> Handle:
    handle = Handle()
    handle._state = State(definition)
    return handle


def free(handle: Handle) -> None:
    state_of(handle)
    handle._state = None


def state_of(handle: object) -> State:
    """The state behind a handle, or errno 1."""
    if not isinstance(handle, Handle):
        raise NagValueError(
            f"The handle is not one that handle_init made, but {type(handle).__name__}.", errno=1
        )
    if handle._state is None:
        raise NagValueError(
            "The handle is null: it has not been initialized by handle_init, or has been freed.",
            errno=1,
        )
    return handle._state


def idle_state_of(handle: object) -> State:
    """The state behind a handle that may be changed, or errno 1 or 2."""
    state = state_of(handle)
    if state.paused or state.running.locked():
        raise NagValueError(
            "The handle cannot be modified while its problem is being solved.\n"
            "To end a monitored solve, call the solver with inform = 0.",
            errno=2,
        )
    return state


@contextmanager
def editing(handle: object) -> Iterator[State]:
    """For a block that changes the problem, which voids what the solver chose for the old one."""
    state = idle_state_of(handle)
    yield state
    if state.options.solver:
        state.options = state.options.with_choices({})
