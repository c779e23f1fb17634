"""A solve that pauses after each iteration."""

from sdpa.solver.interior.iteration import Run

__all__ = ["Run"]
