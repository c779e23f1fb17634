"""Option strings, and the manual's table of options."""

import pytest

import nagio
from sdpa import opt
from sdpa.opt.options.option_file import MOST_LINES
from sdpa.opt.options.table import COMMON, LAGRANGIAN, LP, LP_AND_SOCP, OPTIONS, PENNON, SOCP
from sdpa.opt.reports.listings import KEYWORDS
from sdpa.opt.support.keywords import LONGEST_TEXT
from tests.data import REPOSITORY
from tests.sdpa.opt.support import capturing, printed, refused, value, with_options

MANUAL = REPOSITORY / "docs" / "handles.md"
EPS = 2.0**-53
DEFAULTS = {
    "Task": "Minimize",
    "Outer Iteration Limit": 100,
    "Stop Tolerance 1": 1e-6,
    "Stop Tolerance 2": 1e-7,
    "Stop Tolerance Feasibility": 1e-7,
    "Stop Criteria": "Soft",
    "DIMACS Measures": "Check",
    "Initial X": "User",
    "Initial U": "Automatic",
    "Presolve Block Detect": "Yes",
    "Infinite Bound Size": 1e20,
    "Monitor Frequency": 0,
    "Print File": 9,
    "Print Level": 2,
    "Print Options": "Yes",
    "Monitoring File": -1,
    "Monitoring Level": 4,
    "List": "No",
    "Stats Time": "No",
    "Hessian Density": "Auto",
    "Initial P": "Automatic",
    "Init Value P": 1.0,
    "Init Value Pmat": 1.0,
    "Inner Iteration Limit": 100,
    "Inner Stop Criteria": "Heuristic",
    "Inner Stop Tolerance": 1e-2,
    "Linesearch Mode": "Auto",
    "P Min": EPS**0.5,
    "Pmat Min": EPS**0.5,
    "Preference": "Speed",
    "P Update Speed": 12,
    "Transform Constraints": "Auto",
    "U Update Restriction": 0.5,
    "Umat Update Restriction": 0.3,
    "Print Solution": "No",
    "Time Limit": 1e6,
    "LP Presolve": "Full",
    "LPIPM Algorithm": "Primal-Dual",
    "LPIPM Centrality Correctors": 6,
    "LPIPM Iteration Limit": 100,
    "LPIPM Max Iterative Refinement": 5,
    "LPIPM Monitor Frequency": 0,
    "LPIPM Scaling": "Arithmetic",
    "LPIPM Stop Tolerance": EPS**0.5,
    "LPIPM Stop Tolerance 2": EPS**0.6,
    "LPIPM System Formulation": "Auto",
    "SOCP Factorization Method": "Ma86",
    "SOCP Iteration Limit": 100,
    "SOCP Max Iterative Refinement": 9,
    "SOCP Monitor Frequency": 0,
    "SOCP Presolve": "Full",
    "SOCP Scaling": "None",
    "SOCP Stop Tolerance": EPS**0.5,
    "SOCP Stop Tolerance 2": EPS**0.5,
    "SOCP System Formulation": "Auto",
}


@pytest.fixture
def handle():
    return opt.handle_init(1)


def test_defaults_and_their_types(handle):
    assert set(OPTIONS) == set(DEFAULTS)
    for name, default in DEFAULTS.items():
        assert opt.handle_opt_get(handle, name) == {"value": default, "annotation": None}
        assert type(value(handle, name)) is type(default)


@pytest.mark.parametrize(
    ("optstr", "name", "expected"),
    [
        ("print level=3", "Print Level", 3),
        ("  PRINT\t LEVEL  =  +3  \n", "Print Level", 3),
        ("PrintLevel = 3" + " " * 9000, "Print Level", 3),
        ("Print Lev = 0 * no log", "Print Level", 0),
        ("Print File = -1", "Print File", -1),
        ("Dimacs = Compute", "DIMACS Measures", "Compute"),
        ("Task = max", "Task", "Maximize"),
        ("task = feasiblepoint", "Task", "Feasible Point"),
        ("Task = Feasible", "Task", "Feasible Point"),
        ("Initial X = AUTO", "Initial X", "Automatic"),
        ("Initial U = keep   previous", "Initial U", "Keep Previous"),
        ("Stats Time = Wall", "Stats Time", "Wall Clock"),
        ("Outer = 0", "Outer Iteration Limit", 0),
        ("Stop Tol 1 = 1.5D-3", "Stop Tolerance 1", 1.5e-3),
        ("Stop Tol Feas = .5", "Stop Tolerance Feasibility", 0.5),
        ("Init Value P = 1e4", "Init Value P", 1e4),
        ("Init Val P = 2", "Init Value P", 2.0),
        ("Init Val Pm = 2.", "Init Value Pmat", 2.0),
        (f"P Min = {EPS}", "P Min", EPS),
        ("Infinite Bound Size = 1000", "Infinite Bound Size", 1000.0),
        ("P Update Speed = 100", "P Update Speed", 100),
        ("L M = Armijo", "Linesearch Mode", "Armijo"),
        ("LPIPM Algorithm = sd", "LPIPM Algorithm", "Self-Dual"),
        ("LPIPM Centrality Correctors = -6", "LPIPM Centrality Correctors", -6),
        ("LPIPM Stop Tolerance = 1e-10", "LPIPM Stop Tolerance", 1e-10),
        ("LP Presolve = Yes", "LP Presolve", "Full"),
        ("SOCP Scaling = A", "SOCP Scaling", "Arithmetic"),
        ("SOCP System Formulation = AS", "SOCP System Formulation", "Augmented System"),
    ],
)
def test_a_string_sets_its_option_and_no_other(handle, optstr, name, expected):
    opt.handle_opt_set(handle, optstr)
    assert {key: value(handle, key) for key in DEFAULTS} == DEFAULTS | {name: expected}


@pytest.mark.parametrize(
    ("optstr", "errno", "message"),
    [
        ("Colour = Red", 11, "'Colour' is not recognized"),
        ("Pirnt Level = 1", 11, r"Did you mean Print Level\?"),
        ("Print = 1", 11, "ambiguous.*Print File, Print Level, Print Options or Print Solution"),
        ("Stop Tolerance = 1", 11, "ambiguous"),
        ("= 1", 11, "not recognized"),
        ("Print Level Two = 1", 11, "not recognized"),
        ("\x1b[2J = 1", 11, r"\\x1b"),
        pytest.param("Print Level = " + "1" * 5000, 11, "the limit is 4000", id="long"),
        ("Print Level 1", 12, "no '='"),
        ("", 12, "no '='"),
        ("Print Level = high", 13, "valid integer"),
        ("Print Level = 1.5", 13, "valid integer"),
        ("Print Level = 1 2", 13, "valid integer"),
        ("Outer Iteration Limit = 1_0", 13, "valid integer"),
        ("Print Level =", 13, "valid integer"),
        ("Stop Tolerance 1 = nan", 13, "valid real number"),
        ("Stop Tolerance 1 = 0,5", 13, "valid real number"),
        ("Print Level = 6", 15, "from 0 to 5"),
        ("Monitoring Level = -1", 15, "from 0 to 5"),
        ("Outer Iteration Limit = -1", 15, ">= 0"),
        ("Outer Iteration Limit = " + "9" * 30, 15, "out of range"),
        ("Inner Iteration Limit = 0", 15, ">= 1"),
        ("Monitor Frequency = -1", 15, ">= 0"),
        ("Print File = -2", 15, ">= -1"),
        ("P Update Speed = 101", 15, "from 1 to 100"),
        ("Stop Tolerance 2 = 0", 16, "> 0"),
        ("Stop Tolerance 2 = 1e999", 16, "out of range"),
        ("Infinite Bound Size = 999", 16, ">= 1000"),
        ("Init Value P = 1e-4", 16, "out of range"),
        ("Init Value Pmat = 10001", 16, "out of range"),
        ("Inner Stop Tolerance = 1001", 16, "<= 1000"),
        ("Pmat Min = 0.02", 16, "<= 0.01"),
        ("U Update Restriction = 1", 16, "< 1"),
        (f"Umat Update Restriction = {EPS}", 16, "out of range"),
        ("Task = Sleep", 17, "Minimize, Maximize or Feasible Point"),
        ("Task = M", 17, "ambiguous"),
        ("Task =", 17, "not recognized"),
        ("List = 1", 17, "No or Yes"),
    ],
)
def test_a_bad_string_gets_its_errno_and_changes_nothing(handle, optstr, errno, message):
    with refused(errno, message, unchanged=with_options(handle, "Task = Max", "Print Level = 1")):
        opt.handle_opt_set(handle, optstr)


def test_getting_an_unknown_option(handle):
    assert value(handle, " dimacs ") == "Check"
    with refused(11, "not recognized"):
        value(handle, "Colour")


@pytest.mark.parametrize("function", [opt.handle_opt_set, opt.handle_opt_get])
def test_optstr_must_be_a_string(handle, function):
    with pytest.raises(nagio.NagTypeError, match="argument optstr"):
        function(handle, b"Defaults")


def test_resetting_one_option_and_all(handle):
    untouched = printed(handle)
    with_options(handle, "Task = Max", "Print Level = 1", "List = No", "task = DEFAULT")
    assert "Task = Minimize * d\n" in printed(handle)
    assert "Print Level = 1 * U\n" in printed(handle)
    assert "List = No * U\n" in printed(handle)
    assert printed(with_options(handle, " defaults ")) == untouched
    assert printed(with_options(handle, "Task = Max", "Defaults = anything")) == untouched


def test_handles_do_not_share_options(handle):
    with_options(opt.handle_init(1), "Print Level = 5")
    assert value(handle, "Print Level") == 2


def test_list_echoes_each_setting(handle):
    manager, stream = capturing(locus=True)
    for optstr in ("Print Level = 1", "List = Yes", "dimacs=no", "Print File = -1", "Task = Max"):
        opt.handle_opt_set(handle, optstr, manager)
    assert stream.getvalue().splitlines() == [
        "sdpa.opt.handle_opt_set: List = Yes",
        "sdpa.opt.handle_opt_set: DIMACS Measures = No",
    ]


def test_list_does_not_need_the_manager_of_the_print_file(handle, capsys):
    with_options(handle, "Print File = 77", "List = Yes")
    assert capsys.readouterr().out == "sdpa.opt.handle_opt_set: List = Yes\n"


def manual_row(name, option):
    default = option.kind.default
    default = f"{default:.6g}" if isinstance(default, float) else default
    return f"| {name} | {default} | {option.kind.allowed} | {option.effect or 'None'} |"


def test_the_manual_has_the_functions_keywords_and_limits():
    functions = [f"| `{name}(" for name in opt.__all__ if name.startswith("handle_")]
    keywords = [f"`{keyword}`" for keyword in KEYWORDS]
    limits = [f"{LONGEST_TEXT} characters", f"{MOST_LINES} lines"]
    for fact in (*functions, *keywords, *limits):
        assert fact in MANUAL.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("page", "options"),
    [
        ("handles.md", COMMON | PENNON),
        ("bilinear.md", LAGRANGIAN),
        ("linear.md", LP_AND_SOCP | LP | SOCP),
    ],
)
def test_the_manual_has_the_table(page, options):
    text = MANUAL.with_name(page).read_text(encoding="utf-8")
    table = text.partition("| Option | Default | Values | Effect |\n")[2].partition("\n\n")[0]
    assert table.splitlines()[1:] == [manual_row(*item) for item in options.items()]
