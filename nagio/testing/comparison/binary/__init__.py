"""Compares two binary files.

`walk` goes through their `records` side by side, and `elements` compares the values of the `types`
that the caller has named.
"""
