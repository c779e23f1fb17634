"""The rules for the arguments of level 2 and level 3 BLAS.

A BLAS routine has no INFO, so its external must check them first to be able to call ``xerbla``.
"""

from collections.abc import Sequence

_LETTERS = {"uplo": "UL", "diag": "UN", "side": "LR", "trans": "NTC"}
_SIZES = ("m", "n", "k", "kl", "ku")


def checks(name: str, dummies: Sequence[str]) -> list[str]:
    """Fortran that calls ``xerbla`` and returns at the first argument that breaks its rule."""
    if not {"uplo", "lda"} & set(dummies):
        return []
    faults = ((place, _fault(name, dummy, dummies)) for place, dummy in enumerate(dummies, 1))
    return [
        f"if ({fault}) then; call xerbla('{name.upper():6}', {place}); return; end if"
        for place, fault in faults
        if fault
    ]


def _fault(name: str, dummy: str, dummies: Sequence[str]) -> str | None:
    if letters := _LETTERS.get(dummy[:5]):
        if dummy == "trans" and name.endswith("k") and name[0] in "cz":
            letters = "NC" if name[1] == "h" else "NT"
        return f"index('{letters}{letters.lower()}', {dummy}) == 0"
    if dummy in _SIZES:
        return f"{dummy} < 0"
    if dummy.startswith("inc"):
        return f"{dummy} == 0"
    if dummy.startswith("ld"):
        return f"{dummy} < max(1, {_rows(name[1:], dummy[2], dummies)})"
    return None


def _rows(family: str, matrix: str, dummies: Sequence[str]) -> str:
    """How many rows the array A, B or C must have."""
    if family[1] == "b":
        return "kl + ku + 1" if family == "gbmv" else "k + 1"
    if family == "gemm" and matrix != "c":
        return _if("transa", "N", "m", "k") if matrix == "a" else _if("transb", "N", "k", "n")
    if family.endswith("k") and matrix != "c":
        return _if("trans", "N", "n", "k")
    if "side" in dummies and matrix == "a":
        return _if("side", "L", "m", "n")
    return "m" if "m" in dummies else "n"


def _if(option: str, letter: str, then: str, otherwise: str) -> str:
    return f"merge({then}, {otherwise}, index('{letter}{letter.lower()}', {option}) > 0)"
