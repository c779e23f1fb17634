"""What the fields of a line are, and when two agree."""

import decimal
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from nagio.testing.comparison.rules import Tolerance
from nagio.testing.comparison.text.lines import decoded

BLANKS = b" \t\f\v"

# Every repeat has a bound, so that a field is far shorter than the cursor's lookahead.
_FIELD = re.compile(
    rb"""
      (?P<touching> [+-]? \d{0,40} (?: \.\d{1,40} ){2,150} )
    | (?P<real>
        (?P<mantissa> [+-]? (?: \d{1,400}\.\d{0,400} | \.\d{1,400} | \d{1,400}(?=[ED][+-]\d) ) )
        (?: [EDQ] (?P<exponent> [+-]\d\d(?=\d{0,400}\.\d) | [+-]?\d{1,4} )
          | (?P<bare_exponent> [+-][1-9]\d\d ) (?![\d.])
        )?
      )
    | (?P<integer> [+-]?\d{1,400} )
    | (?P<not_finite> [+-]? (?: infinity | inf | nan ) (?![a-z_\x80-\xff]) )
    | (?P<stars> \* (?: [ \v]{0,40}\* ){0,100} )
    | (?P<word> [a-z_\x80-\xff]{1,400} | . )
    | (?P<end> )
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_SPACING = re.compile(b"[%s]*" % BLANKS)
# With an exponent, nothing but zero is written as zero.
_EXACT_ZERO = re.compile(rb"[+-]?[0.]+[EDQ]", re.IGNORECASE)
_EXACT = decimal.Context(prec=2000, traps=[])


class Field(NamedTuple):
    """`kind` names a group of the pattern above. Numbers have a `value`, which Decimal takes."""

    kind: str
    text: bytes
    value: bytes = b""

    @property
    def decimals(self) -> int:
        return len(self.value.partition(b"E")[0].partition(b".")[2])

    @property
    def is_number(self) -> bool:
        """Whether it stands where a program wrote a number."""
        return self.kind in ("real", "integer", "not_finite", "stars")


def after_spacing(data: bytes, at: int) -> int:
    spacing = _SPACING.match(data, at)
    return spacing.end() if spacing else at


def readings(data: bytes, at: int) -> list[Field]:
    """What the field at this place may be, with the likeliest first."""
    found = _FIELD.match(data, at)
    assert found and found.lastgroup
    kind, text = found.lastgroup, found[0]
    if kind == "touching":
        return [_first_of(text)]
    if kind != "real":
        return [Field(kind, text, text if kind == "integer" else b"")]
    mantissa, exponent = found["mantissa"], found["exponent"] or found["bare_exponent"] or b"0"
    whole = Field(kind, text, mantissa + b"E" + exponent)
    if not found["bare_exponent"]:
        return [whole]
    # Fortran writes 1E-100 as 1.0-100, but so it does 1.0 and then -100.
    alone = Field(kind, mantissa, mantissa)
    return [whole, alone] if mantissa.strip(b"+-.0") else [alone]


def readings_like(other: Field, data: bytes, at: int) -> Iterator[Field]:
    """If reals touch here, the first of them, taken to have as many decimals as `other`."""
    found = _FIELD.match(data, at)
    if other.kind == "real" and found and found["touching"]:
        before, between, _ = found[0].split(b".", 2)
        if other.decimals <= len(between):
            text = before + b"." + between[: other.decimals]
            if text.strip(b"+-."):
                yield Field("real", text, text)


def _first_of(run: bytes) -> Field:
    """The first of several reals that touch, if one F format could have written them all.

    Otherwise the run is a word, as a date or a version is.
    """
    before, between, *rest = run.split(b".")
    decimals = len(rest[-1])
    first, following = before + b"." + between[:decimals], between[decimals:]
    fills_field = len(following) >= len(before) and len(following) + decimals >= 3
    has_padding = len(following) > 1 and following.startswith(b"0")
    if decimals <= len(between) and fills_field and not has_padding:
        return Field("real", first, first)
    return Field("word", run)


def agree(actual: Field, expected: Field, tolerance: Tolerance) -> bool:
    if actual.value and expected.value:
        return actual.value == expected.value or not excess(actual, expected, tolerance)
    if actual.kind != expected.kind:
        return False
    if actual.kind == "stars":  # a field that overflowed: its width is spacing, and it may touch
        ours, theirs = actual.text.split(), expected.text.split()
        return len(ours) == len(theirs) or b"".join(ours) == b"".join(theirs)
    if actual.kind == "not_finite":
        return str(float(actual.text)) == str(float(expected.text))
    return actual.text == expected.text or _letters(actual) == _letters(expected)


def _letters(word: Field) -> str:
    return unicodedata.normalize("NFC", decoded(word.text))


def excess(actual: Field, expected: Field, tolerance: Tolerance) -> tuple[Decimal, Decimal] | None:
    """If two numbers are too far apart: by how much they differ, and how much is allowed."""
    ours, theirs = Decimal(actual.value.decode()), Decimal(expected.value.decode())
    kinds, allowed = {actual.kind, expected.kind}, Decimal(0)
    if "real" in kinds:
        relative, absolute = Decimal(repr(tolerance.relative)), Decimal(repr(tolerance.absolute))
        allowed = _EXACT.fma(relative, theirs.copy_abs(), absolute)
    if "integer" not in kinds:
        allowed = max(allowed, _rounding(actual, expected, tolerance.slack))
    gap = _EXACT.subtract(ours, theirs).copy_abs()
    return (gap, allowed) if gap > allowed else None


def _rounding(one: Field, other: Field, slack: int) -> Decimal:
    """How far two reals may be apart, if the coarser is to be a rounding of the finer."""
    (fine, _), (coarse, field) = sorted((_last_place(real), real) for real in (one, other))
    allowed = _EXACT.scaleb(slack, fine)
    if fine == coarse or _EXACT_ZERO.match(field.text):
        return allowed
    return _EXACT.add(allowed, _EXACT.scaleb(5, coarse - 1))


def _last_place(real: Field) -> int:
    return int(real.value.partition(b"E")[2] or 0) - real.decimals
