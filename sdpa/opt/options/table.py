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
        "What to do with the objective. A problem with no objective counts as Feasible Point",
    ),
    "Infinite Bound Size": Option(
        Real(1e20, least=1000),
        "A bound of this size or more is infinite. It applies to bounds that you set later",
    ),
    "Print File": Option(
        Integer(ADVISORY_UNIT, least=-1),
        "The unit for the log, by default the manager's advisory unit. -1 turns the log off",
    ),
    "Print Level": Option(
        Integer(2, least=0, most=5),
        "0 prints nothing, 1 the status and objective, 2 the whole log. 3 to 5 add columns",
    ),
    "Print Options": Option(Word("Yes", "No"), "Whether the log lists the options"),
    "Monitoring File": Option(
        Integer(-1, least=-1), "The unit for a second log. -1 turns that log off"
    ),
    "Monitoring Level": Option(Integer(4, least=0, most=5), "The Print Level of the second log"),
    "List": Option(Word("No", "Yes"), "Whether to echo each option to Print File as it is set"),
    "Stats Time": Option(
        Word("No", "Yes", "CPU", "Wall Clock"),
        "Whether the log gives the time, and by which clock. Yes means Wall Clock",
    ),
}

PENNON = {
    "Outer Iteration Limit": Option(
        Integer(100, least=0), "The solver stops after this many iterations"
    ),
    "Stop Tolerance 1": Option(Real(1e-6, above=0), "The tolerance for the relative duality gap"),
    "Stop Tolerance 2": Option(
        Real(1e-7, above=0),
        "The tolerance for optimality, and for all six DIMACS errors if they are checked",
    ),
    "Stop Tolerance Feasibility": Option(
        Real(1e-7, above=0), "The tolerance for the violation of the constraints on x"
    ),
    "Stop Criteria": Option(
        Word("Soft", "Strict"),
        "A point that just misses the tolerances gives errno 50 if Soft, and errno 24 if Strict",
    ),
    "DIMACS Measures": Option(
        Word("Check", "Compute", "No"),
        "Check holds the DIMACS errors to Stop Tolerance 2. Compute only reports them",
    ),
    "Initial X": Option(
        Word("User", "Automatic"), "Whether the solver takes your x as a hint of where to start"
    ),
    "Initial U": Option(
        Word("Automatic", "User", "Keep Previous"),
        "The starting multipliers: the solver's own, your u and ua, or those of the last solve",
    ),
    "Presolve Block Detect": Option(
        Word("Yes", "No"), "Whether to split blocks into their independent parts"
    ),
    "Monitor Frequency": Option(
        Integer(0, least=0),
        "The solver returns with inform = 1 after every so many iterations. 0 means never",
    ),
}

LAGRANGIAN = {
    "Hessian Density": Option(
        Word("Auto", "Dense", "Sparse"),
        "How the Hessian is stored. Auto chooses from its sparsity pattern",
    ),
    "Initial P": Option(
        Word("Automatic", "Keep Previous"),
        "The starting penalties: the next two options, or those of the last solve",
    ),
    "Init Value P": Option(
        Real(1.0, least=EPS**0.25, most=1e4), "The starting penalty of the scalar constraints"
    ),
    "Init Value Pmat": Option(
        Real(1.0, least=EPS**0.25, most=1e4),
        "The starting penalty of the blocks. It is doubled until it exceeds the violation",
    ),
    "Inner Iteration Limit": Option(
        Integer(100, least=1), "The greatest number of Newton steps in one outer iteration"
    ),
    "Inner Stop Criteria": Option(
        Word("Heuristic", "Strict"),
        "Heuristic lets Newton's method stop early, once its steps gain little",
    ),
    "Inner Stop Tolerance": Option(
        Real(1e-2, above=0, most=1e3),
        "The tolerance for the gradient in the first outer iteration. Later ones use less",
    ),
    "Linesearch Mode": Option(
        Word("Auto", "Fullstep", "Armijo", "Goldstein"),
        "The rule that chooses the length of a Newton step. Auto means Goldstein",
    ),
    "P Min": Option(
        Real(EPS**0.5, least=EPS, most=1e-2),
        "The lower limit on the penalty of a scalar constraint",
    ),
    "Pmat Min": Option(
        Real(EPS**0.5, least=EPS, most=1e-2), "The lower limit on the penalty of a block"
    ),
    "Preference": Option(
        Word("Speed", "Memory"),
        "Whether the Hessian is formed in the fastest way, or with the least memory",
    ),
    "P Update Speed": Option(
        Integer(12, least=1, most=100),
        "In this many iterations, a penalty's logarithm goes half way to its lower limit",
    ),
    "Transform Constraints": Option(
        Word("Auto", "No", "Equalities"),
        "Equalities replaces each equality by two inequalities. Auto means No",
    ),
    "U Update Restriction": Option(
        Real(0.5, above=EPS, below=1),
        "One iteration cannot shrink a scalar multiplier below this fraction of its value",
    ),
    "Umat Update Restriction": Option(
        Real(0.3, above=EPS, below=1), "The same restriction for the multiplier of a block"
    ),
}

_FORMULATION = Word(
    "Auto", "Augmented System", "Normal Equations", AS="Augmented System", NE="Normal Equations"
)
_PRESOLVE = Word("Full", "Basic", "No", YES="Full")

LP_AND_SOCP = {
    "Print Solution": Option(
        Word("No", "X", "Yes", "All"),
        "X ends the log with x. Yes and All add the multipliers",
    ),
    "Time Limit": Option(Real(1e6, above=0), "The limit on the whole solve, in seconds"),
}
"""NAG's Pennon lacks these. Ours honours them too, and lists them once they are set."""

LP = {
    "LPIPM Algorithm": Option(
        Word("Primal-Dual", "Self-Dual", PD="Primal-Dual", SD="Self-Dual"),
        "Primal-Dual uses HiGHS, and Self-Dual uses Clarabel",
    ),
    "LPIPM Iteration Limit": Option(
        Integer(100, least=1), "The solver stops after this many interior-point iterations"
    ),
    "LPIPM Stop Tolerance": Option(
        Real(EPS**0.5, above=EPS), "The tolerance for feasibility and for the duality gap"
    ),
    "LPIPM Stop Tolerance 2": Option(
        Real(EPS**0.6, above=EPS), "The tolerance for Clarabel's proof of infeasibility"
    ),
    "LPIPM Monitor Frequency": Option(
        Integer(0, least=0), "The solver calls monit after every so many iterations. 0 means never"
    ),
    "LPIPM Max Iterative Refinement": Option(
        Integer(5, least=0), "How many times Clarabel may refine each search direction"
    ),
    "LP Presolve": Option(_PRESOLVE, "Whether the engine presolves. Basic means the same as Full"),
    "LPIPM Centrality Correctors": Option(Integer(6)),
    "LPIPM Scaling": Option(Word("Arithmetic", "Geometric", "None")),
    "LPIPM System Formulation": Option(_FORMULATION),
}

SOCP = {
    "SOCP Iteration Limit": Option(
        Integer(100, least=1), "The solver stops after this many iterations"
    ),
    "SOCP Stop Tolerance": Option(
        Real(EPS**0.5, above=EPS), "The tolerance for feasibility and for the duality gap"
    ),
    "SOCP Stop Tolerance 2": Option(
        Real(EPS**0.5, above=EPS), "The tolerance for a proof of infeasibility"
    ),
    "SOCP Monitor Frequency": Option(
        Integer(0, least=0), "The solver calls monit after every so many iterations. 0 means never"
    ),
    "SOCP Max Iterative Refinement": Option(
        Integer(9, least=0), "How many times Clarabel may refine each search direction"
    ),
    "SOCP Presolve": Option(_PRESOLVE, "Whether Clarabel presolves. Basic means the same as Full"),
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
