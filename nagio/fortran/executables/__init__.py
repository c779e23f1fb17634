"""Executables that a project links itself, with ``nagio flags``, and that start Python inside.

`kit` makes the modules and the object that the flags name. In that object, start.f90 takes the
place of ``main`` and starts Python, where `embedded` attaches the process and runs the program.
"""
