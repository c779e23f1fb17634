"""What the targets for Fortran's I/O share: the two editors must agree on each outcome."""

import io
import warnings
from unittest import mock

import numpy as np

from nagio import FileObjManager, NagException, NagWarning
from nagio.fortran import open_unit
from nagio.fortran.editing import compiled


def attempt(statement, *arguments, **keywords):
    """What a statement gives, and leaves in its arrays. Only our errors may end it."""
    try:
        with warnings.catch_warnings(action="error"):
            result = repr(statement(*arguments, **keywords))
    except (NagException, NagWarning) as error:
        result = str(error)
    return result, [item.tobytes() for item in arguments if isinstance(item, np.ndarray)]


def agree(job, data, **specifiers):
    """Run ``job(manager)`` with `data` on unit 7, with the compiled editor and without."""

    def outcome():
        with FileObjManager(echo_warnings=False) as manager:
            open_unit(7, io.BytesIO(data), io_manager=manager, **specifiers)
            return job(manager)

    first = outcome()
    with mock.patch.object(compiled, "editor", None):
        second = outcome()
    assert first == second, f"compiled: {first}, Python: {second}"
