"""What can be wrong with an MPS file, and what is merely odd."""

from enum import Enum, IntEnum, auto
from typing import TypeAlias

from sdpa.formats.errors import FormatWarning
from sdpa.formats.policy import FormTally


class Fault(IntEnum):
    """Each value is the errno of e04mx. That reads no cones, so their faults have e04sa's."""

    OBJNAME_AFTER_ROWS = 3
    COLUMNS_BEFORE_ROWS = 4
    RHS_BEFORE_COLUMNS = 5
    RANGES_BEFORE_RHS = 6
    BOUNDS_BEFORE_COLUMNS = 7
    QUADOBJ_BEFORE_BOUNDS = 8
    QUADOBJ_BEFORE_COLUMNS = 9
    UNKNOWN_SECTION = 10
    REPEATED_SECTION = 12
    NO_ENDATA = 13
    EMPTY_FILE = 14
    MISSING_SECTION = 15
    BAD_LINE = 16
    BAD_ROW_TYPE = 17
    NO_ROWS = 18
    OBJECTIVE_NOT_FOUND = 19
    BOUNDS_NOT_FOUND = 20
    RHS_NOT_FOUND = 21
    RANGES_NOT_FOUND = 22
    BAD_ROW_NAME = 23
    BAD_COLUMN_NAME = 24
    REPEATED_ROW = 25
    SPLIT_COLUMN = 26
    NESTED_MARKER = 27
    MARKER_NOT_STARTED = 28
    MARKER_NOT_ENDED = 29
    UNKNOWN_MARKER = 30
    UNKNOWN_ROW = 31
    UNKNOWN_COLUMN = 32
    BAD_BOUNDS = 33
    REPEATED_ENTRY = 34
    NOT_A_NUMBER = 35
    BAD_UNIT = 36
    CSECTION_BEFORE_COLUMNS = 107
    QUADOBJ_WITH_CONES = 129
    SMALL_CONE = 130
    BAD_CONE_TYPE = 131
    BAD_CONE_NAME = 132
    REPEATED_CONE = 133
    REPEATED_MEMBER = 134


E04SA_ERRNO: dict[int, int] = {
    **{errno: errno + 97 for errno in range(3, 10)},
    10: 108,
    12: 109,
    13: 110,
    14: 4,
    36: 5,
    **{errno: errno + 96 for errno in range(15, 20)},
    **{errno: errno + 93 for errno in range(23, 36)},
    **{errno: errno for errno in (107, *range(129, 135))},
}
"""e04sa's errno for each fault. It names no sets, so it never misses one."""


class Warns(Enum):
    """When an oddity gets a warning. Otherwise it gets a note."""

    NEVER = auto()
    UNLESS_STRICT = auto()  # NAG's routines say how they read it, and other programs differ
    ALWAYS = auto()


_NEVER, _UNLESS_STRICT, _ALWAYS = Warns


class Oddity(Enum):
    """Something that is read, but may not be read alike elsewhere, and what is done with it."""

    FREE_FORMAT = _NEVER, "A line that is not in the fixed format", "read as free format"
    BLANK_IN_NAME = _NEVER, "A name with a blank in it", "read by its columns"
    CONSTANT = _NEVER, "A right-hand side for the objective", "taken as minus a constant term"
    FREE_ROW_VALUE = _NEVER, "A right-hand side or range for a free row", "ignored"
    FOREIGN_SECTION = _NEVER, "A QMATRIX or QSECTION section", "read in place of QUADOBJ"

    UNBOUNDED_INTEGER = _UNLESS_STRICT, "An integer with no bounds", "given [0, inf), not [0, 1]"

    OTHER_SET = _ALWAYS, "A line of a second RHS, RANGES or BOUNDS set", "ignored"
    REPEATED_TERM = _ALWAYS, "A quadratic term that is given more than once", "added up"
    ASYMMETRY = _ALWAYS, "A QMATRIX term that differs from its mirror image", "both get the mean"
    NEGATIVE_UPPER = _ALWAYS, "A negative upper bound with no lower one", "the lower is made -inf"
    REPLACED_BOUND = _ALWAYS, "A bound that replaces an earlier one", "the later is used"
    AMBIGUOUS = _ALWAYS, "A line that means another thing in the free format", "read as fixed"
    MIXED_FORMATS = _ALWAYS, "A name with a blank, among free-format lines", "taken whole"
    SENSE_IN_COMMENT = _ALWAYS, "A comment that says to maximise, with no OBJSENSE", "ignored"
    STRAY_COMMENT = _ALWAYS, "A comment with no * in column 1", "ignored"
    PASTED = _ALWAYS, "A Unicode minus or a no-break space", "taken as its ASCII twin"
    AFTER_ENDATA = _ALWAYS, "Text after ENDATA", "ignored, even if it is more of the problem"

    # The strict reader refuses these.
    ORDER = _ALWAYS, "A section that comes later than it should", "read where it stands"
    LATE_COLUMN = _ALWAYS, "A column that is not in COLUMNS", "added at the end, with no entries"
    OPEN_MARKER = _ALWAYS, "An 'INTORG' marker with no 'INTEND'", "it lasts to the last column"
    SEMICONTINUOUS = _ALWAYS, "An SC or SI bound", "a solve allows every value from 0 to the bounds"

    def __init__(self, warns: Warns, title: str, action: str) -> None:
        self.warns = warns
        self.title = title
        self.action = action


Remarks: TypeAlias = dict[Oddity, FormatWarning]
"""One for each kind, in the order of their first lines."""


class Oddities(dict[Oddity, FormTally]):
    """The oddities of one file. Of those that never warn, the scanner counts no lines."""

    def note(self, oddity: Oddity, line: int, count: int = 1) -> None:
        tally = self.setdefault(oddity, FormTally(first_line=line))
        tally.count += count

    def described(self, source: str | None, strict: bool) -> tuple[Remarks, Remarks]:
        """The warnings and the notes."""
        warnings: Remarks = {}
        notes: Remarks = {}
        for oddity, tally in sorted(self.items(), key=lambda item: item[1].first_line or 0):
            count = 1 if oddity.warns is _NEVER else tally.count
            more = f" (the first of {count})" if count > 1 else ""
            remark = FormatWarning(f"{oddity.title}: {oddity.action}{more}.")
            remark.source, remark.line, remark.count = source, tally.first_line, count
            warns = oddity.warns is _ALWAYS or (oddity.warns is _UNLESS_STRICT and not strict)
            (warnings if warns else notes)[oddity] = remark
        return warnings, notes
