"""Seeded damage to a file."""

FRAGMENTS = [
    *b"0 1 -1 + . e D , { } * ** = # \" nan 1e999 2.0 2L 1,5 99999999999999999999 *INTEGER".split(),
    b" ", b"\n", b"\r", b"\r\n", b"\0", b"\x1a", b"\xff", b"\xc2\xa0", b"\xe2\x88\x92",
    b"9" * 600, b" " * 300,
]  # fmt: skip


def mutate(data, random):
    """`data` after one to three random edits."""
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(data))
        stop = start + random.choice([0, 0, 1, 1, 2, 10])
        choice = random.random()
        if choice < 0.6:
            data[start:stop] = random.choice(FRAGMENTS)
        elif choice < 0.7:
            data[start:stop] = random.randbytes(random.randint(0, 2))
        elif choice < 0.95:
            lines = data.splitlines(keepends=True) or [b""]
            lines.insert(random.randrange(len(lines)), random.choice(lines))
            data = bytearray().join(lines)
        else:
            del data[start:]
    return bytes(data)
