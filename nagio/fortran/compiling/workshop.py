"""One build's compiling and linking, in a scratch folder that holds its objects and modules."""

import itertools
import sys
from collections.abc import Sequence

from nagio.fortran.compiling import sources
from nagio.fortran.compiling.cache import Inputs
from nagio.fortran.compiling.compiler import BuildError, Gfortran, values_of
from nagio.fortran.compiling.procedures import DUMP_FLAG, Procedure, procedures_in
from nagio.fortran.compiling.sources import SourceFile
from nagio.support.imports import lasting_imports
from nagio.support.text import printable

with lasting_imports():
    import os

# Each library calls its own procedures, whatever else is loaded, and lacks none.
_SELF_CONTAINED = [] if sys.platform == "darwin" else ["-Wl,-Bsymbolic", "-Wl,--no-undefined"]
_MISMATCHES_REFUSED_SINCE = 10


class Workshop:
    """`inputs`, `objects` and `procedures` grow as files are scanned and compiled."""

    def __init__(self, gfortran: Gfortran, flags: Sequence[str], folder: str) -> None:
        self.gfortran, self.flags, self.folder = gfortran, flags, folder
        self.inputs = Inputs()
        self.objects: list[str] = []
        self.procedures: dict[str, Procedure] = {}
        self._compile_flags = [flag for flag in flags if not _is_for_linker(flag)]
        self._numbers = itertools.count(1)

    def scan(self, path: str) -> SourceFile:
        return sources.scan(path, self.flags, self.inputs, self._preprocess)

    def compile(self, files: Sequence[SourceFile]) -> None:
        """Compile the files in the order that their modules need, several at once."""
        with lasting_imports():
            from concurrent.futures import ThreadPoolExecutor  # a cached build does without it

        self._note_foreign_modules(files)
        names = {file: self._object_name(file) for file in files}
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for stage in sources.in_stages(files):
                for dump in pool.map(self._compile, stage, map(names.get, stage)):
                    self.procedures.update(procedures_in(dump))
        self.objects += names.values()

    def link(self, others: Sequence[str]) -> bytes:
        """The shared library of the objects so far, and of `others` that were compiled before."""
        self._note_libraries(others)
        shared = (path for path in others if not path.endswith((".o", ".a")))
        places = [*map(os.path.dirname, shared), *values_of("-L", self.flags)]
        flags = [*self.flags, *(w for place in places for w in ("-Xlinker", f"-rpath={place}"))]
        start = ["-shared", "-fPIC", *_SELF_CONTAINED, "-o", "library.so", *self.objects]
        # Python may call any procedure of an archive. But its members may also clash with the
        # sources, or need what is not here, and then the linker takes only those that are used.
        choices = [others]
        if any(path.endswith(".a") for path in others):
            whole = ["-Wl,--whole-archive", *others, "-Wl,--no-whole-archive"]
            used = ["-Wl,--start-group", *others, "-Wl,--end-group"]
            choices = [whole, used] if self.objects or len(others) > 1 else [whole]
        self._first_that_works([[*start, *each, *flags] for each in choices], "link the library")
        with open(os.path.join(self.folder, "library.so"), "rb") as library:
            return library.read()

    def _object_name(self, file: SourceFile) -> str:
        """The linker's messages show it. The number keeps apart sources of the same name."""
        return f"{next(self._numbers)}-{os.path.splitext(os.path.basename(file.path))[0]}.o"

    def _preprocess(self, file: SourceFile) -> str:
        words = ["-E", *self._compile_flags, *file.language, file.path]
        return self.gfortran.run(words, self.folder, f"preprocess '{printable(file.path)}'")

    def _compile(self, file: SourceFile, name: str) -> str:
        words = ["-c", "-fPIC", "-o", name]
        if self.gfortran.version >= _MISMATCHES_REFUSED_SINCE and file.is_fixed:
            words.append("-fallow-argument-mismatch")  # as the compilers of its day did
        words += [*self._compile_flags, *file.language, file.path]
        # The listing is a debugging aid, and there are sound programs on which it fails.
        attempts = [[DUMP_FLAG, *words], words]
        return self._first_that_works(attempts, f"compile '{printable(file.path)}'")

    def _first_that_works(self, attempts: Sequence[Sequence[str]], purpose: str) -> str:
        for words in attempts[:-1]:
            try:
                return self.gfortran.run(words, self.folder, purpose)
            except BuildError:
                continue
        return self.gfortran.run(attempts[-1], self.folder, purpose)

    def _note_foreign_modules(self, files: Sequence[SourceFile]) -> None:
        defined = {module for file in files for module in file.defines}
        for file in files:
            folders = [os.path.dirname(file.path), *values_of("-I", self.flags)]
            for module, suffix in itertools.product(file.uses - defined, (".mod", ".smod")):
                self.inputs.find(module + suffix, folders)

    def _note_libraries(self, others: Sequence[str]) -> None:
        for path in others:
            self.inputs.required(path)
        for flag in self.flags:
            if os.path.isabs(flag):
                self.inputs.read(flag)
        for name in values_of("-l", self.flags):
            archive = name[1:] if name.startswith(":") else f"lib{name}.a"
            self.inputs.find(archive, values_of("-L", self.flags))


def _is_for_linker(flag: str) -> bool:
    return flag.startswith(("-l", "-L", "-Wl,")) or (
        os.path.isabs(flag) and sources.is_compiled(flag)
    )
