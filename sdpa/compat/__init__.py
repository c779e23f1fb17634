"""Lets scripts that were written for NAG's Python interface run unchanged."""

from sdpa.compat.finder import install
from sdpa.compat.scripts import run_script as run_script

__all__ = ["install"]
