"""What each source file defines and needs, and so the order in which to compile them."""

import codecs
import graphlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from nagio.fortran.compiling.cache import Inputs
from nagio.fortran.compiling.compiler import BuildError, values_of
from nagio.fortran.compiling.statements import FIXED_COLUMNS, SourceStatement, statements_of
from nagio.support import suffixes
from nagio.support.imports import lasting_imports
from nagio.support.text import printable

with lasting_imports():
    import os

_INCLUDE = re.compile(r"""^(?:!\$)?[ \t]*include[ \t]*(['"])(.+?)\1""", re.I | re.M)
_LINE_MARKER = re.compile(r'^# \d+ "([^<].*)"', re.M)
_MODULE = re.compile(r"module(\w+)")
_SUBMODULE = re.compile(r"submodule\((\w+)(?::(\w+))?\)(\w+)")
USE = re.compile(r"use(?:,non_intrinsic)?(?:::)?(?P<module>\w+)(?:,(?P<names>.*))?")


@dataclass(eq=False)
class SourceFile:
    """One file with those that it includes. A submodule is named ``ancestor@name``."""

    path: str
    is_fixed: bool
    language: list[str]
    """The flags that tell gfortran its form, whatever its suffix is."""
    statements: list[SourceStatement] = field(default_factory=list)
    defines: set[str] = field(default_factory=set)
    uses: set[str] = field(default_factory=set)


def scan(
    path: str, flags: Sequence[str], inputs: Inputs, preprocess: Callable[[SourceFile], str] | None
) -> SourceFile:
    """Read a source, and note in `inputs` each file that the compiler will look for."""
    suffix = os.path.splitext(path)[1]
    is_fixed = _last_says(
        flags, "-ffixed-form", "-ffree-form", suffix.lower() in suffixes.FIXED_FORM
    )
    has_macros = _last_says(flags, "-cpp", "-nocpp", suffix[1:2] == "F" or suffix == ".fpp")
    language = "f95-cpp-input" if has_macros else "f95"
    source = SourceFile(
        path, is_fixed, ["-ffixed-form" if is_fixed else "-ffree-form", "-x", language]
    )
    folders = [os.path.dirname(path), *values_of("-I", flags)]
    text = _decoded(inputs.required(path))
    if has_macros and preprocess:
        text = preprocess(source)
        for name in set(_LINE_MARKER.findall(text)):
            header = os.fsdecode(re.sub(r"\\(.)", r"\1", name).encode(errors="surrogateescape"))
            inputs.read(header)
            inputs.find(os.path.basename(header), folders)  # one that would come to hide it
    columns = _columns(flags) if is_fixed else None
    for part in _with_includes(text, folders, inputs, set()):
        source.statements += statements_of(part, columns)
    _find_modules(source)
    return source


def in_stages(sources: Sequence[SourceFile]) -> Iterator[list[SourceFile]]:
    """Groups of files, each of which needs only the modules of earlier groups."""
    definers = {module: source for source in sources for module in source.defines}
    sorter = graphlib.TopologicalSorter(
        {s: [definers[name] for name in s.uses - s.defines if name in definers] for s in sources}
    )
    try:
        sorter.prepare()
    except graphlib.CycleError as cycle:
        circle = " uses ".join(f"'{printable(each.path)}'" for each in reversed(cycle.args[1]))
        raise BuildError(f"The files use each other's modules in a circle: {circle}.") from None
    while stage := sorter.get_ready():
        yield list(stage)
        sorter.done(*stage)


def _decoded(content: bytes) -> str:
    """gfortran takes neither UTF-16 nor bare carriage returns, but `nagio check` must see them."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    text = content.decode(errors="surrogateescape")
    return text if "\n" in text else text.replace("\r", "\n")


def _last_says(flags: Sequence[str], yes: str, no: str, otherwise: bool) -> bool:
    return next((flag == yes for flag in reversed(flags) if flag in (yes, no)), otherwise)


def _columns(flags: Sequence[str]) -> int:
    given = [str(FIXED_COLUMNS), *values_of("-ffixed-line-length-", flags)][-1]
    return (int(given) if given.isdecimal() else 0) or 1 << 20


def _with_includes(
    text: str, folders: Sequence[str], inputs: Inputs, seen: set[str]
) -> Iterator[str]:
    yield text
    for _, name in _INCLUDE.findall(text):
        if name not in seen:
            seen.add(name)
            if (content := inputs.find(name, folders)) is not None:
                yield from _with_includes(_decoded(content), folders, inputs, seen)


def _find_modules(source: SourceFile) -> None:
    for _, text in source.statements:
        if found := USE.fullmatch(text):
            source.uses.add(found["module"])
        elif found := _MODULE.fullmatch(text):
            source.defines.add(found[1])
        elif found := _SUBMODULE.fullmatch(text):
            ancestor, parent, name = found.groups()
            source.uses.add(f"{ancestor}@{parent}" if parent else ancestor)
            source.defines.add(f"{ancestor}@{name}")
