"""From the text of one constant to its value, for both kinds of READ."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from nagio.fortran.editing.faults import fault
from nagio.fortran.items import reals
from nagio.fortran.items.reals import DOUBLE, RealKind

_FLAGS = re.ASCII | re.IGNORECASE
_INTEGERS = {
    base: re.compile(rf"([+-]?)([{digits}]+)", _FLAGS)
    for base, digits in {2: "01", 8: "0-7", 10: "0-9", 16: "0-9a-f"}.items()
}
_REAL = re.compile(r"([+-]?)(\d*+)(\.\d*+)?(?:(?:[edq]|(?=[+-]))([+-]?)(\d++))?", _FLAGS)
_NOT_FINITE = re.compile(r"([+-]?(?:inf|nan))(?:(?<=f)inity|(?<=n)\([^)]*\))?", _FLAGS)
_LOGICAL = re.compile(r"\.?([tf])", _FLAGS)
_MOST_DIGITS = 128
_HUGE_EXPONENT = "9" * 12  # out of reach of any record's worth of digits
_BEYOND_ANY_KIND = 5000  # as a power of ten
_DECISIVE_DIGITS = 12_000  # a tie between two reals has no more


def integer(text: str, bounds: range, base: int = 10) -> int:
    match = _INTEGERS[base].fullmatch(text)
    if not match:
        raise fault("integer", text)
    digits = match[2].lstrip("0") or "0"
    if len(digits) > _MOST_DIGITS or (value := int(match[1] + digits, base)) not in bounds:
        raise fault("range", text, bounds[0], bounds[-1])
    return value


def real(
    text: str, decimals: int = 0, scale: int = 0, kind: RealKind = DOUBLE, way: str | None = None
) -> Any:
    """The value, correctly rounded to its kind in the `way` of ROUND=.

    Without a point, the last `decimals` digits are the fraction. Without an exponent, the value
    is divided by 10 to the power `scale`.
    """
    match = _REAL.fullmatch(text)
    if not match or not (match[2] or len(match[3] or "") > 1):
        if word := _NOT_FINITE.fullmatch(text):
            return float(word[1])
        raise fault("real", text)
    sign, whole, fraction, exponent_sign, digits = match.groups()
    exponent = -scale
    if digits:
        digits = digits.lstrip("0") or "0"
        exponent = int(exponent_sign + (digits if len(digits) < 12 else _HUGE_EXPONENT))
    exponent -= len(fraction) - 1 if fraction else decimals
    digits = whole + (fraction or ".")[1:]
    if kind is DOUBLE and way not in ("up", "down", "zero"):
        return float(f"{sign}{digits}e{exponent}")
    value = kind.rounded(_fraction(digits, exponent) * (-1 if sign == "-" else 1), way)
    if not value:
        return math.copysign(0, -(sign == "-"))
    if kind.bits <= DOUBLE.bits or isinstance(value, float):
        return float(value)
    if kind is reals.LONG_DOUBLE:
        return reals.long_double(value)
    return reals.EXACT.divide(value.numerator, value.denominator)


def _fraction(digits: str, exponent: int) -> Fraction:
    """The number, or a shorter one that every kind rounds in the same way."""
    digits = digits.lstrip("0")
    size = min(max(exponent + len(digits), -_BEYOND_ANY_KIND), _BEYOND_ANY_KIND)
    kept = digits[:_DECISIVE_DIGITS] + "1" * bool(digits[_DECISIVE_DIGITS:].strip("0"))
    return Fraction(Decimal(f"0.{kept}e{size}"))


def with_point(text: str) -> str:
    """A real number that was written with a decimal comma. A point in it is a fault."""
    return text.translate({ord(","): ".", ord("."): ","})


def logical(text: str) -> bool:
    match = _LOGICAL.match(text)
    if not match:
        raise fault("logical", text)
    return match[1] in "tT"
