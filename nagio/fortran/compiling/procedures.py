"""The procedures that a source defines, as the compiler lists them for ``-fdump-fortran-original``.

The compiler has applied IMPLICIT, kinds and flags, which we could only guess at. Its listing has no
promised form, so a procedure whose entry we do not understand is left out.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

DUMP_FLAG = "-fdump-fortran-original"

_LINE = re.compile(
    r"^(?P<indent> *)(?:procedure name = (?P<scope>\S+)"
    r"|symtree: '(?P<symbol>[^']+)' *\|\| symbol: (?P<rest>.*)"
    r"|(?P<key>type spec|attributes|Array spec|Formal arglist|result) ?: ?(?P<value>.*))",
    re.M,
)
_TYPE = re.compile(r"\((?:CHARACTER .*?(\d+)\D*|\w+ (\d+).*|.*)\)")
_LABEL = re.compile(r"binding_label: '([^']+)'")
_LENGTH = re.compile(r"\(CHARACTER (\d+)(?:_\d+)? ")
_CONSTANT_BOUNDS = re.compile(r"AS_EXPLICIT ((?:-?\d+(?:_\d+)? )+)\)")
_INTENT = re.compile(r"DUMMY\((\w+)\)")


class Argument(NamedTuple):
    """A dummy argument, or a function's result.

    `type` is "integer", "real", "complex", "logical", "character", "derived", "class" or
    "procedure", among others. `layout` is "plain" if an address is all that the procedure expects,
    "assumed-shape", or "other" for what is allocatable, a pointer, polymorphic or of assumed rank.
    A string's `length` and an array's `size` are given where they are constants. An assumed
    `rank` is -1.
    """

    name: str
    type: str
    kind: int | None
    rank: int
    by_value: bool
    optional: bool
    layout: str
    intent: str | None
    length: int | None
    size: int | None


class Procedure(NamedTuple):
    """A subroutine or function. Alternate returns are not among its arguments."""

    name: str
    module: str | None
    arguments: tuple[Argument, ...]
    result: Argument | None

    @classmethod
    def from_json(cls, fields: Any) -> "Procedure":
        name, module, arguments, result = fields
        return cls(
            name, module, tuple(Argument(*each) for each in arguments), result and Argument(*result)
        )


_Symbol = dict[str, str]


@dataclass
class _Scope:
    name: str
    depth: int
    symbols: dict[str, _Symbol] = field(default_factory=dict)


def procedures_in(dump: str) -> dict[str, Procedure]:
    """The externals and module procedures, by the names that the linker knows."""
    found: dict[str, Procedure] = {}
    module = None
    for scope in _scopes(dump):
        if scope.depth == 0:
            module = scope if "MODULE" in _attributes(scope.symbols.get(scope.name, {})) else None
        if scope.depth == (1 if module else 0):
            found.update(_defined_by(scope, module))
    return found


def _scopes(dump: str) -> list[_Scope]:
    scopes: list[_Scope] = []
    symbol: _Symbol = {}
    for line in _LINE.finditer(dump):
        if line["scope"]:
            scopes.append(_Scope(line["scope"], len(line["indent"]) // 2))
        elif line["symbol"] and scopes:
            symbol = scopes[-1].symbols.setdefault(line["symbol"], {"heading": line["rest"]})
        elif line["key"]:
            symbol.setdefault(line["key"], line["value"].strip())
    return scopes


def _defined_by(scope: _Scope, module: _Scope | None) -> Iterator[tuple[str, Procedure]]:
    symbols = {
        **(module.symbols if module else {}),
        **{name: symbol for name, symbol in scope.symbols.items() if "attributes" in symbol},
    }
    names = [scope.name]
    if scope.name.startswith("master."):  # it has ENTRY statements
        names = [name for name in scope.symbols if "ENTRY" in _attributes(symbols.get(name, {}))]
    for name in names:
        symbol = symbols.get(name, {})
        attributes = _attributes(symbol)
        dummies = symbol.get("Formal arglist", "").replace("[Alt Return]", "").split()
        if not attributes & {"SUBROUTINE", "FUNCTION"} or not all(d in symbols for d in dummies):
            continue
        result = None
        if "FUNCTION" in attributes:
            result = _argument(name, symbols.get(symbol.get("result", name), symbol), False)
        owner = module.name.partition(".")[0] if module else None  # a submodule's ancestor
        label = _LABEL.search(symbol["heading"])
        linked_as = label[1] if label else f"__{owner}_MOD_{name}" if owner else f"{name}_"
        arguments = tuple(_argument(dummy, symbols[dummy], True) for dummy in dummies)
        yield linked_as, Procedure(name, owner, arguments, result)


def _attributes(symbol: _Symbol) -> set[str]:
    return set(re.findall(r"[A-Z-]+", symbol.get("attributes", "")))


def _argument(name: str, symbol: _Symbol, is_dummy: bool) -> Argument:
    attributes, shape = _attributes(symbol), symbol.get("Array spec", "(0 ")
    declared = symbol.get("type spec", "(UNKNOWN 0)")
    word = declared[1:].partition(" ")[0].lower()
    kinds = _TYPE.fullmatch(declared)
    kind = int(kinds[1] or kinds[2] or 0) if kinds else 0
    rank, intent = re.match(r"\((\d+)", shape), _INTENT.search(symbol.get("attributes", ""))
    layout = "assumed-shape" if "AS_ASSUMED_SHAPE" in shape else "plain"
    if attributes & {"ALLOCATABLE", "POINTER"} or "AS_ASSUMED_RANK" in shape or word == "class":
        layout = "other"
    length = _LENGTH.match(declared)
    return Argument(
        name,
        "procedure" if is_dummy and "PROCEDURE" in attributes else word,
        kind or None,
        int(rank[1]) if rank else -1,
        "VALUE" in attributes,
        "OPTIONAL" in attributes,
        layout,
        intent[1].lower() if intent else None,
        int(length[1]) if length else None,
        _size(shape),
    )


def _size(shape: str) -> int | None:
    if not (found := _CONSTANT_BOUNDS.search(shape)):
        return None
    bounds = [int(bound.partition("_")[0]) for bound in found[1].split()]
    pairs = zip(bounds[::2], bounds[1::2], strict=False)
    return math.prod(max(0, upper - lower + 1) for lower, upper in pairs)
