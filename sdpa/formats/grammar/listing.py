"""The listing: each line's number and what it was taken for, written as the file is read."""

from nagio.units.messages.reporter import Reporter

_BATCH = 1000


class Listing:
    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._lines: list[str] = []

    def add(self, line: int | None, meaning: str) -> None:
        self._lines.append(meaning if line is None else f"line {line}: {meaning}")
        if len(self._lines) >= _BATCH:
            self.flush()

    def flush(self) -> None:
        lines, self._lines = self._lines, []
        if lines:
            self._reporter.write("\n".join(lines))
