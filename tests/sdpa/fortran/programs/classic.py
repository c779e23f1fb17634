"""The port of classic.f."""

import numpy as np

from nagio.fortran import close_unit, open_unit, write, x04
from sdpa import fortran as nag


def main():
    i, j = np.mgrid[1:5, 1:4]
    a, k = i + 0.25 * j, (10 * i - j)[:3]
    z = a - 1j * j
    rows, cols = ["one", "two", "three"], ["left", "mid", "right"]
    write(6, "(2I2)", x04.x04abf(0), x04.x04aaf(1, 6))
    x04.x04acf(9, "notes.txt", 1, 0)
    x04.x04baf(9, "a long first record   ")
    write(9, "(A)", "second")
    x04.x04caf("G", " ", 2, 2, a[1:, 1:], 4, "A corner", 0)
    x04.x04adf(9, 0)
    open_unit(9, "notes.txt")
    for _ in range(3):
        write(6, "(A,I2)", *x04.x04bbf(9, 12, -1))
    close_unit(9, status="delete")
    x04.x04cbf("L", "U", 3, 3, a, 4, "F6.2", "Lower", "C", rows, "C", cols, 40, 2, 0)
    x04.x04ccf("U", "N", 3, a, "", 0)
    x04.x04cdf("L", "B", 3, a, " ", "Packed", "c", rows, "N", cols, 80, 0, 0)
    write(6, "(A)", "between")
    x04.x04cef(3, 3, 1, 1, a, 4, "Band", 0)
    x04.x04cff(3, 3, 1, 0, a, 4, "1PE10.2", "Band", "I", rows, "C", cols, 80, 0, 0)
    x04.x04daf("G", " ", 2, 3, z, 4, "Complex", 0)
    x04.x04dbf("U", "N", 3, 3, z, 4, "Bracketed", "F5.1", "Upper", "C", rows, "I", cols, 80, 0, 0)
    x04.x04dcf("L", "N", 2, z, "Packed", 0)
    x04.x04ddf("U", "U", 2, z, "D", "F5.1", "Packed", "N", rows, "N", cols, 80, 0, 0)
    x04.x04def(3, 3, 0, 1, z, 4, "Band", 0)
    x04.x04dff(3, 3, 1, 1, z, 4, "A", "F6.1", "Band", "I", rows, "I", cols, 80, 0, 0)
    x04.x04eaf("G", " ", 0, 3, k, 3, "No rows", 0)
    x04.x04ebf("G", " ", 3, 3, k, 3, "I6", "Integers", "I", rows, "C", cols, 80, 0, 0)
    write(6, "(I2)", x04.x04caf("G", " ", 5, 3, a, 4, "Too tall", -1))
    x, rinfo, stats = np.zeros(1), np.zeros(100), np.zeros(100)
    handle, _ = nag.e04raf(1, 0)
    nag.e04ref(handle, 1, -1.0, 0)
    idlc, _ = nag.e04rjf(handle, 1, 2.0, 3.0, 1, 1, 1, 1.0, 0, 0)
    nag.e04zmf(handle, "Print Level = 1", 0)
    nag.e04zmf(handle, "Print Options = No", 0)
    nag.e04mtf(handle, 1, x, 0, None, rinfo, stats, None, None, None, None, 0)
    write(6, "(F6.2,2I2)", x, idlc, 0)
