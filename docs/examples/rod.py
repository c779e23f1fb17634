"""rod.f90 in Python, with its own date, timing, line breaks and order of arithmetic."""

import sys
import time

import numpy as np

from nagio.fortran import close_unit, open_unit, read, write
from nagio.testing import outputs_of


def main():
    started = time.process_time()
    title = read(5, "(A)", str)
    n, steps, rate = read(5, "*", int, int, float)
    left, right = read(5, "*", float, float)
    if rate > 0.5:
        sys.exit("The rate is too high for a stable run.")
    u = np.zeros(n + 2)
    u[0], u[-1] = left, right

    write(6, "(2A)", "Run on ", time.ctime())
    write(6, "(A)", title.rstrip())
    write(6, "(A, I5, A, I6)", "Cells:", n, "  Steps:", steps)
    for _ in range(steps):
        u[1:-1] = np.convolve(u, [rate, 1 - 2 * rate, rate], "valid")
    write(6, "(A, ES16.8)", "Mean:", u[1:-1].mean())
    write(6, "(A, I5)", "Hottest cell:", int(u[1:-1].argmax()) + 1)
    write(6, "(A)", "Temperatures:")
    write(6, "(4F12.6)", u[1:-1])

    open_unit(20, "restart.bin", form="unformatted", status="replace")
    write(20, None, n, steps)
    write(20, None, u)
    write(20, None, rate * steps)
    close_unit(20)
    write(6, "(A, F9.6)", "Seconds:", time.process_time() - started)


if __name__ == "__main__":
    print(outputs_of(main, "A short rod\n6 40 0.25\n100 20\n")["stdout"].decode())
