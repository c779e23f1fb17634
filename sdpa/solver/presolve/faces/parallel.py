"""Finds the lines of a sparse matrix that are multiples of each other."""

import numpy as np

from sdpa.arrays import Integers, Reals

ROUNDING = 4e-15  # What a change of units does to a ratio of ratios.


def parallel_lines(
    count: int, lines: Integers, places: Integers, values: Reals
) -> tuple[Integers, Reals]:
    """For each line, the last that it is a multiple of, which may be itself, and that multiple.

    The entries may come in any order, and none is zero.
    """
    leaders, ratios = np.arange(count), np.ones(count)
    if not len(lines):
        return leaders, ratios
    order = np.lexsort((places, lines))
    lines, places, values = lines[order], places[order], values[order]
    lengths = np.bincount(lines, minlength=count)
    firsts = np.cumsum(lengths) - lengths
    shapes = values / values[firsts[lines]]

    # Multiples have nearly the same key, so sorting brings them together.
    terms = (2 + np.sin(places + 1.0)) * (np.log(np.abs(shapes)) + np.pi * np.sign(shapes) + 1)
    keys = np.bincount(lines, terms, count)
    used = np.flatnonzero(lengths)
    used = used[np.argsort(keys[used])]
    is_new = np.append(True, ~(np.diff(keys[used]) < 1e-11 * lengths[used[1:]]))
    if is_new.all():
        return leaders, ratios
    leaders[used] = np.maximum.reduceat(used, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]
    leaders = np.where(lengths[leaders] == lengths, leaders, np.arange(count))

    twins = np.arange(len(lines)) + (firsts[leaders] - firsts)[lines]
    agrees = (places == places[twins]) & (np.abs(shapes / shapes[twins] - 1) <= ROUNDING)
    leaders[lines[~agrees]] = lines[~agrees]
    ratios[used] = values[firsts[used]] / values[firsts[leaders[used]]]
    return leaders, ratios


def opposites(leaders: Integers, ratios: Reals) -> Integers:
    """For each line, a negative multiple of its leader, or -1 if there is none."""
    found = np.full(len(leaders), -1)
    negative = np.flatnonzero(ratios < 0)
    found[leaders[negative]] = negative
    return found[leaders]
