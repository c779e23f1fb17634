"""IBM's, the VAX's and the wide reals, against exact fractions."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from nagio.fortran.errors import Unreadable
from nagio.fortran.items import foreign_reals as reals
from nagio.fortran.items.reals import real_kind_of

LEGACY = [("ibm", 4), ("ibm", 8), ("vaxd", 4), ("vaxd", 8), ("vaxg", 8)]
DTYPES = [np.dtype(code) for code in "fdg"]


def legacy_value(bits, convert, size):
    if convert != "ibm":
        words = [bits >> 16 * k & 0xFFFF for k in range(size // 2)]
        bits = sum(word << 16 * k for k, word in enumerate(reversed(words)))
    width = 8 * size - 1 - (7 if convert == "ibm" else 11 if (convert, size) == ("vaxg", 8) else 8)
    sign, rest = divmod(bits, 1 << 8 * size - 1)
    exponent, fraction = divmod(rest, 1 << width)
    if convert == "ibm":
        return (-1) ** sign * Fraction(fraction, 1 << width) * Fraction(16) ** (exponent - 64)
    if exponent == 0:
        return None if sign else Fraction(0)
    bias = 1 << 8 * size - 2 - width
    return (
        (-1) ** sign
        * Fraction(fraction + (1 << width), 2 << width)
        * Fraction(2) ** (exponent - bias)
    )


def exact(value):
    return Fraction(*value.as_integer_ratio())


@pytest.mark.parametrize(("convert", "size"), LEGACY)
@pytest.mark.parametrize("dtype", DTYPES)
def test_legacy_reals_are_read_to_the_nearest(convert, size, dtype):
    generator = random.Random(f"{convert}{size}")
    for _ in range(300):
        bits = generator.getrandbits(8 * size)
        value, pattern = legacy_value(bits, convert, size), np.array([bits], f"u{size}")
        if value is None:
            assert np.isnan(reals.from_legacy(pattern, convert, dtype)[0])
        elif abs(nearest := real_kind_of(dtype).rounded(value) if value else 0) == np.inf:
            with pytest.raises(Unreadable, match="does not fit into float32"):
                reals.from_legacy(pattern, convert, dtype)
        elif size == 4 or dtype != np.float32:
            assert exact(reals.from_legacy(pattern, convert, dtype)[0]) == nearest


@pytest.mark.parametrize(("convert", "size"), LEGACY)
def test_legacy_reals_are_written_to_the_nearest(convert, size):
    generator = np.random.default_rng(size)
    values = generator.normal(size=400) * 10.0 ** generator.integers(-30, 30, 400)
    values[:4] = 0, 1 - 2.0**-53, -16 + 2.0**-49, 2.0**-100
    precision = {"ibm": 8 * size - 11, "vaxd": 8 * size - 8, "vaxg": 53}[convert]
    for value, bits in zip(values, reals.to_legacy(values, convert, size).tolist(), strict=True):
        error = abs(legacy_value(bits, convert, size) - exact(value))
        assert error <= abs(exact(value)) / 2**precision


@pytest.mark.parametrize(("convert", "size"), LEGACY)
@pytest.mark.parametrize("value", [1.7e308, np.inf, np.nan])
def test_a_value_that_no_legacy_real_holds_is_refused(convert, size, value):
    with pytest.raises(Unreadable, match="does not fit"):
        reals.to_legacy(np.array([1.0, value]), convert, size)


def test_zeros_and_tiny_values_never_become_a_reserved_operand():
    assert reals.to_legacy(np.array([-0.0, -1e-300, 1e-40]), "vaxd", 4).tolist() == [0, 0, 0]


def quad_value(bits):
    exponent, fraction = bits >> 112 & 0x7FFF, bits % (1 << 112)
    significand = fraction + (bool(exponent) << 112)
    return (-1) ** (bits >> 127) * significand * Fraction(2) ** (max(exponent, 1) - 16383 - 112)


@pytest.mark.parametrize("dtype", DTYPES)
def test_real_16_is_rounded_once(dtype):
    generator, info = random.Random(dtype.char), np.finfo(dtype)
    patterns = []
    for _ in range(600):
        power = generator.choice([0, 5, info.maxexp - 2, info.minexp - generator.randrange(70)])
        kept = generator.randrange(113)  # ties, and their neighbours
        fraction = (generator.getrandbits(112) >> kept | 1) << kept
        fraction = (fraction + generator.choice([0, 0, 1, -1])) % (1 << 112)
        patterns.append(generator.getrandbits(1) << 127 | max(0, power + 16383) << 112 | fraction)
    halves = np.array([divmod(bits, 1 << 64)[::-1] for bits in patterns], np.uint64)
    for bits, value in zip(patterns, reals.from_wide(halves, 16, dtype), strict=True):
        assert exact(value) == real_kind_of(dtype).rounded(quad_value(bits))
    some = halves[:20]
    decimals = reals.to_decimals(some, 16)
    assert list(map(exact, decimals)) == list(map(quad_value, patterns[:20]))
    assert (reals.to_wide(np.array(decimals, object), 16) == some).all()


@pytest.mark.parametrize("kind", [10, 16])
@pytest.mark.parametrize("dtype", DTYPES[:2] if np.finfo("g").nmant > 63 else DTYPES)
def test_numpys_reals_pass_through_the_wide_kinds_unchanged(kind, dtype):
    info = np.finfo(dtype)
    values = np.array([0, -0.0, np.inf, -np.inf, np.nan, 1, -2.5, 0], dtype)
    values = np.append(values, [info.max, info.tiny, info.smallest_subnormal, 1 + info.eps])
    halves = reals.to_wide(values, kind)
    back = reals.from_wide(halves, kind, dtype)
    np.testing.assert_array_equal(back, values)
    assert np.signbit(back[:4]).tolist() == [False, True, False, True]
    assert (reals.to_wide(np.array(list(values), object), kind) == halves).all()


def test_a_wide_real_that_is_too_large_is_refused():
    halves = reals.to_wide(np.array([Decimal("1e400")]), 16)
    with pytest.raises(Unreadable, match=r"1.000000e\+400 does not fit into float64"):
        reals.from_wide(halves, 16, np.dtype(float))
    for text in ("2e4932", "1e999999999"):
        with pytest.raises(Unreadable, match="does not fit"):
            reals.to_wide(np.array([Decimal(text)]), 16)
