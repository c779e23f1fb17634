"""Runs Python in a process of its own, for tests of what changes a whole process."""

import os
import subprocess
import sys

import sdpa


def python(*arguments, cwd, path=None):
    """Run Python with our packages, and the folder `path`, where it can import them."""
    folders = [path, os.path.dirname(sdpa.__path__[0]), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, folders)))}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True, text=True
    )
    return done.returncode, done.stdout, done.stderr
