"""Checks lower and upper bounds, and makes the large ones infinite."""

import math

import numpy as np

from nagio.errors import NagValueError
from sdpa.arrays import Reals
from sdpa.opt.model.parts import Bounds
from sdpa.opt.support.array_checks import first, violation


def checked_bounds(lower: Reals, upper: Reals, infinite: float) -> Bounds:
    """The bounds, with true infinities from the size `infinite` on, or errno 10."""
    if (k := first(~((lower <= upper) & (lower < infinite) & (upper > -infinite)))) is not None:
        found = f"bl[{k}] = {lower[k]} and bu[{k}] = {upper[k]}"
        raise _refusal(found, lower[k], upper[k], infinite)
    return Bounds(
        np.where(lower > -infinite, lower, -np.inf), np.where(upper < infinite, upper, np.inf)
    )


def checked_pair(lower: float, upper: float, infinite: float) -> tuple[float, float]:
    """The same for one pair, without the cost of arrays."""
    if not (lower <= upper and lower < infinite and upper > -infinite):
        raise _refusal(f"bli = {lower} and bui = {upper}", lower, upper, infinite, suffix="i")
    return lower if lower > -infinite else -math.inf, upper if upper < infinite else math.inf


def _refusal(
    found: str, lower: float, upper: float, infinite: float, suffix: str = ""
) -> NagValueError:
    if not lower <= upper:
        return violation(10, found, f"bl{suffix} <= bu{suffix}")
    if lower >= infinite:
        return violation(10, found, f"bl{suffix} < {infinite:g}, the Infinite Bound Size")
    return violation(10, found, f"bu{suffix} > {-infinite:g}, minus the Infinite Bound Size")
