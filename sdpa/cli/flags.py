"""nagio flags: what gfortran needs to make an executable that runs on nagio."""

import argparse
import shlex

from nagio.fortran.executables import kit
from sdpa.cli.support import console


def run(options: argparse.Namespace) -> int:
    flags = kit.flags()
    both = options.compile == options.link
    halves = flags.compile * (both or options.compile) + flags.link * (both or options.link)
    print(shlex.join(halves))
    return console.GOOD
