"""The manual's examples run, and its tables and links agree with the code."""

import doctest
import re
import runpy
import shlex
import shutil
import sys

import pytest

import nagio.fortran
import sdpa
from nagio.testing import fresh_manager
from sdpa.cli import main
from sdpa.cli.solve import OUTCOMES
from sdpa.cli.usage import build_parser
from sdpa.formats.forms import Form
from tests.data import EXAMPLES, REPOSITORY
from tests.nagio.fortran.libraries.conftest import require_runtime

DOCS = REPOSITORY / "docs"
PAGES = [REPOSITORY / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
LONGEST_CELL = 160

pytestmark = pytest.mark.filterwarnings("default::nagio.NagWarning")


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "meta_path", sys.meta_path[:])  # the drop-in adds a finder
    monkeypatch.syspath_prepend(tmp_path)
    with fresh_manager():
        yield
    for name in [name for name in sys.modules if name.startswith("naginterfaces")]:
        del sys.modules[name]


def run_session(session, capsys):
    """Run each "$ nagio ..." line, and compare what it prints with the lines below it."""
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        program, *arguments = shlex.split(command)
        assert program == "nagio"
        capsys.readouterr()
        main(arguments)
        printed = "".join(reversed(capsys.readouterr()))
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_examples_on_a_page(page, among_examples, capsys):
    if page.name == "cvxpy.md":
        pytest.importorskip("cvxpy")
    if re.search(r"\bbuild\(|^\$ nagio run .*\.f", text_of(page), re.MULTILINE):
        require_runtime()
    namespace = {"__name__": "__main__"}
    for language, code in BLOCK.findall(text_of(page)):
        if language == "console":
            run_session(code, capsys)
        elif ">>>" in code:
            test = doctest.DocTestParser().get_doctest(code, namespace, page.name, None, None)
            result = doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False)
            assert not result.failed
            namespace.update(test.globs)
        else:
            exec(compile(code, page.name, "exec"), namespace)


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_example_scripts_run_and_print(name, among_examples, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(name, run_name="__main__")
    assert capsys.readouterr().out.strip()


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^):]+)\)", text_of(page))
    ]
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page.name, link)
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", line.replace(" ", "-")) for line in headings]
    listed = {link for page, link in links if page.name == "README.md"}
    assert listed >= {f"docs/{page.name}" for page in PAGES[1:]}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_explanations_stay_out_of_tables(page):
    """A link's target does not count. One call, or a list of names, may have any length."""
    rows = [line for line in text_of(page).splitlines() if line.startswith("|")]
    cells = [cell.strip() for row in rows for cell in re.split(r"(?<!\\)\|", row)]
    prose = [cell for cell in cells if not re.fullmatch(r"`[^`]*`|([^ ,]+( [^ ,]+)?(, |$))+", cell)]
    shown = [re.sub(r"\]\([^)]*\)|[\[`]", "", cell) for cell in prose]
    assert [cell for cell in shown if len(cell) > LONGEST_CELL] == []


def test_errors_page_has_every_exception_with_its_bases():
    rows = re.findall(r"^\| `(\w+)` \| (`.*?`) \|", text_of(DOCS / "errors.md"), re.MULTILINE)
    public = [getattr(p, name) for p in (nagio, nagio.fortran, sdpa) for name in p.__all__]
    assert dict(rows) == {
        thing.__name__: ", ".join(f"`{base.__name__}`" for base in thing.__bases__)
        for thing in public
        if isinstance(thing, type) and issubclass(thing, Exception)
    }


@pytest.mark.parametrize("form", Form)
def test_table_of_forms(form):
    row = re.search(
        rf"^\| {re.escape(form.title)}.*",
        text_of(DOCS / "formats.md").replace("`", ""),
        re.MULTILINE,
    )
    _, _, strict, tolerant, _ = row[0].split("|")
    assert (strict.split()[0].strip(",:"), tolerant.split()[0].strip(",:")) == (
        form.strict,
        form.tolerant,
    )


def test_command_line_page_has_every_flag_and_status():
    page = text_of(DOCS / "cli.md")
    commands = build_parser()._subparsers._group_actions[0].choices
    for name, command in commands.items():
        section = page.split(f"## {name}\n")[1].split("\n## ")[0]
        for flag in re.findall(r"--[\w-]+", command.format_help()):
            assert flag == "--help" or f"`{flag}" in section, (name, flag)
    for status, (code, _) in OUTCOMES.items():
        assert re.search(rf"^\| {code} \|.*`{status}`", page, re.MULTILINE)
