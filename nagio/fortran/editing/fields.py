"""The text of one value under one edit descriptor, character for character as in gfortran."""

import decimal
import math
import sys
from typing import Any

import numpy as np

from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.format_parser import Descriptor
from nagio.fortran.items.kinds import WideInteger
from nagio.fortran.items.reals import EXACT, EXTENDED, WideReal, exactly, real_kind_of_value
from nagio.units.connections.specifiers import Modes

Size = float | decimal.Decimal

_NEAREST = decimal.ROUND_HALF_EVEN
# The bound of G is the double that is nearest to 0.1, which a longer 0.1 is under.
_TENTH = "100000000000000005"
_BASE_CODES = {"B": "b", "O": "o", "Z": "X"}


def integer_bytes(value: Any) -> int:
    """The size of an integer's kind. A Python int is of the least kind, from 4, that holds it."""
    if isinstance(value, np.integer):
        return value.itemsize
    if isinstance(value, WideInteger):
        return 16
    return 4 if -(2**31) <= value < 2**31 else 8 if -(2**63) <= value < 2**63 else 16


def character(value: str, descriptor: Descriptor) -> str:
    return value[: descriptor.width].rjust(descriptor.width) if descriptor.width else value


def logical(value: bool, descriptor: Descriptor) -> str:
    return ("T" if value else "F").rjust(descriptor.width or 1)


def integer(value: Any, descriptor: Descriptor, modes: Modes) -> str:
    number = int(value)
    least = 1 if descriptor.digits is None or descriptor.name == "G" else descriptor.digits
    if number == 0 and least == 0:
        return " " * (descriptor.width or 1)
    if descriptor.name in _BASE_CODES:
        bits = number % 256 ** integer_bytes(value) if number < 0 else number
        text = format(bits, _BASE_CODES[descriptor.name]).zfill(least)
    else:
        text = _sign(number < 0, modes.plus_sign) + str(abs(number)).zfill(least)
    return _fitted(text, descriptor.width)


def real(value: Any, descriptor: Descriptor, scale: int, modes: Modes) -> str:
    width, name = descriptor.width or 0, descriptor.name
    is_g0 = name == "G" and not (width or descriptor.digits)
    digits = real_kind_of_value(value).digits if is_g0 else descriptor.digits or 0
    number = exactly(value)
    if isinstance(number, float) and not math.isfinite(number):
        return _not_finite(number, width, modes.plus_sign)
    sign, size, way = _parts(number, modes)
    if name == "F":
        text = _fixed(size, digits, scale, way)
        if not width and digits and text.startswith("0."):
            text = text[1:]
        return _fitted_real(sign, text, width)
    if name == "G" and (decimals := _general_decimals(size, digits, way)) is not None:
        gap = 0 if not width else (descriptor.exponent_digits or 2) + 2
        text = _fitted_real(sign, _fixed(size, decimals, 0, way), max(width - gap, width and 1))
        return "*" * width if "*" in text else text + " " * gap
    mantissa, exponent = _scientific(size, name, digits - (is_g0 and scale > 0), scale, way)
    suffix = _exponent(exponent, descriptor)
    if suffix is None:
        return "*" * (width or 1)
    if name in ("ES", "EN"):
        return _fitted(sign + mantissa + suffix, width)
    return _fitted_real(sign, mantissa + suffix, width)


def needs_exponent(value: Any, digits: int, modes: Modes) -> bool:
    """Whether G editing with so many digits gives the value an exponent."""
    number = exactly(value)
    if isinstance(number, float) and not math.isfinite(number):
        return False
    _, size, way = _parts(number, modes)
    return _general_decimals(size, digits, way) is None


def as_bytes(value: Any) -> bytes:
    """A number as it lies in memory, for the descriptors that show that."""
    if isinstance(value, WideReal):
        return value.pattern
    if isinstance(value, np.generic):
        is_padded = real_kind_of_value(value) is EXTENDED
        return value.tobytes()[: EXTENDED.kind if is_padded else None]
    if isinstance(value, float):
        return np.float64(value).tobytes()
    size = integer_bytes(value)
    return int(value % 256**size).to_bytes(size, sys.byteorder)


def _parts(number: Size, modes: Modes) -> tuple[str, Size, str]:
    """A number's sign and size, and how to round that size."""
    is_negative = math.copysign(1, number) < 0
    if modes.round in ("up", "down"):
        way = decimal.ROUND_UP if (modes.round == "down") == is_negative else decimal.ROUND_DOWN
    else:
        ways = {"zero": decimal.ROUND_DOWN, "compatible": decimal.ROUND_HALF_UP}
        way = ways.get(modes.round or "", _NEAREST)
    size = abs(number) if isinstance(number, float) else number.copy_abs()
    return _sign(is_negative, modes.plus_sign), size, way


def _general_decimals(size: Size, digits: int, way: str) -> int | None:
    """The decimals with which G shows `size` as F does, or None if it takes an exponent."""
    if digits == 0:
        return None
    shown, exponent = _significant(size, digits, way)
    if exponent == -1 and digits > len(_TENTH) and shown < _TENTH:
        return None
    return digits - 1 - exponent if -1 <= exponent < digits else None


def _fixed(size: Size, decimals: int, scale: int, way: str) -> str:
    if scale == 0 and way == _NEAREST and isinstance(size, float):
        return f"{size:#.{decimals}f}"
    scaled = decimal.Decimal(size).scaleb(decimals + scale, EXACT)
    digits = f"{scaled.to_integral_value(way, EXACT):f}".zfill(decimals + 1)
    point = len(digits) - decimals
    return f"{digits[:point]}.{digits[point:]}"


def _significant(size: Size, count: int, way: str = _NEAREST) -> tuple[str, int]:
    """`count` digits, and the power of ten of the first."""
    is_usual = (way == _NEAREST and isinstance(size, float)) or not size
    number = size if is_usual else decimal.Context(count, way).create_decimal(size)
    mantissa, _, exponent = f"{number:.{count - 1}e}".partition("e")
    return mantissa.replace(".", ""), int(exponent)


def _scientific(size: Size, name: str, decimals: int, scale: int, way: str) -> tuple[str, int]:
    """The mantissa and the exponent. `before` is the number of digits before the point."""
    if name == "EN":
        before = _significant(size, 1, decimal.ROUND_DOWN)[1] % 3 + 1
        count = decimals + before
    elif name == "ES":
        before, count = 1, decimals + 1
    elif -decimals < scale < decimals + 2:
        before, count = scale, decimals + min(scale, 1)
    else:
        raise fault("scale factor", "", name, decimals, scale)
    digits, exponent = _significant(size, count, way)
    if name == "EN":  # rounding may have carried into the next power of ten
        before = exponent % 3 + 1
        digits = digits.ljust(decimals + before, "0")[: decimals + before]
    if before > 0:
        mantissa = f"{digits[:before]}.{digits[before:]}"
    else:
        mantissa = "0." + "0" * -before + digits
    return mantissa, exponent + 1 - before if size else 0


def _exponent(exponent: int, descriptor: Descriptor) -> str | None:
    """The exponent part, or None if it does not fit."""
    letter, digits = "D" if descriptor.name == "D" else "E", descriptor.exponent_digits
    if digits == 0 or (digits is None and not descriptor.width):
        return f"{letter}{exponent:+d}" if exponent or descriptor.width else ""
    if digits is None:
        text = f"{letter}{exponent:+03d}" if abs(exponent) < 100 else f"{exponent:+04d}"
        return text if abs(exponent) < 1000 else None
    return f"{letter}{exponent:+0{digits + 1}d}" if abs(exponent) < 10**digits else None


def _not_finite(number: float, width: int, plus_sign: bool) -> str:
    if math.isnan(number):
        return _fitted("NaN", width)
    sign = _sign(number < 0, plus_sign and width != 3)
    return _fitted(sign + ("Infinity" if len(sign) + 8 <= width else "Inf"), width)


def _sign(negative: bool, plus_sign: bool) -> str:
    return "-" if negative else "+" if plus_sign else ""


def _fitted_real(sign: str, text: str, width: int) -> str:
    """The zero before the point is the first thing to go when room is short."""
    if 0 < width < len(sign + text) and text.startswith("0.") and text != "0.":
        text = text[1:]
    return _fitted(sign + text, width)


def _fitted(text: str, width: int | None) -> str:
    if not width:
        return text
    return text.rjust(width) if len(text) <= width else "*" * width
