"""Fortran's I/O statements and NAG's X04 routines, for ports that go statement by statement."""
