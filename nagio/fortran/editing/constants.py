"""From the text of one constant to its value, for both kinds of READ."""

import re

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


def real(text: str, decimals: int = 0, scale: int = 0) -> float:
    """The nearest double.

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
    return float(f"{sign}{whole}{fraction or ''}e{exponent}")


def logical(text: str) -> bool:
    match = _LOGICAL.match(text)
    if not match:
        raise Unreadable(f"{quoted(text)} is not a valid logical value, which starts with T or F")
    return match[1] in "tT"
