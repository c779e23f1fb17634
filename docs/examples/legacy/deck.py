"""deck.f: a card deck on unit 8, with implied DOs and Hollerith data. The forces go to unit 9."""

import numpy as np

import nagio
from nagio.fortran import elements, interleave, read, write

nagio.default_manager.implicit_files = True
title, node = np.zeros(5, np.int32), np.zeros(9, np.int32)
a, x, y = np.zeros((9, 9)), np.zeros(9), np.zeros(9)

n, m = read(8, "(5A4,2I5)", title, int, int)
read(8, "(BZ,4F8.3)", (a[i, i:n] for i in range(n)))
read(8, "(16I5)", node[:m])
read(8, "(BZ,4F8.3)", elements(x, node[:m] - 1))
for i in range(n):
    for j in range(n):
        y[i] += a[min(i, j), max(i, j)] * x[j]
layout = "(1H1,5A4//5H NODE,T14,4HLOAD,T26,5HFORCE/(I5,F12.3,1PD13.4,0P))"
write(9, layout, title, interleave(np.arange(1, n + 1), x[:n], y[:n]))
