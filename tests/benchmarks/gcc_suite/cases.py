"""Picks the tests that do I/O on an external unit, and reads the directives in their comments."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

_STRING = r'"(?:[^"\\]|\\.)*"|\{[^{}]*\}|[^\s{}]+'
_DIRECTIVE = re.compile(rf"\{{\s*dg-([a-z-]+)\s+({_STRING})(.*)\}}")
_FILE_STATEMENT = re.compile(
    r"\b(open|close|inquire|flush|f(get|put)c?|fseek|ftell|fnum|fstat|isatty|ttynam)\s*\("
    r"|\b(rewind|backspace|end\s*file)\b"
    r"|\b(read|write)\s*\(\s*(unit\s*=\s*)?(?!6\b)\d"
)
_CONSOLE_STATEMENT = re.compile(r"\bprint\b|\b(read|write)\s*(\(\s*(unit\s*=\s*)?)?(\*|6\b)")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


class GccTest(NamedTuple):
    name: str
    sources: list[Path]
    flags: list[str]
    environment: dict[str, str]
    should_fail: bool
    output: str
    """A regular expression that the standard output and error must hold between them."""

    def accepts(self, status, printed):
        return bool(status) == self.should_fail and bool(re.search(self.output, printed, re.S))


def tests_in(folder, with_console):
    """Tests that use a file or check what they print. `with_console` adds all that can print."""
    for path in sorted(folder.rglob("*.[fF]*")):
        text = path.read_text(encoding="latin-1") if path.is_file() else ""
        if not re.search(r"\{\s*dg-do\s+run", text):
            continue
        comment = r"!.*|^[c*].*" if path.suffix.lower() == ".f" else r"!.*"
        code = re.sub(comment, "", text.lower(), flags=re.M)
        prints = (with_console or "dg-output" in text) and _CONSOLE_STATEMENT.search(code)
        if prints or _FILE_STATEMENT.search(code):
            yield _test_of(path, text, folder)


def _test_of(path, text, folder):
    sources, flags, environment, should_fail, output = [path], [], {}, False, ""
    for name, word, rest in _DIRECTIVE.findall(text):
        value = _unquoted(word)
        if "target" in rest and not re.search(r"x86_64|linux|\*-\*-\*|!", rest):
            continue
        if name in ("options", "additional-options"):
            flags += shlex.split(value)
        elif name == "additional-sources":
            sources += [path.parent / source for source in value.split()]
        elif name == "set-target-env-var":
            environment[value] = _unquoted(rest.strip())
        elif name == "shouldfail":
            should_fail = True
        elif name == "output":
            output += value
    name = path.relative_to(folder).as_posix()
    return GccTest(name, sources, flags, environment, should_fail, output)


def _unquoted(word):
    """A word of Tcl."""
    if word.startswith('"'):
        return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), word[1:-1])
    return word[1:-1] if word.startswith("{") else word
