"""compile_library, and the checks on its arguments."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import nagio
from nagio.errors import NagValueError
from nagio.fortran.compiling import cache, sources
from nagio.fortran.compiling.compiler import BuildError, Gfortran, anchored
from nagio.fortran.compiling.procedures import Procedure
from nagio.fortran.compiling.workshop import Supplier, Workshop
from nagio.support import suffixes, system
from nagio.support.arguments import wrong_type
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable
from nagio.units.files import PathName, is_path, path_name

with lasting_imports():
    import os
    import tempfile

_LAYOUT = 3  # of a cached entry


class CompiledLibrary:
    """A shared library that is not loaded yet.

    Attributes
    ----------
    content : bytes
        Its file.
    procedures : dict
        Those of its sources, by the names that the linker knows, such as ``step_``.
    needs_python : bool
        Whether a supplier has given it routines, which cannot run until they are connected.
    """

    def __init__(self, entry: cache.Entry) -> None:
        self.content = entry.content
        self.needs_python = bool(entry.facts["is_supplied"])
        self.procedures = {
            symbol: Procedure.from_json(fields)
            for symbol, fields in entry.facts["procedures"].items()
        }

    @contextmanager
    def fresh_copy(self) -> Iterator[str]:
        """The path of a new copy, which has static data of its own. Load it inside the block.

        The block runs on the real disk, and the file is removed at its end.
        """
        with _scratch_folder() as folder:
            path = os.path.join(folder, "library.so")
            with _disk_failures(), open(path, "wb") as file:
                file.write(self.content)
            yield path


def compile_library(
    paths: Iterable[PathName], flags: Iterable[str] = (), supplier: Supplier | None = None
) -> CompiledLibrary:
    """Compile sources and link them with objects and archives, or take the result from the cache.

    Raises
    ------
    BuildError
        If a file cannot be read, gfortran is missing, or it refuses the sources.
    """
    if not system.can_attach():
        raise BuildError(
            "nagio builds Fortran sources only on Linux, on 64-bit x86 and Arm.\n"
            "Compile the program yourself, and run_program will run the executable on the units."
        )
    names, words = _names(paths), _flags(flags)
    with lasting_imports():
        names, words = list(dict.fromkeys(map(os.path.abspath, names))), anchored(words)
        given = cache.Inputs()
        for name in names:
            given.required(name)
        gfortran = Gfortran()
        ours = [nagio.__version__, _LAYOUT, type(supplier).__name__]
        key = cache.key_of(ours, gfortran.identity(), given.digests, words)
        if (entry := cache.fetch(key)) is None:
            with _scratch_folder() as folder:
                workshop = Workshop(gfortran, names, words, folder)
                content = workshop.build(supplier)
            facts = {"procedures": workshop.procedures, "is_supplied": workshop.is_supplied}
            entry = cache.Entry(content, facts)
            cache.store(key, entry, workshop.inputs)
    return CompiledLibrary(entry)


def scan_sources(paths: Iterable[PathName], flags: Iterable[str] = ()) -> list[sources.SourceFile]:
    """Read sources as a build would. Without gfortran, every branch of an ``#if`` is read."""
    names, words = _names(paths), _flags(flags)
    with _scratch_folder() as folder:
        names, words = list(map(os.path.abspath, names)), anchored(words)
        try:
            gfortran = Gfortran()
        except BuildError:
            return [sources.scan(name, words, cache.Inputs(), None) for name in names]
        return Workshop(gfortran, names, words, folder).scan()


def _names(paths: Iterable[PathName]) -> list[str]:
    names = [path_name(path, "sources") for path in paths]
    if not names:
        raise NagValueError("There is nothing to build: give at least one source file.")
    for name in names:
        if not suffixes.is_buildable(name):
            known = ", ".join(suffixes.FIXED_FORM + suffixes.FREE_FORM)
            raise BuildError(
                f"'{printable(name)}' is not named as a Fortran source ({known}), "
                "an object (.o) or a library (.a, .so)."
            )
    return names


def _flags(flags: object) -> list[str]:
    if isinstance(flags, str | bytes) or not isinstance(flags, Iterable):
        raise wrong_type("flags", "a list of words, such as ['-O2', '-g']", flags)
    words = list(flags)
    for word in words:
        if not is_path(word):
            raise wrong_type("flags", "made of strings", word)
    words = [path_name(word) for word in words]
    if any("\0" in word for word in words):
        raise NagValueError("flags cannot hold a null character.")
    return words


@contextmanager
def _scratch_folder() -> Iterator[str]:
    with lasting_imports():
        with _disk_failures():
            temporary = tempfile.TemporaryDirectory(prefix="nagio-", ignore_cleanup_errors=True)
        with temporary as folder:
            yield folder


@contextmanager
def _disk_failures() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BuildError(f"Cannot write in the temporary folder: {cause_of(error)}.") from error
