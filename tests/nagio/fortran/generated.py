"""Seeded cases for the comparison with gfortran. Each function takes a random.Random."""

import math

import numpy as np

from tests.nagio.fortran.gfortran import LENGTH, SIGNATURES, Case, Statement

GOOD = {
    "i": "0 1 -1 +7 007 42 -2147483648 2147483647",
    "k": "0 -3 +12 2147483648 9223372036854775807 -9223372036854775808",
    "r": "1 -0 .5 5. -1.5 +2.25e3 1d-3 1D+2 1q2 1.5+3 1.5-3 0.1 1e999 1e-999 4.9e-324 "
    "123456789012345678901234567890.5 inf -Infinity NaN nan(a)",
    "c": "(1,2) (-1.5,2d3) (_1_,_2_) (1,~2) (1~,2) (inf,-0)",
    "l": "T F t f .true. .FALSE. .t",
    "s": "a word much_longer_than_eight 'a_b' \"a,b/c\" 'it''s' \"say_\"\"x\"\"\" '' 'a~b' it's "
    "12 1.5 a*b",
}
BAD = {
    "i": "1.5 x 1e3 2147483648 -2147483649 1- --1 0x10 0*1 + 1_2x",
    "k": "9223372036854775808 1. 'a' 999999999999999999999999999999",
    "r": "x 1.2.3 1x e5 --1 1e5.0 infinit (1,2) 1e+ 0*1 T",
    "c": "1 (1) (1,2,3) (1,2)x (a,b) (1_2)",
    "l": "1 x .x yes",
    "s": "'a'b 0*a",
}
for table in (GOOD, BAD):
    table["f"], table["z"] = table["r"], table["c"]

SEPARATORS = [" "] * 6 + [",", ", ", " , ", "\t", "   ", "\n", " \n ", ",\n", "\n,", "\n\n", ",,"]


def _token(random, table, letter):
    token = random.choice(table[letter].split())
    return token.replace("_", " ").replace("~", "\n") if letter != "s" or "'" in token else token


def _line_ends(random, text):
    return text.replace("\n", random.choice(["\n", "\n", "\r\n"])).encode()


def list_read(random):
    signature = random.choice(SIGNATURES)
    text = random.choice(["", "", "", " ", "\n", ",", " \n "])
    for letter in signature[: random.choice([9, 9, 9, 9, 2])]:
        luck = random.random()
        token = _token(random, BAD if luck < 0.04 else GOOD, letter)
        if luck > 0.8 and len(set(signature)) == 1:
            token = random.choice([f"2*{token}", f"3*{token}", f"1*{token}", "2*", "1*"])
        elif 0.5 < luck < 0.53:
            token = "/"
        text += token + random.choice(SEPARATORS)
    text += random.choice(["\n", "\n", "\nnext\n", " 99 rest\nnext\n"])
    return Case(
        _line_ends(random, text), [Statement("read", signature), Statement("read", "s", "(a)")]
    )


def _real(random):
    return random.choice(
        [
            random.uniform(-10, 10),
            random.uniform(-1, 1) * 10.0 ** random.randint(-8, 18),
            random.uniform(-1, 1) * 10.0 ** random.randint(-320, 308),
            random.randint(-999, 999) / 2 ** random.randint(0, 5),  # ties
            10.0 ** random.randint(-5, 18) * random.choice([1, 0.99999, 0.9996, 0.96]),
            random.choice([0.0, -0.0, math.inf, -math.inf, math.nan, 5e-324, 1e100, 1e-100]),
        ]
    )


def value(random, letter):
    if letter in "ik":
        bits = random.randint(0, 31 if letter == "i" else 63)
        number = random.randrange(-(2**bits), 2**bits)
        return number if letter == "i" else np.int64(number)
    if letter in "ls":
        word = random.choice(["", "a", " b c", "12345678"]).ljust(LENGTH)
        return word if letter == "s" else random.random() < 0.5
    number = complex(_real(random), _real(random)) if letter in "cz" else _real(random)
    with np.errstate(over="ignore"):
        return {"f": np.float32, "z": np.complex64}.get(letter, type(number))(number)


def list_write(random):
    signature = random.choice(SIGNATURES)
    values = tuple(value(random, letter) for letter in signature)
    return Case(b"", [Statement("write", signature, "*", values)])


def _descriptor(random, letter, output):
    width, digits = random.randint(1, 24 if output else 9), random.randint(1, 8)
    choices = {
        "i": [f"I{width}", f"I{width}", f"I{width + digits}.{digits}", f"Z{width}", f"O{width}"],
        "r": [f"{name}{width}.{digits}" for name in ("F", "F", "E", "D", "ES", "EN", "G")],
        "l": [f"L{width}"],
        "s": ["A", f"A{width}"],
    }
    choices["r"] += [f"F{width}.0"]
    if output:
        choices["i"] += ["I0", f"I0.{digits}", f"I{width}.0", "Z0", f"B{width}"]
        choices["r"] += [f"F0.{digits}", "F0.0", f"ES{width}.0", "F40.20", "ES30.20"]
        choices["r"] += [
            f"{name}{width}.{digits}E{random.randint(1, 4)}" for name in ("E", "G", "ES")
        ]
        choices["r"] += [f"G0.{digits}"]
    general = [f"G{width}.{digits}", "G0"] if output else [f"G{width}.{digits}"]
    kind = {"k": "i", "f": "r", "c": "r", "z": "r"}.get(letter, letter)
    return random.choice(choices[kind] * 3 + general)


def _format(random, signature, output):
    controls = ["1X", "3X", "TR3", "/", ":", "1P", "0P", "2/"]
    # On output, gfortran 12 blanks out text if a move back comes right beside another move.
    controls += ["'<',T5,'>'", "'<',TL2,'>'"] if output else ["T5", "TL2"]
    controls += ["'it''s'", '"a, b"', "SP", "SS", "2Hab"] if output else ["BZ", "BN", "-1P", "2P"]
    letters = signature.replace("c", "rr").replace("z", "ff")
    uniform = len(set(letters)) == 1
    parts = []
    for letter in letters[: random.randint(1, 3) if uniform else None]:
        parts += random.choices(controls, k=random.choice([0, 0, 1, 2]))
        part = _descriptor(random, letter, output)
        if uniform:
            part = random.choice([part, part, f"2{part}", f"2({part},1X)", f"({part})"])
        parts.append(part)
    parts += random.choices(controls, k=random.choice([0, 0, 1, 2]))
    return f"({','.join(parts)})"


def formatted_write(random):
    signature = random.choice(SIGNATURES)
    values = tuple(value(random, letter) for letter in signature)
    fmt = _format(random, signature, True)
    if set(signature) & set("fz"):  # gfortran 12 drops a digit just below a power of 1000
        fmt = fmt.replace("EN", "ES")
    return Case(b"", [Statement("write", signature, fmt, values)])


def formatted_read(random):
    signature = random.choice(SIGNATURES)
    alphabet = "TF. tf" if set(signature) == {"l"} else "0123456701" * 3 + "      " + ".-,E"
    if set(signature) == {"s"}:
        alphabet = "abc ,'/"
    lines = ["".join(random.choices(alphabet, k=random.randint(0, 30))) for _ in range(5)]
    text = "".join(line + "\n" for line in lines[: random.choice([0, 1, 5, 5, 5, 5])])
    first = Statement("read", signature, _format(random, signature, False))
    if "T" in first.fmt.replace("TR", ""):  # gfortran loses count after a comma or a record's end
        text = text.replace(",", " ").replace("\n", " " * 200 + "\n")
    return Case(_line_ends(random, text), [first, Statement("read", "s", "(a)")])


def positioning(random, writes=True):
    """Statements in any order. After an end of file, Fortran only allows going back."""
    count = random.randint(0, 6)
    content = "".join(f"{number} line\n" if number % 4 else "\n" for number in range(1, count + 1))
    statements, at = [], 0
    verbs = ["read"] * 4 + ["backspace"] * 3 + ["rewind"] + ["write", "write"] * writes
    for step in range(25):
        verb = random.choice(["backspace", "rewind"] if at > count else verbs)
        if verb == "write":
            statements.append(Statement(verb, "i", "(i0)", (100 + step,)))
            at = count = at + 1
        else:
            statements.append(Statement(verb, "s", "(a)") if verb == "read" else Statement(verb))
            at = {"read": at + 1, "backspace": max(0, at - 1), "rewind": 0}[verb]
    return Case(content.encode(), statements)
