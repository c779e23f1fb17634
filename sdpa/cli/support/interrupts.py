"""Lets Ctrl-C end a compiled program that is only computing.

Python acts on the signal at the program's next I/O statement, which may be hours away.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nagio.support import system
from nagio.units import table
from sdpa.cli.support import console

GRACE = 1.0
"""Seconds that the program has to end by itself, and then that its units have to be closed."""


@contextmanager
def ending_on_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    ours, theirs = os.pipe()
    system.set_blocking(theirs, False)
    has_ended = threading.Event()
    watcher = threading.Thread(target=_watch, args=(ours, has_ended), daemon=True)
    watcher.start()
    before = signal.set_wakeup_fd(theirs)
    try:
        yield
    finally:
        has_ended.set()
        signal.set_wakeup_fd(before)
        os.close(theirs)


def _watch(signals: int, has_ended: threading.Event) -> None:
    while numbers := os.read(signals, 64):
        if signal.SIGINT in numbers and not has_ended.wait(GRACE):
            closer = threading.Thread(target=_close_units, daemon=True)
            closer.start()
            closer.join(GRACE)
            os._exit(console.INTERRUPTED)
    os.close(signals)


def _close_units() -> None:
    with suppress(Exception):
        table.close_all_at_exit()
    with suppress(Exception):
        sys.stdout.flush()
