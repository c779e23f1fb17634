"""Every option, declared once. Setting, getting, the listing and the manual follow this table."""

from typing import NamedTuple

from nagio.units.table import ADVISORY_UNIT
from sdpa.opt.options.kinds import Integer, Real, Word
from sdpa.opt.support.solver_names import Solver

EPS = 2.0**-53


class Option(NamedTuple):
    kind: Integer | Real | Word
    effect: str | None = None
    """None for an option that only steers NAG's method: it is checked, stored and listed."""


COMMON = {
    "Task": Option(
        Word("Minimize", "Maximize", "Feasible Point"),
        "What to do with the objective. With none, the task is Feasible Point",
    ),
    "Infinite Bound Size": Option(
        Real(1e20, least=1000), "Bounds of this size or more are infinite, if set after it"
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
}

PENNON = {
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
    "Monitor Frequency": Option(
        Integer(0, least=0), "Return with inform = 1 after every so many iterations; 0 for never"
    ),
}

LAGRANGIAN = {
    "Hessian Density": Option(
        Word("Auto", "Dense", "Sparse"), "How the Hessian is stored. Auto goes by its pattern"
    ),
    "Initial P": Option(
        Word("Automatic", "Keep Previous"), "Start from the two values below, or the last solve's"
    ),
    "Init Value P": Option(
        Real(1.0, least=EPS**0.25, most=1e4), "The first penalty of scalar constraints"
    ),
    "Init Value Pmat": Option(
        Real(1.0, least=EPS**0.25, most=1e4), "That of blocks, doubled until over the violation"
    ),
    "Inner Iteration Limit": Option(Integer(100, least=1), "The most Newton steps in an iteration"),
    "Inner Stop Criteria": Option(
        Word("Heuristic", "Strict"), "Whether Newton's method may stop once it gains little"
    ),
    "Inner Stop Tolerance": Option(
        Real(1e-2, above=0, most=1e3), "For the gradient in the first iteration. Later it is less"
    ),
    "Linesearch Mode": Option(
        Word("Auto", "Fullstep", "Armijo", "Goldstein"), "The rule for a step. Auto is Goldstein"
    ),
    "P Min": Option(Real(EPS**0.5, least=EPS, most=1e-2), "The least scalar penalty"),
    "Pmat Min": Option(Real(EPS**0.5, least=EPS, most=1e-2), "The least penalty of a block"),
    "Preference": Option(Word("Speed", "Memory"), "What to save in forming the Hessian"),
    "P Update Speed": Option(
        Integer(12, least=1, most=100),
        "The iterations in which a penalty's logarithm goes half way to its least",
    ),
    "Transform Constraints": Option(
        Word("Auto", "No", "Equalities"), "Equalities makes each one two inequalities. Auto is No"
    ),
    "U Update Restriction": Option(
        Real(0.5, above=EPS, below=1), "The least share that an iteration leaves of a multiplier"
    ),
    "Umat Update Restriction": Option(Real(0.3, above=EPS, below=1), "The same for a block's"),
}

_FORMULATION = Word(
    "Auto", "Augmented System", "Normal Equations", AS="Augmented System", NE="Normal Equations"
)
_PRESOLVE = Word("Full", "Basic", "No", YES="Full")

LP_AND_SOCP = {
    "Print Solution": Option(
        Word("No", "X", "Yes", "All"),
        "Whether the log ends with x, or (Yes, All) the multipliers too",
    ),
    "Time Limit": Option(Real(1e6, above=0), "In seconds, for the whole solve"),
}
"""NAG's Pennon lacks these. Ours honours them too, and lists them once they are set."""

LP = {
    "LPIPM Algorithm": Option(
        Word("Primal-Dual", "Self-Dual", PD="Primal-Dual", SD="Self-Dual"),
        "The engine: HiGHS, or Clarabel",
    ),
    "LPIPM Iteration Limit": Option(Integer(100, least=1), "The most interior-point iterations"),
    "LPIPM Stop Tolerance": Option(Real(EPS**0.5, above=EPS), "For feasibility and the gap"),
    "LPIPM Stop Tolerance 2": Option(
        Real(EPS**0.6, above=EPS), "For Clarabel's proof of infeasibility"
    ),
    "LPIPM Monitor Frequency": Option(
        Integer(0, least=0), "Call monit after every so many iterations; 0 for never"
    ),
    "LPIPM Max Iterative Refinement": Option(
        Integer(5, least=0), "The most refinements of each of Clarabel's directions"
    ),
    "LP Presolve": Option(_PRESOLVE, "Whether the engine presolves. Basic is as Full"),
    "LPIPM Centrality Correctors": Option(Integer(6)),
    "LPIPM Scaling": Option(Word("Arithmetic", "Geometric", "None")),
    "LPIPM System Formulation": Option(_FORMULATION),
}

SOCP = {
    "SOCP Iteration Limit": Option(Integer(100, least=1), "The most iterations"),
    "SOCP Stop Tolerance": Option(Real(EPS**0.5, above=EPS), "For feasibility and the gap"),
    "SOCP Stop Tolerance 2": Option(Real(EPS**0.5, above=EPS), "For a proof of infeasibility"),
    "SOCP Monitor Frequency": Option(
        Integer(0, least=0), "Call monit after every so many iterations; 0 for never"
    ),
    "SOCP Max Iterative Refinement": Option(
        Integer(9, least=0), "The most refinements of each direction"
    ),
    "SOCP Presolve": Option(_PRESOLVE, "Whether Clarabel presolves. Basic is as Full"),
    "SOCP Scaling": Option(Word("None", "Arithmetic", "Geometric")),
    "SOCP System Formulation": Option(_FORMULATION),
    "SOCP Factorization Method": Option(Word("Ma86", "Ma97")),
}

OPTIONS_OF = {
    Solver.pennon: COMMON | PENNON | LAGRANGIAN,
    Solver.lp_ipm: COMMON | LP_AND_SOCP | LP,
    Solver.socp_ipm: COMMON | LP_AND_SOCP | SOCP,
}
OPTIONS = COMMON | PENNON | LAGRANGIAN | LP_AND_SOCP | LP | SOCP
"""One handle holds them all, since scripts set them before they name a solver."""
