"""Gives a program the NAG routines that it uses.

`survey` finds them in its sources, and `texts` writes the modules and the externals. `supplier`
adds those to a build.
"""
