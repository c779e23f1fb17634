"""heat.f90: a namelist steers the run, which goes on from the restart file if there is one."""

import numpy as np

from nagio.fortran import Character, Namelist, elements, inquire, open_unit, read, rewind, write

step, t = 0, np.zeros(102)
title = Character(20, "untitled")
run = Namelist("run", title=title, cells=10, steps=1, rate=0.25, ends=np.zeros(2))

open_unit(10, "heat.nml", status="old")
read(10, run)
restarts = inquire(file="heat.rst").exist
open_unit(11, "heat.rst", form="unformatted")
if restarts:
    step, run.cells = read(11, None, int, int, lambda _, n: elements(t, np.s_[1 : n + 1]))

inside = t[1 : run.cells + 1]
t[0], t[run.cells + 1] = run.ends
for _ in range(run.steps):
    inside += run.rate * ((t[: run.cells] + t[2 : run.cells + 2]) - 2 * inside)

rewind(11)
write(11, None, step + run.steps, run.cells, inside)
open_unit(12, "heat.out", position="append")
write(12, run)
write(12, '(" After step", I5 / (1P5E14.6))', step + run.steps, inside)
