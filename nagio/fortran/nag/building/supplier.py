"""Adds to a build the modules and the externals that it wants from NAG's Library."""

from collections.abc import Iterable, Sequence

from nagio.fortran.compiling import BuildError, CompiledLibrary, compile_library
from nagio.fortran.compiling.sources import SourceFile
from nagio.fortran.compiling.workshop import Workshop
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.building import texts
from nagio.fortran.nag.building.survey import Survey
from nagio.fortran.nag.catalogue import lacking, lapack
from nagio.support.imports import lasting_imports
from nagio.units.files import PathName

with lasting_imports():
    import os

LINKAGE_SOURCE = os.path.join(os.path.dirname(__file__), "linkage.f90")
_OTHER_CONVENTIONS = ("-fdefault-integer-8", "-finteger-4-integer-8", "-ff2c")


def compile_program(paths: Iterable[PathName], flags: Iterable[str] = ()) -> CompiledLibrary:
    """As `compile_library`, for sources that may call NAG's Library.

    Raises
    ------
    MissingRoutineError
        If they use routines of NAG's that neither they nor nagio have.
    """
    return compile_library(paths, flags, _NagSupplier())


def origins() -> list[str]:
    """The files that our Fortran is made from. A build is out of date once one of them changes."""
    folders = (os.path.dirname(__file__), os.path.dirname(catalogue.__file__))
    ours = [entry.path for folder in folders for entry in os.scandir(folder) if entry.is_file()]
    return [*sorted(ours), catalogue.suite().__file__, *lapack.declaration_files()]


class _NagSupplier:
    def __init__(self) -> None:
        self._is_ready = False
        self._supplied: set[str] = set()

    def compile(self, workshop: Workshop, files: Sequence[SourceFile]) -> None:
        survey = Survey(files)
        if survey.modules:
            unknown = survey.unknown_imports()
            # What the sources do not define may be in an object or a library. The linker knows.
            if unknown - set(survey.defined) and not workshop.has_foreign_code:
                raise lacking.refusal(survey.lacking())
            self._get_ready(workshop)
            theirs = {name: survey.defined.get(name) for name in sorted(unknown)}
            text = texts.modules(survey.modules, survey.wanted_in_module(), theirs)
            workshop.compile_text("nag_library", text, texts.FLAGS)
        try:
            workshop.compile(files)
        except BuildError as error:
            # A function that the module should have declared has no type.
            if survey.modules and survey.lacking():
                raise lacking.refusal(survey.lacking()) from error
            raise

    def supply(self, workshop: Workshop, symbols: Iterable[str]) -> bool:
        names = {symbol.removesuffix("_") for symbol in symbols if symbol.endswith("_")}
        known = set(catalogue.routines())
        if absent := {name for name in names - known if lacking.is_nags(name)}:
            raise lacking.refusal(absent) from None
        if ours := names & known - self._supplied:
            self._supplied |= ours
            self._get_ready(workshop)
            workshop.compile_text("nag_routines", texts.externals(ours), texts.FLAGS)
        return bool(ours)

    def _get_ready(self, workshop: Workshop) -> None:
        if self._is_ready:
            return
        for flag in set(workshop.flags) & set(_OTHER_CONVENTIONS):
            raise BuildError(
                f"A program that is compiled with {flag} cannot call nagio's NAG, BLAS and LAPACK "
                "routines, which have 4-byte integers and gfortran's usual calling convention."
            )
        for path in origins():
            workshop.inputs.read(path)
        linkage = workshop.inputs.required(LINKAGE_SOURCE)
        workshop.compile_text("nag_linkage", linkage.decode(), texts.FLAGS)
        self._is_ready = True
