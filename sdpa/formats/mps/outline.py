"""The headers of the sections: what they look like, and the order that they come in."""

import re
from typing import NamedTuple

from sdpa.formats.mps.faults import Fault, Oddities, Oddity
from sdpa.formats.mps.lines import CARD_WIDTH, CONTROL, DAMAGED, Line, Misfit, MpsField
from sdpa.formats.text import diagnosis

SECTIONS = (
    "NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS",
    "QUADOBJ", "QMATRIX", "QSECTION", "CSECTION", "ENDATA",
)  # fmt: skip
QUADRATIC = "QUADOBJ", "QMATRIX", "QSECTION"
UNSUPPORTED = {
    "QCMATRIX": "Quadratic constraints are not read from MPS files: write them as cones.",
    **dict.fromkeys(("SOS", "SETS"), "Special ordered sets are not supported."),
    "INDICATORS": "Indicator constraints are not supported.",
    **dict.fromkeys(("LAZYCONS", "DELAYEDROWS"), "Move the lazy constraints to ROWS."),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "Move the cuts to ROWS, or remove them."),
    "GENCONS": "General constraints are not supported.",
    "PWLOBJ": "Piecewise linear objectives are not supported.",
}

_COMES_AFTER = {
    "COLUMNS": ("ROWS", Fault.COLUMNS_BEFORE_ROWS),
    "RHS": ("COLUMNS", Fault.RHS_BEFORE_COLUMNS),
    "RANGES": ("COLUMNS", Fault.RANGES_BEFORE_RHS),
    "BOUNDS": ("COLUMNS", Fault.BOUNDS_BEFORE_COLUMNS),
    "CSECTION": ("COLUMNS", Fault.CSECTION_BEFORE_COLUMNS),
    **dict.fromkeys(QUADRATIC, ("COLUMNS", Fault.QUADOBJ_BEFORE_COLUMNS)),
}
# Nothing depends on these orders, so only the strict reader insists on them.
_COMES_BEFORE = {
    "OBJNAME": ("ROWS", Fault.OBJNAME_AFTER_ROWS),
    "RHS": ("RANGES", Fault.RANGES_BEFORE_RHS),
    "BOUNDS": ("QUADOBJ", Fault.QUADOBJ_BEFORE_BOUNDS),
}
_LP_FORMAT = re.compile(r"(?i)\\|/\*|(min|max)(imi[sz]e)?\b")


class SectionHeader(NamedTuple):
    keyword: str
    field: MpsField
    words: list[MpsField]
    """Those after the keyword."""
    line: Line

    def argument(self) -> MpsField:
        """The name that follows the keyword: field 3 if it keeps to that, or else a word."""
        text = self.line.text.ljust(23)
        if not self.words:
            return MpsField("", len(self.line.text))
        if self.words[0].start == 14 and text[22] == " " and "\t" not in text[14:22]:
            return MpsField(text[14:22].rstrip(" "), 14)
        return self.words[0]

    def title(self) -> str:
        """The problem's name. After field 3 comes a remark, and some programs add FREE."""
        if not self.words or self.words[0].start == 14:
            return self.argument().text
        return " ".join(word.text for word in self.words).removesuffix(" FREE")


def as_header(line: Line) -> SectionHeader | None:
    """The line, if it starts with a section's keyword. A row or column may have that name too."""
    first, *words = line.words()
    keyword = first.text.upper()
    if keyword not in SECTIONS and keyword not in UNSUPPORTED:
        return None
    for place, word in enumerate(words):
        if word.text[0] in "$*" and (place or keyword not in ("OBJNAME", "QSECTION", "CSECTION")):
            words = words[:place]
            break
    if words and words[-1].start >= CARD_WIDTH and line.text[61:CARD_WIDTH].isspace():
        words = [word for word in words if word.start < CARD_WIDTH]
    return SectionHeader(keyword, first, words, line)


def unknown_section(line: Line, is_first: bool) -> Misfit:
    word = line.words()[0]
    remedy = (
        f"The sections are {', '.join(SECTIONS)}.\n"
        "A data line starts with a blank, and a comment with a *."
    )
    if CONTROL.search(line.text):
        remedy = DAMAGED
    if is_first:
        remedy = _other_format(line.text.lstrip()) or remedy
    return Misfit(Fault.UNKNOWN_SECTION, word, f"{word.quoted} is not a section.", remedy)


def _other_format(text: str) -> str | None:
    if _LP_FORMAT.match(text):
        return "This looks like the LP format: export the problem as MPS."
    if text[0] in '"0123456789':
        return "This may be an SDPA file, which sdpa.read and sdp_read_sdpa take."
    if cause := diagnosis.foreign_file(text.encode()):
        return cause.replace("SDPA", "MPS")
    return None


class Outline:
    """The sections so far, each with its line."""

    def __init__(self, oddities: Oddities, strict: bool, cones: bool) -> None:
        self.lines: dict[str, int] = {}
        self._oddities, self._strict, self._cones = oddities, strict, cones

    def add(self, header: SectionHeader) -> None:
        self._check_known(header)
        self._check_once(header)
        self._check_order(header)
        self.lines.setdefault(header.keyword, header.line.number)

    def _check_known(self, header: SectionHeader) -> None:
        remedy = UNSUPPORTED.get(header.keyword)
        if header.keyword == "CSECTION" and not self._cones:
            remedy = "This routine cannot return cones: use handle_read_file."
        if remedy:
            detail = f"The section {header.keyword} cannot be read."
            raise Misfit(Fault.UNKNOWN_SECTION, header.field, detail, remedy)

    def _check_once(self, header: SectionHeader) -> None:
        keyword = header.keyword
        for twin in QUADRATIC if keyword in QUADRATIC else (keyword,):
            if twin in self.lines and twin != "CSECTION":
                detail = f"There is a {twin} section already, at line {self.lines[twin]}."
                remedy = "Join the two. If they belong to two problems, an ENDATA is missing."
                raise Misfit(Fault.REPEATED_SECTION, header.field, detail, remedy)
        present = {keyword, *self.lines}
        if "CSECTION" in present and present.intersection(QUADRATIC):
            detail = "A file may have cones or a quadratic objective, but not both."
            remedy = "Write the objective as a rotated cone."
            raise Misfit(Fault.QUADOBJ_WITH_CONES, header.field, detail, remedy)

    def _check_order(self, header: SectionHeader) -> None:
        keyword = header.keyword
        if keyword in _COMES_AFTER:
            earlier, fault = _COMES_AFTER[keyword]
            if earlier not in self.lines:
                detail = f"{keyword} must come after {earlier}."
                remedy = f"Move it down, or add the {earlier} section."
                raise Misfit(fault, header.field, detail, remedy)
        if keyword in _COMES_BEFORE:
            later, fault = _COMES_BEFORE[keyword]
            if later not in self.lines:
                return
            # The sections after COLUMNS need to know the objective.
            if self._strict or (keyword == "OBJNAME" and "COLUMNS" in self.lines):
                detail = (
                    f"{keyword} must come before {later}, which is at line {self.lines[later]}."
                )
                raise Misfit(fault, header.field, detail, "Move it up.")
            self._oddities.note(Oddity.ORDER, header.line.number)
