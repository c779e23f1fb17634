"""How a solve has ended, in the words of the log and of the caller's warning or error."""

from typing import NamedTuple

from nagio.errors import Report


class CallEnding(NamedTuple):
    status: str
    """For the log."""
    kind: type[Report] | None = None
    errno: int | None = None
    detail: str = ""

    def report(self, result: object) -> Report | None:
        """The warning or error that goes with the result, if any."""
        if self.kind is None:
            return None
        return self.kind(self.detail, errno=self.errno, return_data=result)
