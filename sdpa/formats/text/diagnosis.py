"""Guesses why a token is not a number, so that a refusal can name its cause."""

import re

from sdpa.formats.text.tokenizer import BINARY_DATA
from sdpa.formats.text.tokens import Token

_FOREIGN_FILES = {
    rb"version https://git-lfs": "This is a Git LFS pointer, not the data: run `git lfs pull`.",
    rb"(?i)<(!doctype|html|head|body|\?xml)": (
        "This is an HTML or XML page, not the data: download the raw file."
    ),
    rb"PK\x03\x04": "This is a zip archive, which is binary data: unpack it, or open its member.",
    rb"MATLAB \d\.\d MAT-file": "This is a MATLAB file, which is binary data: export it as SDPA.",
    rb"\x1b\[[\d;]*m": "These are a terminal's colour codes: save the text without them.",
    rb"%PDF-": "This is a PDF document, which is binary data.",
    rb"\\rtf1": "This is rich text: save it as plain text.",
    rb"%%MatrixMarket": "This is a Matrix Market file: scipy.io.mmread reads it.",
}
_BINARY = rb"[\0-\x08\x0e-\x1f\x7f]"
_NUMBER = rb"[\d.]+(?:[eE][+-]?\d+)?"
_BAD_NUMBERS = {
    rb"(?i)[+-]?(nan|inf|infinity|1\.#[a-z]+\d*)": (
        "NaN and infinity are not data: look for a fault in the program that wrote the file."
    ),
    rb"\*+": (
        "Stars are Fortran's sign of overflow: the number did not fit its field. "
        "Write the file again with a wider format."
    ),
    rb"[+-]?(?:%s[+-])?%s(?:[ijJ]|im|\*I)" % (_NUMBER, _NUMBER): (
        "Complex entries belong in a .dat-c file. sdpa.read_complex reads one, and so does "
        "`nagio solve` if its name ends in .dat-c."
    ),
    rb"[+-]?[\d.]+(?:[_'][\d.]+)+": "Remove the underscore or apostrophe between the digits.",
    rb"[+-]?0[xX].*": "Hexadecimal numbers are not supported: write decimal ones.",
    rb"(np|numpy)\.\w+": "This is NumPy's repr of a number: write float(x) or int(x) instead.",
    rb"\d+[QqFf]": "The suffixes Q (second-order cone) and F (free variables) are not supported.",
    rb"[+-]?\d+/+\d+": "Fractions are not supported: write decimal numbers.",
    rb"\[.*|.*\]": "Square brackets do not separate numbers: use blanks, commas or braces.",
    rb"[+-]?[\d.]+(?:`|\*(?:10)?\^).*": (
        "This is Mathematica's notation: export the numbers with CForm."
    ),
    rb".*;.*": "Semicolons do not separate numbers: use blanks or commas.",
    rb"[+-]?[\d.]+(?:[eEdD][+-]\d+)?[+-][\d.]+.*": (
        "Two numbers seem to have run together: write the file with wider fields."
    ),
}


def foreign_file(text: bytes) -> str | None:
    """What a file is, if a line at its top that starts with `text` shows that it is not SDPA."""
    for pattern, cause in _FOREIGN_FILES.items():
        if re.match(pattern, text):
            return cause
    return BINARY_DATA if is_binary(text) else None


def is_binary(text: bytes) -> bool:
    return re.search(_BINARY, text) is not None


def bad_number(token: Token) -> str | None:
    """The likely cause of a token that is not a number, if it has a known one."""
    if cause := foreign_file(token.text):
        return cause
    for pattern, cause in _BAD_NUMBERS.items():
        if re.fullmatch(pattern, token.text):
            return cause
    return None
