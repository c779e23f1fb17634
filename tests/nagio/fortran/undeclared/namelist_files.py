"""Random namelist files for one declared group, and gfortran's reading of them."""

import ast
import subprocess

from tests.nagio.fortran.gfortran import require_compiler

UNSET = {int: -77, float: -77.0, str: "unset", complex: complex(-77, -77), bool: False}
# Each member's type, and its number of elements.
SCALARS = {
    "n": int,
    "dt": float,
    "title": str,
    "flag": bool,
    "z": complex,
    "p%k": int,
    "p%w": float,
}
ARRAYS = {"k": int, "x": float, "names": str, "f": bool}
LENGTH = 6
ELEMENTS = {
    **SCALARS,
    **{f"{name}({i})": kind for name, kind in ARRAYS.items() for i in range(1, LENGTH + 1)},
    **{f"m({i},{j})": int for j in (1, 2) for i in (1, 2, 3)},
    **{f"t({i})%{name}": kind for i in (1, 2, 3) for name, kind in (("k", int), ("w", float))},
    "last": int,
}

_SHOW = {
    int: "print '(i0)', {0}",
    float: "print '(es26.17e3)', {0}",
    complex: "print '(es26.17e3, sp, es26.17e3, \"j\")', {0}",
    bool: "print '(a)', trim(merge('True ', 'False', {0}))",
    str: "print '(\"s\", a)', trim({0})",
}
_PROGRAM = """
program reader
  type part
    integer :: k
    real(8) :: w
  end type
  integer :: n, k(6), m(3, 2), last, status
  real(8) :: dt, x(6)
  character(40) :: title, names(6), file
  logical :: flag, f(6)
  complex(8) :: z
  type(part) :: p, t(3)
  namelist /run/ n, dt, title, flag, z, p, k, x, names, f, m, t
  namelist /other/ last
  do
    read (*, '(a)', end=9) file
    n = -77; k = -77; m = -77; last = -77; dt = -77; x = -77; z = (-77, -77)
    p = part(-77, -77); t = p; title = 'unset'; names = title; flag = .false.; f = flag
    open (10, file=file)
    read (10, run, iostat=status)
    rewind (10)
    if (status == 0) read (10, other, iostat=status)
    close (10)
    print *, status
    {show}
  end do
9 end program
"""


def build(folder):
    require_compiler()
    show = "\n".join(_SHOW[kind].format(name) for name, kind in ELEMENTS.items())
    (folder / "reader.f90").write_text(_PROGRAM.format(show=show))
    subprocess.run(["gfortran", "reader.f90", "-o", "reader"], cwd=folder, check=True)
    return folder / "reader"


def gfortran_reads(program, texts):
    """For each text, every element's value, or None if gfortran refuses it."""
    for number, text in enumerate(texts):
        (program.parent / f"{number}.nml").write_bytes(text.encode())
    script = "".join(f"{number}.nml\n" for number in range(len(texts)))
    printed = subprocess.check_output([program], input=script.encode(), cwd=program.parent)
    lines, results = iter(printed.decode().split("\n")), []
    for _ in texts:
        status = int(next(lines))
        found = zip(ELEMENTS, lines, strict=False)
        values = {
            n: line[1:] if line[0] == "s" else ast.literal_eval(line.strip()) for n, line in found
        }
        results.append(None if status else values)
    return results


def elements_in(groups):
    """The same, from dicts and lists."""
    values = {name: UNSET[kind] for name, kind in ELEMENTS.items()}

    def put(name, value, later=""):
        if isinstance(value, dict):
            name += f"({later[1:]})" if later else ""
            for part, inner in value.items():
                put(f"{name}%{part}", inner)
        elif isinstance(value, list):
            for index, inner in enumerate(value, 1):
                put(name, inner, f",{index}{later}")
        elif value is not None:
            name += f"({later[1:]})" if later else "(1)" * (name in ARRAYS)
            values[name] = value.rstrip() if isinstance(value, str) else value

    for group in groups.values():
        for name, value in group.items():
            put(name, value)
    return values


def random_value(kind, generator):
    if kind is str:
        return generator.choice(
            ["a", "it's", 'say "x"', "/data/run1", "a!b, c=1", "&other last=5 /"]
        )
    if kind is complex:
        return complex(random_value(float, generator), random_value(float, generator))
    if kind is float:
        return generator.choice([0.5, -2.0, 1e-3, 1.25e100, generator.random()])
    return generator.random() < 0.5 if kind is bool else generator.randrange(-50, 50)


def _spelt(kind, generator):
    value = random_value(kind, generator)
    if kind is str:
        quote = generator.choice("'\"")
        return quote + value.replace("&", "and ").replace(quote, 2 * quote) + quote
    if kind is bool:
        return generator.choice(["T", ".true.", ".T.", "true"] if value else ["F", ".FALSE.", "f"])
    if kind is complex:
        return f"({value.real}, {value.imag})"
    return repr(value).replace("e", generator.choice("eEdD"))


def _assignment(generator):
    name = generator.choice([*SCALARS, *ARRAYS, *ARRAYS, *ELEMENTS][:-1])
    if name in ARRAYS:
        kind, first = ARRAYS[name], generator.randint(1, 4)
        count = generator.randint(1, LENGTH + 1 - first)
        name += generator.choice(["", "", f"({first})", f"({first}:{first + count - 1})"])
    else:
        kind, count = ELEMENTS[name], 1
    text = ""
    while count:
        repeats = generator.choice([1, 1, 1, count])
        count -= repeats
        is_null = count and generator.random() < 0.15
        text += f"{repeats}*" * (repeats > 1) + ("" if is_null else _spelt(kind, generator))
        if count:
            text += ", " if is_null else generator.choice([", ", ",", " ", ",\n   ", " ! more\n  "])
    return generator.choice([name, name.upper()]) + generator.choice(["=", " = "]) + text


def random_text(generator):
    ends = [",\n ", "\n  ", ", ", " ", "  ! a = 'b' /\n ", ",\n\n! note\n "]
    body = "".join(
        _assignment(generator) + generator.choice(ends) for _ in range(generator.randrange(9))
    )
    start, end = generator.choice([("&run", "/"), ("&RUN", "&end"), ("$run", "$end")])
    gap = generator.choice([" ", "\n "])
    text = f"! R&D's input\n{start}{gap}{body}{end}\nprose\n&other last = 1 /\n"
    return text.replace("\n", generator.choice(["\n", "\n", "\r\n"]))


def random_changes(generator):
    """Changes for `patch_namelists`, and the elements that they set. None is as if never set."""
    changes, due = {}, {}
    for _ in range(generator.randint(1, 3)):
        name = generator.choice([*SCALARS, *ARRAYS, *ARRAYS, *ELEMENTS][:-1])
        if name in changes or any(other.startswith(f"{name}(") for other in changes):
            continue
        if name in ARRAYS:
            count = generator.randint(1, LENGTH)
            values = [random_value(ARRAYS[name], generator) for _ in range(count)]
            changes[name] = values
            values = values + [UNSET[ARRAYS[name]]] * (LENGTH - count)
            due |= {f"{name}({index})": value for index, value in enumerate(values, 1)}
        else:
            changes[name] = due[name] = random_value(ELEMENTS[name], generator)
    return changes, due
