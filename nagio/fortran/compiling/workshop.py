"""One build's compiling and linking, in a scratch folder that holds its objects and modules."""

import itertools
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Protocol

from nagio.fortran.compiling import sources
from nagio.fortran.compiling.cache import Inputs
from nagio.fortran.compiling.compiler import BuildError, Gfortran, values_of
from nagio.fortran.compiling.procedures import DUMP_FLAG, Procedure, procedures_in
from nagio.fortran.compiling.sources import SourceFile
from nagio.support import suffixes
from nagio.support.imports import lasting_imports
from nagio.support.text import printable

with lasting_imports():
    import os

# Each library calls its own procedures, whatever else is loaded, and lacks none.
_SELF_CONTAINED = ["-Wl,-Bsymbolic", "-Wl,--no-undefined"]
_MISMATCHES_REFUSED_SINCE = 10
_HEAP_TRAMPOLINES_SINCE = 14
_LIBRARY = "library.so"
_UNDEFINED = re.compile(  # as the linkers of GNU, LLVM and Apple say it
    r"""(?:undefined (?:references? to|symbol:) \W?|"_(?=\w+", referenced))(\w+)"""
)


class Supplier(Protocol):
    """Adds to a build what its sources take from a library that is not on the disk."""

    def compile(self, workshop: "Workshop", files: Sequence[SourceFile]) -> None:
        """Have the workshop compile the files, after the modules that they need."""

    def supply(self, workshop: "Workshop", symbols: Iterable[str]) -> bool:
        """Have it compile those that it has of the symbols that the linker missed, if any."""


class Workshop:
    """Builds a library from the files at `paths`. `inputs` and `procedures` grow as it works."""

    def __init__(
        self, gfortran: Gfortran, paths: Sequence[str], flags: Sequence[str], folder: str
    ) -> None:
        self.gfortran, self.flags, self.folder = gfortran, flags, folder
        self.inputs = Inputs()
        self.procedures: dict[str, Procedure] = {}
        self.is_supplied = False
        self._sources = [path for path in paths if suffixes.is_source(path)]
        self._others = [path for path in paths if not suffixes.is_source(path)]
        self._objects: list[str] = []
        self._compile_flags = [flag for flag in flags if not _is_for_linker(flag)]
        self._numbers = itertools.count(1)

    @property
    def has_foreign_code(self) -> bool:
        """Whether objects or libraries join the sources."""
        return bool(self._others) or len(self._compile_flags) < len(self.flags)

    def build(self, supplier: Supplier | None) -> bytes:
        files = self.scan()
        if supplier:
            supplier.compile(self, files)
        else:
            self.compile(files)
        self._note_libraries()
        *hopeful, last = self._ways_to_link()
        for others in hopeful:
            with suppress(BuildError):
                return self._link(others, supplier)
        return self._link(last, supplier)

    def scan(self) -> list[SourceFile]:
        return [sources.scan(p, self.flags, self.inputs, self._preprocess) for p in self._sources]

    def compile(self, files: Sequence[SourceFile]) -> None:
        """Compile the files in the order that their modules need, several at once."""
        with lasting_imports():
            from concurrent.futures import ThreadPoolExecutor  # a cached build does without it

        self._note_foreign_modules(files)
        names = {file: self._object_name(file.path) for file in files}
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for stage in sources.in_stages(files):
                for dump in pool.map(self._compile, stage, map(names.get, stage)):
                    self.procedures.update(procedures_in(dump))
        self._objects += names.values()

    def compile_text(self, name: str, text: str, flags: Sequence[str]) -> None:
        """Compile Fortran of our own, with these flags and none of the user's."""
        with open(os.path.join(self.folder, f"{name}.f90"), "w", encoding="utf-8") as file:
            file.write(text)
        self._objects.append(self._object_name(name))
        words = ["-c", "-fPIC", *flags, f"{name}.f90", "-o", self._objects[-1]]
        self.gfortran.run(words, self.folder, f"compile nagio's {name}.f90")

    def _ways_to_link(self) -> list[list[str]]:
        """Python may call any procedure of an archive, so all of them are wanted.

        But they may clash with the sources, or need what is not here. Then the linker takes only
        those that are used.
        """
        if not any(path.endswith(".a") for path in self._others):
            return [self._others]
        whole = ["-Wl,--whole-archive", *self._others, "-Wl,--no-whole-archive"]
        used = ["-Wl,--start-group", *self._others, "-Wl,--end-group"]
        return [whole] if len(self._sources + self._others) == 1 else [whole, used]

    def _link(self, others: Sequence[str], supplier: Supplier | None) -> bytes:
        shared = (path for path in self._others if not path.endswith((".o", ".a")))
        places = [*map(os.path.dirname, shared), *values_of("-L", self.flags)]
        flags = [*self.flags, *(w for place in places for w in ("-Xlinker", f"-rpath={place}"))]
        while True:
            words = ["-shared", "-fPIC", *_SELF_CONTAINED, "-o", _LIBRARY, *self._objects]
            words += self._trampoline_flags()
            try:
                self.gfortran.run([*words, *others, *flags], self.folder, "link the library")
                break
            except BuildError as error:
                missed = set(_UNDEFINED.findall(error.detail))
                if not (supplier and supplier.supply(self, missed)):
                    raise
                self.is_supplied = True
        with open(os.path.join(self.folder, _LIBRARY), "rb") as library:
            return library.read()

    def _object_name(self, path: str) -> str:
        """The linker's messages show it. The number keeps apart sources of the same name."""
        return f"{next(self._numbers)}-{os.path.splitext(os.path.basename(path))[0]}.o"

    def _preprocess(self, file: SourceFile) -> str:
        words = ["-E", *self._compile_flags, *file.language, file.path]
        return self.gfortran.run(words, self.folder, f"preprocess '{printable(file.path)}'")

    def _compile(self, file: SourceFile, name: str) -> str:
        words = ["-c", "-fPIC", "-o", name, *self._trampoline_flags()]
        if self.gfortran.version >= _MISMATCHES_REFUSED_SINCE and file.is_fixed:
            words.append("-fallow-argument-mismatch")  # as the compilers of its day did
        words += [*self._compile_flags, *file.language, file.path]
        # The listing is a debugging aid, and there are sound programs on which it fails.
        attempts = [[DUMP_FLAG, *words], words]
        return self._first_that_works(attempts, f"compile '{printable(file.path)}'")

    def _trampoline_flags(self) -> list[str]:
        """An internal procedure that is passed on is reached through code made at run time.

        That goes on the stack unless we say otherwise, and from glibc 2.41 a library that needs
        such a stack cannot be loaded. The system's libgcc may be too old for the other way.
        """
        if self.gfortran.version >= _HEAP_TRAMPOLINES_SINCE:
            return ["-ftrampoline-impl=heap", "-static-libgcc"]
        return []

    def _first_that_works(self, attempts: Sequence[Sequence[str]], purpose: str) -> str:
        for words in attempts[:-1]:
            with suppress(BuildError):
                return self.gfortran.run(words, self.folder, purpose)
        return self.gfortran.run(attempts[-1], self.folder, purpose)

    def _note_foreign_modules(self, files: Sequence[SourceFile]) -> None:
        defined = {module for file in files for module in file.defines}
        for file in files:
            folders = [os.path.dirname(file.path), *values_of("-I", self.flags)]
            for module, suffix in itertools.product(file.uses - defined, (".mod", ".smod")):
                self.inputs.find(module + suffix, folders)

    def _note_libraries(self) -> None:
        for path in self._others:
            self.inputs.required(path)
        for flag in self.flags:
            if os.path.isabs(flag):
                self.inputs.read(flag)
        for name in values_of("-l", self.flags):
            archive = name[1:] if name.startswith(":") else f"lib{name}.a"
            self.inputs.find(archive, values_of("-L", self.flags))


def _is_for_linker(flag: str) -> bool:
    return flag.startswith(("-l", "-L", "-Wl,")) or (
        os.path.isabs(flag) and suffixes.is_compiled(flag)
    )
