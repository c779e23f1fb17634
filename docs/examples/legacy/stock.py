"""stock.f90: a table of parts in a direct-access file, kept up to date from a list of movements."""

import numpy as np

from nagio.fortran import Character, EndOfFileError, open_unit, read, write

last, name = 0, Character(12)

open_unit(10, "stock.txt", status="old")
open_unit(20, "stock.tab", access="direct", recl=24, status="replace")
while True:
    try:
        code, part = read(10, "(A1, I4)", str, int, advance="no")
    except EndOfFileError:
        break
    if code == "N":
        name, price = read(10, "*", name, np.float32)
        write(20, None, name, 0, price, rec=part)
        last = max(last, part)
    else:
        change = read(10, "*", int)
        name, count, price = read(20, None, name, int, np.float32, rec=part)
        write(20, None, name, count + change, price, rec=part)

open_unit(21, "stock.out", access="direct", recl=40, form="formatted", status="replace")
for part in range(last, 0, -1):
    name, count, price = read(20, None, name, int, np.float32, rec=part)
    write(21, "(I3, 1X, A, I6, F9.2)", part, name, count, price, rec=part)
