"""nagio check on Fortran sources: whether nagio has all the NAG routines that they use."""

from collections.abc import Sequence

from nagio.errors import NagException
from nagio.fortran.compiling import scan_sources
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.building.survey import Survey
from nagio.fortran.nag.catalogue import lacking
from sdpa.cli.support import console


def check(names: Sequence[str], flags: Sequence[str]) -> bool:
    """The sources make one program, so that each may define what another calls."""
    try:
        survey = Survey(scan_sources(names, flags))
    except NagException as error:
        console.complain(error)
        return False
    program = ", ".join(map(console.shown, names))
    if absent := survey.lacking():
        print(f"{program}: {lacking.refusal(absent).detail}")
        return False
    used = sorted((survey.routines() | survey.imported) & set(catalogue.routines()))
    found = f"nagio has {', '.join(used)}" if used else "it uses no NAG routine"
    print(f"{program}: ok ({found})")
    return True
