"""A routine as Fortran source: its interface for the module, and its external."""

from collections.abc import Sequence
from typing import NamedTuple

LINKAGE = "nagio_linkage"
"""The module through which an external reaches Python. Its source is building/linkage.f90."""


class FortranRoutine(NamedTuple):
    """A subroutine, or a function whose `result` type is given and which sets ``answer``.

    Attributes
    ----------
    names : list of str
        The short name first.
    declarations : list of str
        Those of the dummy arguments. None has an intent, so that any actual argument will do.
    body : list of str
        All of the external's statements, with the declarations that it needs.
    """

    names: Sequence[str]
    arguments: Sequence[str]
    declarations: Sequence[str]
    body: Sequence[str]
    result: str | None = None

    def interface(self, name: str) -> str:
        return self._procedure(name, self.declarations)

    def external(self, name: str) -> str:
        return self._procedure(name, self.body)

    def _procedure(self, name: str, lines: Sequence[str]) -> str:
        kind = "function" if self.result else "subroutine"
        heading = f"{kind} {name}({', '.join(self.arguments)})"
        if self.result:
            heading = f"{self.result} {heading} result(answer)"
        return "\n".join([heading, *lines, f"end {kind}\n"])
