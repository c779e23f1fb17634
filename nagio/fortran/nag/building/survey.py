"""What a program's sources take from NAG's Library, as far as their text shows it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from nagio.fortran.compiling.sources import USE, SourceFile
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.building import texts
from nagio.fortran.nag.catalogue import lacking

_TYPES = {
    "integer": "integer(4)",
    "logical": "logical(4)",
    "real": "real(8)",
    "doubleprecision": "real(8)",
    "complex": "complex(8)",
    "doublecomplex": "complex(8)",
}
_TYPE = (
    rf"({'|'.join(_TYPES)}|character|type(?=\()|class(?=\())(?:\*\d+|\*?\((?:[^()]|\([^()]*\))*\))?"
)
_HEADING = re.compile(
    rf"(?:recursive|(?:im)?pure|elemental|module|{_TYPE})*"
    r"(?P<kind>subroutine|function|entry)(?P<name>\w+)(?:\((?P<dummies>[\w,*]*)\).*?)?"
    r"(?:result\((?P<result>\w+)\).*)?"
)
_DECLARATION = re.compile(rf"(?:{_TYPE}|dimension|common|procedure|public|private|import)(.*)")
_INTERFACE = re.compile(r"(?P<end>end)?(?:abstract)?interface(?P<generic>\w*)(?:\(.*\))?")
_CALL = re.compile(r"(?:^|(?<=\)))call([a-z]\w*)(?=\(|$)")
_NAME = re.compile(r"(?<![\w%])([a-z]\w*)(\(?)")


class Survey:
    """The names in a program's sources, by what they are used as.

    Attributes
    ----------
    modules : set of str
        NAG's modules that it uses, and does not define.
    imported : set of str
        The names in the ONLY lists and renames of those modules.
    takes_all : bool
        Whether it uses one of them with no ONLY.
    defined : dict
        Its own procedures, each with its type if it is a function.
    """

    def __init__(self, files: Sequence[SourceFile]) -> None:
        used = {module for file in files for module in file.uses}
        own = {module for file in files for module in file.defines}
        self.modules = {name for name in used - own if texts.MODULE_NAMES.fullmatch(name)}
        if texts.MAIN_MODULE in own:
            self.modules.clear()
        self._files = [_Names(file) for file in files]
        self.defined = {name: kind for file in self._files for name, kind in file.defined.items()}
        uses = [use for file in self._files for use in file.uses if use.module in self.modules]
        self.imported = {name for use in uses for name in use.names}
        self.takes_all = not all(use.has_only for use in uses)

    def routines(self) -> set[str]:
        """The procedures that it uses and leaves to others to define, NAG's or not."""
        return {name for file in self._files for name in file.procedures()} - set(self.defined)

    def wanted_in_module(self) -> set[str]:
        """The routines that NAG's modules must hold for it. More might clash with its own names."""
        names, clashing = set[str](), set(self.defined)
        for file in self._files:
            if self.takes_all and file.uses:
                names |= file.called | {name for use in file.uses for name in use.names}
                names |= set(filter(lacking.is_nags, file.mentioned))
                clashing |= {n for n in file.local | file.external if not lacking.is_nags(n)}
        return (self.imported | names - clashing) & set(catalogue.routines())

    def unknown_imports(self) -> set[str]:
        return self.imported - {*catalogue.routines(), *texts.KINDS, *texts.SHORT_KINDS}

    def lacking(self) -> set[str]:
        """The routines of NAG's that neither it nor nagio has."""
        nags = {name for name in self.routines() if lacking.is_nags(name)}
        return (nags - set(catalogue.routines()) | self.unknown_imports()) - set(self.defined)


class _Use(NamedTuple):
    module: str
    names: list[str]
    has_only: bool


class _Names:
    """The names in one file. It takes no account of which procedure each stands in."""

    def __init__(self, file: SourceFile) -> None:
        self.uses: list[_Use] = []
        self.defined: dict[str, str | None] = {}
        self.called: set[str] = set()
        self.mentioned: set[str] = set()
        self.external: set[str] = set()
        self.local: set[str] = set()  # arrays, dummy arguments, generic names and renames
        self._depth = 0  # of interface blocks
        self._results: dict[str, str] = {}  # each result whose type is to come, and its function
        for _, text in file.statements:
            self._read(text)

    def procedures(self) -> set[str]:
        return (self.called | self.mentioned & self.external) - self.local

    def _read(self, text: str) -> None:
        if found := _INTERFACE.fullmatch(text):
            self._depth = max(0, self._depth + (-1 if found["end"] else 1))
            self.local.add(found["generic"])
        elif found := USE.fullmatch(text):
            listed = found["names"] or ""
            pairs = [entry.rpartition("=>") for entry in listed.removeprefix("only:").split(",")]
            self.local.update(local for local, _, _ in pairs)
            names = [name for _, _, name in pairs if name]
            self.uses.append(_Use(found["module"], names, listed.startswith("only:")))
        elif _is_assignment(text) or not self._declares(text):
            self.called.update(_CALL.findall(text))
            for name, bracket in _NAME.findall(_CALL.sub("", text)):
                (self.called if bracket else self.mentioned).add(name)

    def _declares(self, text: str) -> bool:
        """Take note of the statement if it is a heading or a declaration."""
        if found := _HEADING.fullmatch(text):
            name = found["name"]
            self.local.update((found["dummies"] or "").split(","))
            if self._depth:
                self.external.add(name)
            elif found["kind"] != "function":
                self.defined[name] = None
            else:
                self.defined[name] = _TYPES.get(found[1], _TYPES["real"])
                self._results[found["result"] or name] = name
        elif text.startswith("external"):
            self.external.update(re.findall(r"\w+", text.removeprefix("external")))
        elif found := _DECLARATION.match(text):
            attributes, _, entities = found[2].rpartition("::")
            for name, bracket in _NAME.findall(entities):
                if "external" in attributes or text.startswith("procedure"):
                    self.external.add(name)
                elif bracket or "dimension" in attributes:
                    self.local.add(name)
                if name in self._results and found[1] in _TYPES:
                    self.defined[self._results.pop(name)] = _TYPES[found[1]]
        else:
            return False
        return True


def _is_assignment(text: str) -> bool:
    depth = 0
    for mark in re.findall(r"[()=]|::", text):
        if depth == 0 and mark in ("=", "::"):
            return bool(mark == "=")
        depth += (mark == "(") - (mark == ")")
    return False
