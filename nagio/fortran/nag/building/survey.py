"""What a program's sources take from NAG's Library, as far as their text shows it."""

import re
from collections.abc import Iterable, Sequence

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
        self.imported: set[str] = set()
        self.takes_all = False
        self.defined: dict[str, str | None] = {}
        self._called: set[str] = set()
        self._mentioned: set[str] = set()
        self._external: set[str] = set()
        self._local: set[str] = set()  # arrays, dummy arguments, generic names and renames
        for file in files:
            self._read(text for _, text in file.statements)

    def routines(self) -> set[str]:
        """The procedures that it uses and leaves to others to define, NAG's or not."""
        passed = {name for name in self._mentioned if name in self._external}
        return (self._called | passed) - self._local - set(self.defined)

    def wanted_in_module(self) -> set[str]:
        """The routines that NAG's modules must hold for it. More might clash with its own names."""
        names = set(self.imported)
        if self.takes_all:
            numbered = {name for name in self._mentioned if lacking.is_nags(name)}
            names |= (self._called | numbered) - self._local - self._external - set(self.defined)
        return names & set(catalogue.routines())

    def unknown_imports(self) -> set[str]:
        return self.imported - {*catalogue.routines(), *texts.KINDS, *texts.SHORT_KINDS}

    def lacking(self) -> set[str]:
        """The routines of NAG's that neither it nor nagio has."""
        nags = {name for name in self.routines() if lacking.is_nags(name)}
        return (nags - set(catalogue.routines()) | self.unknown_imports()) - set(self.defined)

    def _read(self, statements: Iterable[str]) -> None:
        depth = 0  # of interface blocks
        untyped: dict[str, str] = {}  # the result variable of each function whose type is to come
        for text in statements:
            if found := _INTERFACE.fullmatch(text):
                depth = max(0, depth + (-1 if found["end"] else 1))
                self._local.add(found["generic"])
            elif found := USE.fullmatch(text):
                self._use(found["module"], found["names"] or "")
            elif _is_assignment(text) or not self._declares(text, depth > 0, untyped):
                self._called.update(_CALL.findall(text))
                for name, bracket in _NAME.findall(_CALL.sub("", text)):
                    (self._called if bracket else self._mentioned).add(name)

    def _use(self, module: str, names: str) -> None:
        pairs = [entry.rpartition("=>") for entry in names.removeprefix("only:").split(",")]
        self._local.update(local for local, _, _ in pairs)
        if module in self.modules:
            self.imported.update(name for _, _, name in pairs if name)
            self.takes_all |= not names.startswith("only:")

    def _declares(self, text: str, in_interface: bool, untyped: dict[str, str]) -> bool:
        """Take note of the statement if it is a heading or a declaration."""
        if found := _HEADING.fullmatch(text):
            name = found["name"]
            self._local.update((found["dummies"] or "").split(","))
            if in_interface:
                self._external.add(name)
            elif found["kind"] != "function":
                self.defined[name] = None
            else:
                self.defined[name] = _TYPES.get(found[1], _TYPES["real"])
                untyped[found["result"] or name] = name
        elif text.startswith("external"):
            self._external.update(re.findall(r"\w+", text.removeprefix("external")))
        elif found := _DECLARATION.match(text):
            attributes, _, entities = found[2].rpartition("::")
            for name, bracket in _NAME.findall(entities):
                if "external" in attributes or text.startswith("procedure"):
                    self._external.add(name)
                elif bracket or "dimension" in attributes:
                    self._local.add(name)
                if name in untyped and found[1] in _TYPES:
                    self.defined[untyped.pop(name)] = _TYPES[found[1]]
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
