"""The kinds of real, and exact numbers rounded to them."""

import decimal
import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

EXACT = decimal.Context(prec=20_000, Emax=10**9, Emin=-(10**9))
"""It holds every digit of every real."""


class RealKind(NamedTuple):
    """A binary floating-point format, and how gfortran lists its values."""

    kind: int
    bits: int
    """Those of its significand."""
    greatest_exponent: int
    """Every finite value is less than 2 to this power."""
    width: int
    digits: int
    exponent_digits: int

    def rounded(self, exact: Fraction, way: str | None = None) -> Fraction | float:
        """The value of this kind that a ROUND= word picks, or an infinity."""
        size, sign = abs(exact), -1 if exact < 0 else 1
        power = size.numerator.bit_length() - size.denominator.bit_length()
        power += size >= Fraction(2) ** power
        step = Fraction(2) ** (max(power, 3 - self.greatest_exponent) - self.bits)
        if way not in ("up", "down", "zero"):
            size = round(size / step) * step
        elif way == ("up" if sign > 0 else "down"):
            size = math.ceil(size / step) * step
        else:
            greatest = (2**self.bits - 1) << (self.greatest_exponent - self.bits)
            size = min(math.floor(size / step) * step, Fraction(greatest))
        return sign * (size if size < 2**self.greatest_exponent else math.inf)


class WideReal(decimal.Decimal):
    """A real(10) or real(16) on its way out, whether or not NumPy has the kind."""

    pattern: bytes
    kind: RealKind

    @classmethod
    def of(cls, value: decimal.Decimal, pattern: bytes, kind: RealKind) -> "WideReal":
        real = cls(value)
        real.pattern, real.kind = pattern, kind
        return real


HALF = RealKind(2, 11, 16, 16, 9, 2)  # gfortran has none, so it is listed as a single is
SINGLE = RealKind(4, 24, 128, 16, 9, 2)
DOUBLE = RealKind(8, 53, 1024, 25, 17, 3)
EXTENDED = RealKind(10, 64, 16384, 30, 21, 4)
QUADRUPLE = RealKind(16, 113, 16384, 45, 36, 4)

LONG_DOUBLE = {64: EXTENDED, 113: QUADRUPLE}.get(np.finfo(np.longdouble).nmant + 1, DOUBLE)
"""What NumPy's ``longdouble`` is on this machine."""

_BY_CODE = {"e": HALF, "f": SINGLE, "d": DOUBLE, "g": LONG_DOUBLE}


def real_kind_of(dtype: np.dtype[Any]) -> RealKind:
    """That of a real type, or of the parts of a complex one."""
    return _BY_CODE[dtype.char.lower()]


def real_kind_of_value(value: Any) -> RealKind:
    if isinstance(value, tuple | WideReal):
        return (value[0] if isinstance(value, tuple) else value).kind
    return real_kind_of(value.dtype) if isinstance(value, np.inexact) else DOUBLE


def exactly(value: Any) -> float | decimal.Decimal:
    """The number as a float if one can hold it, and otherwise as a Decimal."""
    if isinstance(value, WideReal) and value.is_finite() and value:
        return decimal.Decimal(value)
    if not isinstance(value, np.longdouble) or not (np.isfinite(value) and value):
        return float(value)
    numerator, denominator = value.as_integer_ratio()
    return EXACT.divide(numerator, denominator)


def long_double(value: Fraction | float) -> Any:
    """A value that `LONG_DOUBLE` holds, as NumPy's type."""
    if isinstance(value, float) or not value:
        return np.longdouble(float(value))
    zeros = (value.numerator & -value.numerator).bit_length() - 1
    high, low = divmod(value.numerator >> zeros, 1 << 57)
    whole = np.ldexp(np.longdouble(high), 57) + np.longdouble(low)
    with np.errstate(under="ignore"):
        return np.ldexp(whole, zeros + 1 - value.denominator.bit_length())
