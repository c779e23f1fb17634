"""Fuzzes namelist READ."""

from types import SimpleNamespace

import numpy as np

from nagio.fortran import Character, Namelist, indexed_from, read, write_internal
from tests.fuzz.editors import agree, attempt

SEEDS = [
    b"&g n=1, x=1.5 2*3d0,,4 ! remark\n m(:,2)=1 2 s(2:3)='a''b' l=.true. /\n",
    b'title\n $G t%y(2)=1, u(1:2)%k = 3*, u(2)%w(1:1)="z"\n c=(1,\n2) $end\n&g n=2/',
    b"&h n=1/\r\n&g x(4:0:-2) = inf -1 nan,\r\n m(1,1)=1,2,3 l\n=T t=1,2,3 &end\r\n",
]


def run(data):
    def job(manager):
        group = Namelist(
            "g",
            n=0,
            l=[False] * 2,
            c=0j,
            s=Character(4),
            m=np.zeros((2, 2), "i4"),
            x=indexed_from(np.zeros(5, "f4"), 0),
            t=SimpleNamespace(k=0, y=np.zeros(2)),
            u=np.zeros(2, [("k", "i2"), ("w", "S2")]),
        )
        outcomes = [attempt(read, 7, group, io_manager=manager) for _ in range(2)]
        return outcomes, write_internal(group)

    agree(job, data)
