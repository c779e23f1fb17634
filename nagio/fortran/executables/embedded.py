"""What Python does inside an executable."""

import ctypes
import signal
import sys

import nagio
from nagio.fortran.libraries import attach_process
from nagio.fortran.nag.serving.server import Server


def main() -> None:
    """Give the program its units and NAG's routines, run it, and exit with its status."""
    program, slot = map(int, sys.argv[1].split())
    # Python has changed these, and the program is to end on them as any other does.
    for name in ("SIGINT", "SIGPIPE", "SIGXFSZ"):
        if name != "SIGINT" or signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    nagio.default_manager.implicit_files = True
    server = Server(attach_process(), ctypes.c_void_p.from_address(slot))
    status = ctypes.CFUNCTYPE(ctypes.c_int)(program)()
    del server  # which had to live until now
    sys.exit(status)
