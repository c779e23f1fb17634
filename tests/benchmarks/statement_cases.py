"""Every type of item, with every access, as the same loop in Fortran and in Python."""

import io
from typing import NamedTuple

import numpy as np

from nagio import fortran

# For each letter: its name, its declaration, its descriptor, and the item with which a READ asks.
TYPES = {
    "i": ("integer", "integer", "I8", "int"),
    "r": ("real", "real(8)", "E16.8", "float"),
    "c": ("complex", "complex(8)", "2E16.8", "complex"),
    "l": ("logical", "logical", "L2", "bool"),
    "s": ("string", "character(8)", "A8", "text"),
}
# For each kind of file: the specifiers of its OPEN, and whether it is listed or has a format.
FILES = {
    "list-directed": ({}, "*"),
    "formatted": ({}, "format"),
    "non-advancing": ({}, "format"),
    "unformatted": ({"form": "unformatted"}, None),
    "direct": ({"access": "direct"}, None),
    "formatted direct": ({"access": "direct", "form": "formatted"}, "format"),
    "stream": ({"access": "stream"}, None),
    "formatted stream": ({"access": "stream", "form": "formatted"}, "format"),
}
STREAMS = {
    "BytesIO": lambda path: io.BytesIO(path.read_bytes()),
    "StringIO": lambda path: io.StringIO(path.read_text()),
    "binary file": lambda path: path.open("r+b" if path.stat().st_size else "wb"),
    "text file": lambda path: path.open("r" if path.stat().st_size else "w"),
}


class Case(NamedTuple):
    """Many small statements with an item for each letter, or with `is_array` one large one."""

    file: str
    letters: str
    is_array: bool = False
    fmt: str | None = None
    stream: str | None = None

    def __str__(self):
        items = self.fmt or ", ".join(TYPES[letter][0] for letter in self.letters)
        stream = f", on {self.stream}" if self.stream else ""
        return f"{self.file}, {items}{' array' * self.is_array}{stream}"

    @property
    def format(self):
        if FILES[self.file][1] != "format":
            return FILES[self.file][1]
        fields = ",".join(TYPES[letter][2] for letter in self.letters)
        repeated = "8" + fields[1:] if self.letters == "c" else "4" + fields
        return self.fmt or f"({repeated if self.is_array else fields})"

    def opening(self, count):
        specifiers = FILES[self.file][0]
        if specifiers.get("access") != "direct":
            return specifiers
        size = values(self.letters[0], 1).itemsize // (4 if self.letters == "s" else 1)
        is_one_record = self.is_array and not self.format
        return {
            **specifiers,
            "recl": size * count if is_one_record else 128 if self.is_array else 40,
        }

    def specifiers(self, advance):
        """Those of the statement, which both languages spell alike but for `advance`."""
        if self.file.endswith("direct"):
            return ", rec=1" if self.is_array else ", rec=k"
        return f", advance={advance}" if self.file == "non-advancing" else ""


def values(letter, count):
    reals = np.random.default_rng(0).uniform(-1000, 1000, count)
    if letter == "s":
        return np.array([f"w{abs(int(1000 * real)):<7}" for real in reals])
    made = {"i": (1000 * reals).astype("i4"), "r": reals, "c": reals + 1j * reals[::-1]}
    return made.get(letter, reals > 0)


def fortran_source(cases):
    """A program that times one case: PROGRAM NUMBER VERB COUNT FILE. It flushes each WRITE."""
    lines = ["character(200) :: arguments(4)", "integer(8) :: start, finish, rate"]
    lines += ["integer :: n, k, number", "logical(1), allocatable :: flags(:)"]
    lines += [f"{TYPES[letter][1]}, allocatable :: {letter}(:)" for letter in TYPES]
    lines += [
        "do k = 1, 4; call get_command_argument(k, arguments(k)); end do",
        "read (arguments(1), *) number; read (arguments(3), *) n; allocate (r(n), s(n))",
        "call random_number(r); r = 2000 * r - 1000; i = int(1000 * r); l = r > 0; flags = l",
        "c = cmplx(r, r(n:1:-1), 8); write (s, '(\"w\", I0)') abs(i)",
        "select case (number)",
    ]
    for number, case in enumerate(cases):
        opening = "".join(f", {name}={value!r}" for name, value in case.opening(1).items())
        opening += " * n" * (case.is_array and case.file == "direct")
        fmt = {None: "", "*": ", *"}.get(case.format, f", {case.format!r}")
        control = f"(10{fmt}{case.specifiers(repr('no'))})"
        items = ", ".join(f"{letter}(k)" for letter in case.letters)
        if case.is_array:
            items = "flags" if case.letters == "l" else case.letters
        loop = f"do k = 1, {'1' if case.is_array else 'n'}"
        lines += [
            f"case ({number}); open (10, file=arguments(4){opening})",
            "call system_clock(start, rate)",
            "if (arguments(2) == 'write') then",
            f"{loop}; write {control} {items}; flush (10); end do",
            f"else; {loop}; read {control} {items}; end do; end if",
        ]
    lines += ["end select; call system_clock(finish)"]
    return "\n".join([*lines, "print *, real(finish - start, 8) / rate", "end", ""])


def python_loop(case, verb, count):
    """A function that does the case's statements on unit 10."""
    arrays = [values(letter, count) for letter in case.letters]
    names = {"text": fortran.Character(8), "statement": getattr(fortran, verb), "array": arrays[0]}
    call = f"statement(10, {case.format!r}, {{}}{case.specifiers(False)})"
    if case.is_array:
        body = call.format("array")
    elif verb == "read":
        items = ", ".join(TYPES[letter][3] for letter in case.letters)
        body = f"for k in range(1, {count + 1}): {call.format(items)}"
    else:
        columns = [
            [fortran.Character(8, v) for v in array] if letter == "s" else array.tolist()
            for letter, array in zip(case.letters, arrays, strict=True)
        ]
        names["rows"] = list(zip(range(1, count + 1), *columns, strict=True))
        items = ", ".join(f"v{k}" for k in range(len(arrays)))
        body = f"for k, {items} in rows: {call.format(items)}"
    exec(f"def loop():\n    {body}", names)
    return names["loop"]


SMALL = [Case(file, letter) for file in FILES for letter in TYPES]
MIXED = [
    Case("formatted", "sir", fmt="(A8,I8,F12.4)"),
    Case("list-directed", "slc"),
    Case("formatted", "s", fmt="(A)"),
    *(Case(file, "irr") for file in ("list-directed", "formatted", "unformatted")),
]
ON_FILE_OBJECTS = [
    Case(file, "sir", stream=stream)
    for file, (_, fmt) in FILES.items()
    for stream in STREAMS
    if stream in ("BytesIO", "binary file") or (fmt and not file.endswith("direct"))
]
ARRAYS = [Case(file, letter, True) for file in FILES if file != "non-advancing" for letter in TYPES]
