"""What can be wrong with an MPS file, and what is merely odd."""

from enum import Enum, IntEnum

from sdpa.formats.errors import FormatWarning
from sdpa.formats.policy import Tally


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


class Oddity(Enum):
    """Something that is read, but may not be read alike elsewhere: whether it warns, and why."""

    FREE_FORMAT = False, "A line that is not in the fixed format", "read as free format"
    BLANK_IN_NAME = False, "A name with a blank in it", "read by its columns"
    CONSTANT = False, "A right-hand side for the objective", "taken as minus a constant term"
    FREE_ROW_VALUE = False, "A right-hand side or range for a free row", "ignored"
    UNBOUNDED_INTEGER = False, "An integer variable with no bounds", "given [0, inf), not [0, 1]"
    FOREIGN_SECTION = False, "A QMATRIX or QSECTION section", "read in place of QUADOBJ"

    OTHER_SET = True, "A second RHS, RANGES or BOUNDS set", "ignored"
    REPEATED_TERM = True, "A quadratic term that is given more than once", "added up"
    ASYMMETRY = True, "A QMATRIX that is not symmetric", "replaced by its symmetric part"
    NEGATIVE_UPPER = True, "A negative upper bound with no lower one", "the lower is made -inf"
    REPLACED_BOUND = True, "A bound that replaces an earlier one", "the later is used"
    AMBIGUOUS = True, "A line with one meaning in the fixed format and one in the free", "fixed won"
    MIXED_FORMATS = True, "A name with a blank, in a file with free-format lines", "taken whole"
    ORDER = True, "A section that comes later than it should", "read where it stands"
    SENSE_IN_COMMENT = True, "A comment says to maximise, but no OBJSENSE does", "minimising"
    STRAY_COMMENT = True, "A comment with no * in column 1", "ignored"
    PASTED = True, "A Unicode minus or a no-break space", "taken as its ASCII twin"
    AFTER_ENDATA = True, "Text after ENDATA", "ignored"

    def __init__(self, warns: bool, title: str, action: str) -> None:
        self.warns = warns
        self.title = title
        self.action = action


class Oddities(dict[Oddity, Tally]):
    """The oddities of one file. Where one does not warn, only its first line is certain."""

    def note(self, oddity: Oddity, line: int, count: int = 1) -> None:
        tally = self.setdefault(oddity, Tally(first_line=line))
        tally.count += count

    def described(self, source: str | None, warns: bool) -> dict[Oddity, FormatWarning]:
        """The warnings, or else the notes, in the order of the file."""
        described = {}
        for oddity, tally in sorted(self.items(), key=lambda item: item[1].first_line or 0):
            if oddity.warns == warns:
                count = tally.count if warns else 1
                more = f" (the first of {count})" if count > 1 else ""
                warning = FormatWarning(f"{oddity.title}: {oddity.action}{more}.")
                warning.source, warning.line, warning.count = source, tally.first_line, count
                described[oddity] = warning
        return described
