"""fit.f90 in Python: the same input and output, with NumPy's arithmetic."""

import numpy as np

from nagio.fortran import Character, interleave, read, write
from nagio.testing import unit_from_string


def main(nin=10, nout=20):
    title = read(nin, "(A)", Character(40))
    n = read(nin, "*", int)
    x, y = np.empty(n), np.empty(n)
    read(nin, "*", interleave(x, y))

    slope, offset = np.polyfit(x, y, 1)

    write(nout, "(1X, A)", title.rstrip())
    write(nout, "*", "Slope and offset:", slope, offset)
    write(nout, "(I4, 2F9.3, D13.4)", interleave(np.arange(1, n + 1), x, y, y - offset - slope * x))


if __name__ == "__main__":
    main(nin=unit_from_string("A spring\n3\n1 2.1  2 3.9  3 6.2\n"), nout=6)
