"""Decides what happens when the parser meets an unusual form or a fault, and keeps the tally."""

from dataclasses import dataclass

from sdpa.formats.errors import FormatError, FormatWarning
from sdpa.formats.forms import SCANNED_FORMS, SCANNER_BITS, Form, Treatment

_EXTENSION_BITS = sum(bit for form, bit in SCANNER_BITS.items() if form.is_extension)


@dataclass
class FormTally:
    """The lines of one form. The first is unknown if the scanner alone has seen the form."""

    count: int = 0
    first_line: int | None = None
    last_line: int | None = None

    def describe(self, form: Form, action: str) -> str:
        lines = "1 line" if self.count == 1 else f"{self.count} lines, of which this is the first"
        return f"{form.title}: {action} ({lines})."


class Policy:
    """The strict or the tolerant reader's reaction.

    Attributes
    ----------
    scannable : int
        A bit for each form that the scanner may take by itself. A form that is reported gets its
        bit once the parser has met it, and so knows its first line.
    """

    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.tallies: dict[Form, FormTally] = {}
        self.scannable = _EXTENSION_BITS

    @property
    def repairs(self) -> bool:
        """Whether reading goes on after a fault that can be repaired."""
        return not self.strict

    def note(self, form: Form, line: int) -> None:
        """Count a line of this form."""
        tally = self.tallies.setdefault(form, FormTally())
        if line != tally.last_line:
            tally.count += 1
            tally.first_line, tally.last_line = tally.first_line or line, line
        self.scannable |= SCANNER_BITS.get(form, 0)

    def note_scanned(self, counts: list[int]) -> None:
        """Add the scanner's count for each of SCANNED_FORMS."""
        for form, count in zip(SCANNED_FORMS, counts, strict=True):
            if count:
                self.tallies.setdefault(form, FormTally()).count += count

    def repair(self, form: Form, fault: FormatError) -> None:
        """Raise `fault`, or let the parser repair it."""
        if self.strict:
            raise as_repairable(form, fault)
        self.note(form, fault.line or 0)

    def refuse(self, fault: FormatError) -> None:
        """Raise `fault`, or let the parser go on past it."""
        raise fault

    def warnings(self, source: str | None) -> list[FormatWarning]:
        """One warning for each form that calls for one, in the file's order."""
        warnings = []
        for form, tally in self.tallies.items():
            if (form.strict if self.strict else form.tolerant) is Treatment.WARN:
                warning = FormatWarning(tally.describe(form, form.action))
                warning.source, warning.line, warning.count = source, tally.first_line, tally.count
                warnings.append(warning)
        return sorted(warnings, key=lambda warning: warning.line or 0)


def as_repairable(form: Form, fault: FormatError) -> FormatError:
    """`fault`, now saying that the tolerant reader repairs it."""
    fault.repairable = True
    fault.remedy += f"{fault.remedy and ' '}`nagio convert` and sdpa.read repair this"
    fault.remedy += f" ({form.action})."
    return fault
