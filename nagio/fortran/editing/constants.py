"""From the text of one constant to its value, for both kinds of READ."""

import math
import re
from decimal import Decimal

import numpy as np

from nagio.fortran.errors import Unreadable, quoted

_FLAGS = re.ASCII | re.IGNORECASE
_INTEGERS = {
    base: re.compile(rf"([+-]?)([{digits}]+)", _FLAGS)
    for base, digits in {2: "01", 8: "0-7", 10: "0-9", 16: "0-9a-f"}.items()
}
_REAL = re.compile(r"([+-]?)(\d*+)(\.\d*+)?(?:(?:[edq]|(?=[+-]))([+-]?)(\d++))?", _FLAGS)
_NOT_FINITE = re.compile(r"([+-]?(?:inf|nan))(?:(?<=f)inity|(?<=n)\([^)]*\))?", _FLAGS)
_LOGICAL = re.compile(r"\.?([tf])", _FLAGS)
_MOST_DIGITS = 64
_HUGE_EXPONENT = "9" * 12  # out of reach of any record's worth of digits


def integer(text: str, bounds: range, base: int = 10) -> int:
    match = _INTEGERS[base].fullmatch(text)
    if not match:
        raise Unreadable(f"{quoted(text)} is not a valid integer")
    digits = match[2].lstrip("0") or "0"
    if len(digits) > _MOST_DIGITS or (value := int(match[1] + digits, base)) not in bounds:
        raise Unreadable(f"{quoted(text)} is outside the range {bounds[0]} to {bounds[-1]}")
    return value


def real(
    text: str, decimals: int = 0, scale: int = 0, single: bool = False, rounding: str = "RP"
) -> float:
    """The nearest double, or with `single`, one that rounds to the nearest single.

    Without a point, the last `decimals` digits are the fraction. Without an exponent, the value
    is divided by 10 to the power `scale`.
    """
    match = _REAL.fullmatch(text)
    if not match or not (match[2] or len(match[3] or "") > 1):
        if word := _NOT_FINITE.fullmatch(text):
            return float(word[1])
        raise Unreadable(f"{quoted(text)} is not a valid real number")
    sign, whole, fraction, exponent_sign, digits = match.groups()
    exponent = -scale
    if digits:
        digits = digits.lstrip("0") or "0"
        exponent = int(exponent_sign + (digits if len(digits) < 12 else _HUGE_EXPONENT))
    if not fraction:
        exponent -= decimals
    exact = f"{sign}{whole}{fraction or ''}e{exponent}"
    value = float(exact)
    if rounding in ("RU", "RD", "RZ"):
        return _directed(value, exact, single, rounding)
    if single and _is_between_singles(value) and Decimal(exact) != Decimal(value):
        return math.nextafter(value, math.inf if Decimal(exact) > Decimal(value) else -math.inf)
    return value


def with_point(text: str) -> str:
    """A real number that was written with a decimal comma. A point in it is a fault."""
    return text.translate({ord(","): ".", ord("."): ","})


def _is_between_singles(value: float) -> bool:
    """Whether rounding it again would be a tie."""
    if not math.isfinite(value):
        return False
    mantissa, exponent = math.frexp(value)
    return math.ldexp(mantissa, min(25, exponent + 150)) % 2 == 1


def _directed(value: float, exact: str, single: bool, rounding: str) -> float:
    kind = np.float32 if single else np.float64
    nearest = kind(value)
    if not 0 < abs(value) < math.inf:
        return value
    upward = rounding == "RU" or (rounding == "RZ" and value < 0)
    is_short = Decimal(float(nearest)).compare(Decimal(exact)) == (-1 if upward else 1)
    return float(
        np.nextafter(nearest, kind(math.inf if upward else -math.inf)) if is_short else nearest
    )


def logical(text: str) -> bool:
    match = _LOGICAL.match(text)
    if not match:
        raise Unreadable(f"{quoted(text)} is not a valid logical value, which starts with T or F")
    return match[1] in "tT"
