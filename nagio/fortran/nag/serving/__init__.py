"""Answers the calls of NAG's externals.

The `server` takes each call and decides how it ends. `arguments` carries values between Fortran's
memory and the Python form, and `units` readies the manager. `notices` has the two forms that only
compiled code needs.
"""
