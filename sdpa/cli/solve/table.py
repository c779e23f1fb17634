"""The live table of the iterations."""

from typing import NamedTuple

# The columns after the first: a field of Row, its heading, its width and its format.
_COLUMNS = (
    ("objective", "objective", 15, ".7e"),
    ("dual_objective", "dual objective", 15, ".7e"),
    ("gap", "gap", 8, ".1e"),
    ("primal_infeasibility", "x infeas", 8, ".1e"),
    ("dual_infeasibility", "Y infeas", 8, ".1e"),
    ("seconds", "seconds", 8, ".2f"),
)


class Row(NamedTuple):
    """What every solver's report of an iteration has."""

    iteration: int
    objective: float
    dual_objective: float
    gap: float
    primal_infeasibility: float
    dual_infeasibility: float
    seconds: float


class Table:
    """Prints the rows. If that fails, as after ``| head``, the result is still saved."""

    def __init__(self, shown: bool, must_go_on: bool) -> None:
        self.history: list[Row] = []
        self.failure: OSError | None = None
        self._shown, self._must_go_on = shown, must_go_on

    def follow(self, progress: object) -> None:
        row = Row(*(getattr(progress, field) for field in Row._fields))
        self.history.append(row)
        if self._shown and not self.failure:
            try:
                print_row(row, with_heading=len(self.history) == 1)
            except OSError as failure:
                if not self._must_go_on:
                    raise
                self.failure = failure

    def end_with(self, row: Row | None) -> None:
        """The point that is returned is the best iterate, refined, and so not the last row's."""
        if self._shown and self.history and row:
            print(" end", *_cells(row))


def print_row(row: Row, with_heading: bool) -> None:
    if with_heading:
        print("iter", *(f"{heading:>{width}}" for _, heading, width, _ in _COLUMNS))
    print(f"{row.iteration:4d}", *_cells(row), flush=True)


def _cells(row: Row) -> list[str]:
    return [f"{getattr(row, field):{width}{style}}" for field, _, width, style in _COLUMNS]
