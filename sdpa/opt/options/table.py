"""Every option, declared once. Setting, getting, the listing and the manual follow this table."""

from typing import NamedTuple

from nagio.units.table import ADVISORY_UNIT
from sdpa.opt.options.kinds import Integer, Real, Word

EPS = 2.0**-53


class Option(NamedTuple):
    kind: Integer | Real | Word
    effect: str | None = None
    """None for an option that only steers NAG's method: it is checked, stored and listed."""


OPTIONS = {
    "Task": Option(
        Word("Minimize", "Maximize", "Feasible Point"),
        "What to do with the objective. With none, the task is Feasible Point",
    ),
    "Outer Iteration Limit": Option(Integer(100, least=0), "The most iterations to take"),
    "Stop Tolerance 1": Option(Real(1e-6, above=0), "For the relative duality gap"),
    "Stop Tolerance 2": Option(
        Real(1e-7, above=0), "For optimality, and for all six DIMACS errors if they are checked"
    ),
    "Stop Tolerance Feasibility": Option(Real(1e-7, above=0), "For the constraints on x"),
    "Stop Criteria": Option(
        Word("Soft", "Strict"), "A point just short of the tolerances is errno 50, or 24 if Strict"
    ),
    "DIMACS Measures": Option(
        Word("Check", "Compute", "No"),
        "Hold the DIMACS errors to Stop Tolerance 2, only report them, or leave them out",
    ),
    "Initial X": Option(Word("User", "Automatic"), "Whether x is a hint of where to start"),
    "Initial U": Option(
        Word("Automatic", "User", "Keep Previous"),
        "Take no hint of the multipliers, take u and ua, or take those of the last solve",
    ),
    "Presolve Block Detect": Option(
        Word("Yes", "No"), "Whether to split blocks into their independent parts"
    ),
    "Infinite Bound Size": Option(
        Real(1e20, least=1000), "Bounds of this size or more are infinite, if set after it"
    ),
    "Monitor Frequency": Option(
        Integer(0, least=0), "Return with inform = 1 after every so many iterations; 0 for never"
    ),
    "Print File": Option(
        Integer(ADVISORY_UNIT, least=-1),
        "The unit for the log, by default the manager's advisory unit; -1 for none",
    ),
    "Print Level": Option(
        Integer(2, least=0, most=5),
        "0 nothing; 1 status and objective; 2 the whole log; 3 to 5 with more columns",
    ),
    "Print Options": Option(Word("Yes", "No"), "Whether the log lists the options"),
    "Monitoring File": Option(Integer(-1, least=-1), "The unit for a second log; -1 for none"),
    "Monitoring Level": Option(Integer(4, least=0, most=5), "As Print Level, for the second log"),
    "List": Option(Word("No", "Yes"), "Whether to echo each option to Print File as it is set"),
    "Stats Time": Option(
        Word("No", "Yes", "CPU", "Wall Clock"),
        "Whether the log gives the time, and by which clock. Yes is Wall Clock",
    ),
    "Hessian Density": Option(Word("Auto", "Dense", "Sparse")),
    "Initial P": Option(Word("Automatic", "Keep Previous")),
    "Init Value P": Option(Real(1.0, least=EPS**0.25, most=1e4)),
    "Init Value Pmat": Option(Real(1.0, least=EPS**0.25, most=1e4)),
    "Inner Iteration Limit": Option(Integer(100, least=1)),
    "Inner Stop Criteria": Option(Word("Heuristic", "Strict")),
    "Inner Stop Tolerance": Option(Real(1e-2, above=0, most=1e3)),
    "Linesearch Mode": Option(Word("Auto", "Fullstep", "Armijo", "Goldstein")),
    "P Min": Option(Real(EPS**0.5, least=EPS, most=1e-2)),
    "Pmat Min": Option(Real(EPS**0.5, least=EPS, most=1e-2)),
    "Preference": Option(Word("Speed", "Memory")),
    "P Update Speed": Option(Integer(12, least=1, most=100)),
    "Transform Constraints": Option(Word("Auto", "No", "Equalities")),
    "U Update Restriction": Option(Real(0.5, above=EPS, below=1)),
    "Umat Update Restriction": Option(Real(0.3, above=EPS, below=1)),
}
