"""nagio run: a NAG Python script, with its imports resolved to us."""

import argparse

from sdpa.compat import run_script


def run(options: argparse.Namespace) -> int:
    return run_script(options.script, options.args)
