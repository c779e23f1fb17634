"""The strict verdict on a file, with every fault and not just the first."""

from collections.abc import Callable
from typing import NamedTuple

from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.formats.errors import FormatError, FormatWarning
from sdpa.formats.forms import SCANNER_BITS, Form
from sdpa.formats.policy import FormTally, Policy, as_repairable
from sdpa.formats.problems.reader import Reading, ReadOptions, read_file


class Findings(NamedTuple):
    """What an audit found. The strict reader takes the file if there are no `faults`."""

    faults: list[FormatError]
    more_faults: bool
    """Whether there are faults beyond those listed."""
    repairable: bool
    """Whether the tolerant reader repairs them all, listed or not."""
    warnings: list[FormatWarning]
    extensions: dict[Form, FormTally]
    reading: Reading | None


def audit(
    source: access.FileSpec,
    reporter: Reporter,
    most_faults: int,
    listing: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Findings:
    """Read on past faults. One in the header that cannot be repaired ends the reading."""
    policy, reading = _Audit(most_faults), None
    try:
        reading = read_file(
            source, reporter, policy, ReadOptions(listing=listing, progress=progress)
        )
    except FormatError as fault:
        policy.end_with(fault)
    extensions = {form: tally for form, tally in policy.tallies.items() if form.is_extension}
    faults = sorted(policy.faults, key=lambda fault: fault.line or 0)
    warnings = policy.warnings(None)
    return Findings(faults, policy.more_faults, policy.repairable, warnings, extensions, reading)


class _Audit(Policy):
    """Judges as the strict reader does, and goes on as the tolerant one does, or further."""

    def __init__(self, most_faults: int) -> None:
        super().__init__(strict=True)
        self.scannable = 0  # so that the parser sees the first line of every form
        self.faults: list[FormatError] = []
        self.more_faults = False
        self.repairable = True
        self._most_faults = most_faults
        self._skipped_lines = False

    @property
    def repairs(self) -> bool:
        return True

    def repair(self, form: Form, fault: FormatError) -> None:
        # One line can have the same fault several times over.
        tally = self.tallies.get(form)
        if tally is None or tally.last_line != fault.line:
            self._record(as_repairable(form, fault))
        self.note(form, fault.line or 0)
        if not self.more_faults:
            self.scannable &= ~SCANNER_BITS.get(form, 0)

    def refuse(self, fault: FormatError) -> None:
        self.repairable, self._skipped_lines = False, True
        if len(self.faults) >= self._most_faults:
            raise fault
        if fault not in self.faults:  # a repair that proved wrong is there already
            self.faults.append(fault)

    def end_with(self, fault: FormatError) -> None:
        self.repairable = False
        if fault in self.faults:  # a repair that proved wrong, and so those after it too
            del self.faults[self.faults.index(fault) + 1 :]
            self.more_faults = False
        elif not (fault.errno == 18 and self._skipped_lines):  # all entries were faulty
            self._record(fault)

    def _record(self, fault: FormatError) -> None:
        if len(self.faults) < self._most_faults:
            self.faults.append(fault)
        else:
            self.more_faults = True
