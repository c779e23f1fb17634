"""Reals that NumPy has no type for: IBM's, the VAX's, real(10) and real(16).

Each function takes a whole array, and rounds to the nearest value, with ties to even. Bit patterns
are unsigned integers. A real of 16 bytes is a row of two, with the less significant half first.
"""

from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nagio.fortran.errors import Unreadable
from nagio.fortran.items.reals import EXTENDED, QUADRUPLE, RealKind

Array = NDArray[Any]

_ONE, _TOP = np.uint64(1), np.uint64(1 << 63)
_WIDE_BIAS, _WIDE_SPECIAL = 16383, 0x7FFF
_WIDE_KINDS = {10: EXTENDED, 16: QUADRUPLE}
_DECIMAL_RANGE = 5000  # no wide real has a decimal exponent as large


class _Legacy(NamedTuple):
    """The value is sign * 0.fraction * 2 ** (step * (exponent - bias))."""

    name: str
    exponent_bits: int
    step: int

    @property
    def bias(self) -> int:
        return 1 << self.exponent_bits - 1

    @property
    def is_vax(self) -> bool:
        """A VAX leaves out the fraction's first bit, and puts its 16-bit words in reverse."""
        return self.step == 1


_IBM, _VAX_F = _Legacy("an IBM real", 7, 4), _Legacy("a VAX F real", 8, 1)
_LEGACY = {
    "ibm": {4: _IBM, 8: _IBM},
    "vaxd": {4: _VAX_F, 8: _Legacy("a VAX D real", 8, 1)},
    "vaxg": {4: _VAX_F, 8: _Legacy("a VAX G real", 11, 1)},
}


def from_legacy(bits: Array, convert: str, dtype: np.dtype[Any]) -> Array:
    """The values of IBM or VAX reals. A VAX's reserved operand becomes NaN."""
    size = bits.dtype.itemsize
    form = _LEGACY[convert][size]
    width = 8 * size - 1 - form.exponent_bits
    bits = (_words_reversed(bits) if form.is_vax else bits).astype(np.uint64)
    is_negative = bits >> np.uint64(8 * size - 1) != 0
    exponent = (bits >> np.uint64(width)).astype(np.int32) & 2 * form.bias - 1
    fraction = bits & np.uint64((1 << width) - 1) | np.uint64(form.is_vax << width)
    scale = form.step * (exponent - form.bias) - width - form.is_vax
    values = np.ldexp(fraction.astype(np.promote_types(dtype, np.float64)), scale)
    values = np.where(is_negative, -values, values)
    if form.is_vax:
        values = np.where(exponent == 0, np.where(is_negative, np.nan, 0), values)
    return narrowed(values, dtype)


def to_legacy(values: Array, convert: str, size: int) -> Array:
    """The bit patterns of IBM or VAX reals, which have neither infinities nor NaN."""
    form = _LEGACY[convert][size]
    width = 8 * size - 1 - form.exponent_bits
    precision = width + form.is_vax
    _require(np.isfinite(values), values, form.name)
    mantissa, power = np.frexp(np.abs(values).astype(np.promote_types(values.dtype, np.float64)))
    exponent = np.maximum(-(-power // form.step), -form.bias)
    fraction = np.rint(np.ldexp(mantissa, precision + power - form.step * exponent))
    carries = fraction == 2.0**precision
    fraction = np.where(carries, 2.0 ** (precision - form.step), fraction).astype(np.uint64)
    exponent = exponent + carries + form.bias
    _require(exponent < 2 * form.bias, values, form.name)
    is_zero = (fraction == 0) | (form.is_vax & (exponent == 0))
    bits = fraction & np.uint64((1 << width) - 1) | exponent.astype(np.uint64) << np.uint64(width)
    is_negative = np.signbit(values) & ~(is_zero & form.is_vax)
    bits = bits * ~is_zero | is_negative.astype(np.uint64) << np.uint64(8 * size - 1)
    bits = bits.astype(f"u{size}")
    return _words_reversed(bits) if form.is_vax else bits


def from_wide(halves: Array, kind: int, dtype: np.dtype[Any]) -> Array:
    """The values of real(10) or real(16), rounded once."""
    if np.finfo(dtype).nmant == 112 and kind == 16:
        return np.ascontiguousarray(halves[:, :: 1 if np.little_endian else -1]).view(dtype)[:, 0]
    is_negative, exponent, high, low = _unpacked(halves, kind)
    info = np.finfo(dtype)
    # The value is high.low * 2 ** scale, of which the last `dropped` bits of `high` must go.
    scale = np.maximum(exponent, 1) - _WIDE_BIAS - 63
    dropped = np.maximum(max(0, 63 - info.nmant), info.minexp - info.nmant - scale)
    shift = np.minimum(dropped, 64).astype(np.uint64)
    kept = high >> shift  # NumPy gives 0 for a shift by 64
    tail = np.where(shift == 0, low, high << np.uint64(64) - shift | (low != 0))
    rounds_up = (dropped <= 64) & ((tail > _TOP) | ((tail == _TOP) & (kept & _ONE != 0)))
    wide = np.promote_types(dtype, np.float64)
    with np.errstate(over="ignore", under="ignore"):
        values = np.ldexp(kept.astype(wide) + rounds_up, scale + dropped).astype(dtype)
    is_special = exponent == _WIDE_SPECIAL
    if (overflows := np.isinf(values) & ~is_special).any():
        raise _unfit(f"{to_decimals(halves[overflows][:1], kind)[0]:.6e}", dtype.name)
    values[is_special] = np.where((high << _ONE | low)[is_special], np.nan, np.inf)
    values[is_negative] *= -1
    return np.asarray(values)


def to_wide(values: Array, kind: int) -> Array:
    """The bit patterns of real(10) or real(16), from NumPy's reals or from Python's numbers."""
    if values.dtype.kind != "f" or np.finfo(values.dtype).nmant > 63:
        patterns = (_wide_pattern(value, kind) for value in values.tolist())
        return np.array([divmod(bits, 1 << 64)[::-1] for bits in patterns], "u8").reshape(-1, 2)
    is_finite = np.isfinite(values)
    sizes = np.where(is_finite, np.abs(values), np.where(np.isnan(values), 0.75, 0.5))
    mantissa, power = np.frexp(sizes.astype(np.promote_types(values.dtype, np.float64)))
    exponent = np.where(is_finite, np.where(sizes, power + _WIDE_BIAS - 1, 0), _WIDE_SPECIAL)
    high = np.ldexp(mantissa, 64 + np.minimum(exponent - 1, 0)).astype(np.uint64)
    head = (np.maximum(exponent, 0) | np.signbit(values).astype(np.int32) << 15).astype(np.uint64)
    if kind == 10:
        return np.stack([high, head], axis=1)
    fraction = high << _ONE
    upper = head << np.uint64(48) | fraction >> np.uint64(16)
    return np.stack([fraction << np.uint64(48), upper], axis=1)


def to_decimals(halves: Array, kind: int) -> list[Decimal]:
    """The exact values of real(10) or real(16)."""
    values = []
    for is_negative, exponent, high, low in zip(
        *(part.tolist() for part in _unpacked(halves, kind)), strict=True
    ):
        significand = high << 64 | low
        if exponent == _WIDE_SPECIAL:
            value = Decimal("NaN" if significand % (1 << 127) else "Infinity")
        else:
            exact = significand * Fraction(2) ** (max(exponent, 1) - _WIDE_BIAS - 127)
            places = exact.denominator.bit_length() - 1
            value = Decimal((0, Decimal(exact.numerator * 5**places).as_tuple().digits, -places))
        values.append(value.copy_negate() if is_negative else value)
    return values


def narrowed(values: Array, dtype: np.dtype[Any]) -> Array:
    """`values` as another of NumPy's reals, in which none may overflow."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        result = values.astype(dtype, copy=False)
    if dtype.itemsize < values.dtype.itemsize and np.isinf(result).any():
        _require(np.isinf(result) == np.isinf(values), values, dtype.name)
    return result


def _unpacked(halves: Array, kind: int) -> tuple[Array, Array, Array, Array]:
    """The signs, the biased exponents, and the two halves of significands of 128 bits."""
    low, high = halves[:, 0], halves[:, 1]
    head = (high >> np.uint64(48) if kind == 16 else high & np.uint64(0xFFFF)).astype(np.int32)
    exponent = head & _WIDE_SPECIAL
    if kind == 10:
        return head != exponent, exponent, low, np.zeros_like(low)
    fraction = (high << np.uint64(15) | low >> np.uint64(49)) & ~_TOP
    return head != exponent, exponent, fraction | _TOP * (exponent != 0), low << np.uint64(15)


def _wide_pattern(value: Any, kind: int) -> int:
    is_negative, exponent, significand = _rounded(value, _WIDE_KINDS[kind])
    head = is_negative << 15 | exponent
    return head << 64 | significand if kind == 10 else head << 112 | significand % (1 << 112)


def _rounded(value: Any, kind: RealKind) -> tuple[bool, int, int]:
    """The sign, the biased exponent and the significand of a number of any type."""
    if isinstance(value, np.integer):
        value = int(value)
    if isinstance(value, float) or (isinstance(value, np.floating) and not 0 < abs(value) < np.inf):
        value = Decimal(float(value))
    is_negative = value.is_signed() if isinstance(value, Decimal) else bool(value < 0)
    if isinstance(value, Decimal):
        if not value.is_finite():
            return is_negative, _WIDE_SPECIAL, (3 if value.is_nan() else 2) << kind.bits - 2
        if value and value.adjusted() > _DECIMAL_RANGE:
            raise _unfit(f"{value:.6e}", "any real")
        value = value if value.adjusted() > -_DECIMAL_RANGE else 0
    size = abs(Fraction(*value.as_integer_ratio()))
    if not isinstance(nearest := kind.rounded(size), Fraction):
        raise _unfit(f"{Decimal(int(size)):.6e}", "any real")
    power = nearest.numerator.bit_length() - nearest.denominator.bit_length()
    exponent = max(power + _WIDE_BIAS, 0) if nearest else 0
    last_bit = Fraction(2) ** (max(exponent, 1) - _WIDE_BIAS + 1 - kind.bits)
    return is_negative, exponent, int(nearest / last_bit)


def _words_reversed(bits: Array) -> Array:
    words = np.ascontiguousarray(bits, f"u{bits.dtype.itemsize}").view(np.uint16)
    turned = words.reshape(-1, bits.dtype.itemsize // 2)[:, ::-1]
    return np.ascontiguousarray(turned).view(f"u{bits.dtype.itemsize}")[:, 0]


def _require(fits: Array, values: Array, holder: str) -> None:
    if not fits.all():
        raise _unfit(np.format_float_scientific(values[~fits][0], 6, unique=False), holder)


def _unfit(value: str, holder: str) -> Unreadable:
    return Unreadable(f"The value {value} does not fit into {holder}")
