"""Checks lower and upper bounds, and makes the large ones infinite."""

import numpy as np

from sdpa.arrays import Reals
from sdpa.opt.model.definition import Bounds
from sdpa.opt.support.array_checks import first, violation


def checked_bounds(lower: Reals, upper: Reals, infinite: float) -> Bounds:
    """The bounds, with true infinities from the size `infinite` on, or errno 10."""
    rules = {
        "bl <= bu": lower <= upper,
        f"bl < {infinite:g}, the Infinite Bound Size": lower < infinite,
        f"bu > {-infinite:g}, minus the Infinite Bound Size": upper > -infinite,
    }
    for constraint, holds in rules.items():
        if (k := first(~holds)) is not None:
            raise violation(10, f"bl[{k}] = {lower[k]} and bu[{k}] = {upper[k]}", constraint)
    return Bounds(
        np.where(lower > -infinite, lower, -np.inf), np.where(upper < infinite, upper, np.inf)
    )
