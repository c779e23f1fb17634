"""Finds, on whole arrays, where two texts plainly agree. It cannot change a verdict."""

from typing import Any, NamedTuple, TypeAlias

from nagio.support.imports import lasting_imports
from nagio.testing.comparison.rules import Tolerance
from nagio.testing.comparison.text.fields import BLANKS

with lasting_imports():
    import numpy as np
    from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

_BLANK, _DIGIT, _POINT, _SIGN, _EXPONENT, _LETTER, _BREAK = 1, 2, 4, 8, 16, 32, 64
_MEMBERS = {
    _BLANK: BLANKS,
    _DIGIT: b"0123456789",
    _BREAK: b"\n,",
    _POINT: b".",
    _SIGN: b"+-",
    _EXPONENT: b"EeDdQq",
    _LETTER: bytes([*range(65, 91), *range(97, 123), *range(128, 256), ord("_")]),
}
_CLASSES = bytes(
    sum(k for k, members in _MEMBERS.items() if byte in members) for byte in range(256)
)
_JOINS = _DIGIT | _POINT | _SIGN | _LETTER  # a blank between two of these parts two fields

_MOST_DIGITS = 24  # on each side of the point; the mantissa must also fit in 64 bits
_LONGEST_RUN = 100  # of reals that touch
_MARGIN = b" " * (2 * _MOST_DIGITS)
_JOINED, _REAL = 256, 512


class _Reals(NamedTuple):
    """Each is ``mantissa * 10**scale``, and is written from `start` up to `end`."""

    start: Array
    end: Array
    mantissa: Array
    scale: Array
    has_exponent: Array


class _Outline(NamedTuple):
    """A text without its blanks, and with one symbol for each plain real."""

    symbols: Array
    offsets: Array
    starts_field: Array
    reals: _Reals


def agreeing_stretches(actual: bytes, expected: bytes, tolerance: Tolerance) -> list[list[int]]:
    """What can be passed over: for each stretch, its start in each text and then its end in each.

    Both texts must start with a field, and they do so again at each of those places.
    """
    ours, theirs = _outline(actual), _outline(expected)
    count = min(len(ours.symbols), len(theirs.symbols))
    doubtful = ours.symbols[:count] != theirs.symbols[:count]
    ones, others = (np.flatnonzero(text.symbols[:count] == _REAL) for text in (ours, theirs))
    paired = ~doubtful[ones], ~doubtful[others]
    reals = _chosen(ours.reals, paired[0]), _chosen(theirs.reals, paired[1])
    doubtful[ones[paired[0]]] = ~_close(*reals, tolerance)

    # A stretch ends at the last start before a doubt, or before the last field, which may be cut.
    starts = np.flatnonzero(ours.starts_field[:count] & theirs.starts_field[:count])
    lasts = np.searchsorted(starts, np.append(np.flatnonzero(doubtful), count), "right") - 1
    firsts = np.append(0, lasts[:-1] + 1)
    is_long = lasts > firsts
    ends = starts[firsts[is_long]], starts[lasts[is_long]]
    places = [text.offsets[end] - len(_MARGIN) for end in ends for text in (ours, theirs)]
    stretches: list[list[int]] = np.column_stack(places).tolist()
    return stretches


def _chosen(reals: _Reals, wanted: Array) -> _Reals:
    index = slice(len(wanted)) if wanted.all() else np.flatnonzero(wanted)
    return _Reals(*(part[index] for part in reals))


def _outline(text: bytes) -> _Outline:
    text = _MARGIN + text + _MARGIN
    codes = np.frombuffer(text, np.uint8)
    classes = np.frombuffer(text.translate(_CLASSES), np.uint8)
    reals = _plain_reals(codes, classes)
    edges = np.zeros(len(codes), bool)
    edges[reals.start] = True
    edges[reals.end] ^= True
    outside = ~_running_parity(edges)
    kept = outside & (classes != _BLANK)
    kept[reals.start] = True
    offsets = np.flatnonzero(kept)

    # From here on, only what is kept is looked at, with the byte before each.
    is_real, before = ~outside[offsets], classes[offsets - 1]
    kept_codes, own = codes[offsets], classes[offsets]
    follows_join = before & _JOINS != 0
    is_joined = (own & _JOINS != 0) & follows_join & outside[offsets - 1]
    symbols = np.where(is_real, np.uint16(_REAL), kept_codes + is_joined * np.uint16(_JOINED))
    follows_gap = (before & (_BLANK | _BREAK) != 0) & (kept_codes != ord("*"))
    starts_field = np.where(is_real, (own == _SIGN) | ~follows_join, follows_gap)
    return _Outline(symbols, offsets, starts_field, reals)


def _running_parity(bits: Array) -> Array:
    """``np.logical_xor.accumulate``, eight bits at a time."""
    packed = np.packbits(bits)
    for shift in (1, 2, 4):
        packed ^= packed >> shift
    packed[1:] ^= np.bitwise_xor.accumulate(packed[:-1] & 1) * np.uint8(255)
    return np.unpackbits(packed, count=len(bits)).view(bool)


def _plain_reals(codes: Array, classes: Array) -> _Reals:
    """The reals that have a point, and that nothing touches in a way that is open to doubt."""
    point = np.flatnonzero(classes == _POINT)
    first, last = _past_digits(classes, point - 1, -1) + 1, _past_digits(classes, point + 1, 1)
    has_exponent = (classes[last] & _EXPONENT != 0) & (classes[last + 1] == _SIGN)
    end = _past_digits(classes, last + 2 * has_exponent, 1)
    plain, touches = _part_touching(codes, point, first, last, end)
    decimals, exponent_digits = last - point - 1, (end - last - 2) * has_exponent
    plain &= (last - first > 1) & (~has_exponent | (exponent_digits > 0)) & (exponent_digits < 4)

    signed = classes[first - 1] == _SIGN
    start = first - signed
    plain &= (classes[start - 1] & np.where(signed, _EXPONENT, _JOINS) == 0) | np.roll(touches, 1)
    meets_next = touches | ((end == np.roll(start, -1)) & np.roll(signed, -1))
    plain &= (classes[end] & (_DIGIT | _POINT | _EXPONENT | _SIGN) == 0) | meets_next

    mantissa, exponent = np.zeros((2, len(point)), np.int64)
    plain &= _append_digits(mantissa, codes, first, point - first)
    plain &= _append_digits(mantissa, codes, point + 1, decimals)
    _append_digits(exponent, codes, last + 2, exponent_digits)
    mantissa *= 1 - 2 * (codes[start] == ord("-"))
    exponent *= 1 - 2 * (codes[last + 1] == ord("-"))
    if touches.any():  # reals that touch are plain only all together
        run = np.cumsum(~np.roll(touches, 1))
        plain &= np.bincount(run, ~plain)[run] == 0
        plain &= np.bincount(run)[run] <= _LONGEST_RUN
    return _chosen(_Reals(start, end, mantissa, exponent - decimals, has_exponent), plain)


def _part_touching(
    codes: Array, point: Array, first: Array, last: Array, end: Array
) -> tuple[Array, Array]:
    """Where a real's digits run up to the next one's point, share them out as `fields` does.

    `first`, `last` and `end` are changed. Returns which reals that rule covers, and which touch
    the next.
    """
    touches = (end == np.roll(point, -1)) & np.roll(last > point + 1, -1)
    covered, k = np.ones(len(point), bool), np.flatnonzero(touches)
    if len(k):
        is_fixed = touches & (end == last)
        run_ends = np.flatnonzero(~is_fixed)
        decimals = (last - point - 1)[run_ends[np.searchsorted(run_ends, k)]]
        fixed = is_fixed[k]
        cut = np.where(fixed, point[k] + 1 + decimals, last[k] + 4)
        following = point[k + 1] - cut
        end[k] = first[k + 1] = np.minimum(cut, point[k + 1])
        last[k] = np.minimum(last[k], end[k])
        before = point[k] - first[k] + np.isin(codes[first[k] - 1], list(b"+-"))
        has_padding = (following > 1) & (codes[end[k]] == ord("0"))
        fills_field = (following >= before) & (following + decimals >= 3) & ~has_padding
        covered[k] = (following >= 0) & (fills_field | ~fixed)
    return covered, touches


def _past_digits(classes: Array, at: Array, step: int) -> Array:
    """Move each index on by `step` while it is at a digit, but not for ever."""
    count, more = np.zeros(len(at), np.int8), np.ones(len(at), bool)
    at = at - _MOST_DIGITS  # which the slice adds again, so that it can start before the index
    for moved in range(_MOST_DIGITS):
        more &= classes[_MOST_DIGITS + step * moved :].take(at) == _DIGIT
        if not more.any():
            break
        count += more
    end: Array = at + (step * count + _MOST_DIGITS)
    return end


def _append_digits(value: Array, codes: Array, at: Array, count: Array) -> Array:
    """Append to each `value` its `count` digits from `at` on. Returns which fit in 64 bits."""
    fits: Array = count < _MOST_DIGITS
    fewest = count.min(initial=_MOST_DIGITS)
    for place in range(count.max(initial=0)):
        digit = codes[place:].take(at) - np.uint8(ord("0"))
        more = np.True_ if place < fewest else count > place
        if value.max() >= 10**17:
            fits &= ~more | (value < 10**17)
        value *= np.uint8(9) * more + np.uint8(1)
        value += digit * more
    return fits


def _close(ours: _Reals, theirs: _Reals, tolerance: Tolerance) -> Array:
    """Which pairs agree beyond any doubt from rounding."""
    a, b, scale_a, scale_b = ours.mantissa, theirs.mantissa, ours.scale, theirs.scale
    slack = min(tolerance.slack, 2**50)
    close: Array = (scale_a == scale_b) & (np.abs(a - b) <= slack)
    if close.all():
        return close
    # In units of the finer one's last digit, in which whole numbers below 2**53 are exact.
    finer = np.minimum(scale_a, scale_b)
    with np.errstate(all="ignore"):
        step_a, step_b = 10.0 ** (scale_a - finer), 10.0 ** (scale_b - finer)
        x, y = a * step_a, b * step_b
        size, last_digit = np.abs(x) + np.abs(y), np.maximum(step_a, step_b)
        gap = np.abs(x - y) + np.where(np.maximum(size, last_digit) < 2.0**53, 0, size * 2.0**-50)
        allowed = tolerance.relative * np.abs(y)
        if tolerance.absolute:
            allowed += tolerance.absolute * 10.0 ** np.minimum(-finer, 300)
        is_rounded = (scale_a > scale_b) & ~(ours.has_exponent & (a == 0))
        is_rounded |= (scale_b > scale_a) & ~(theirs.has_exponent & (b == 0))
        within = (gap <= slack + is_rounded * last_digit / 2) | (gap <= allowed * (1 - 1e-12))
    close |= within & np.isfinite(gap)
    return close
