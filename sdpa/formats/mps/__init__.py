"""MPS files, in the fixed and the free format.

`lines` splits a line into fields, each of the `sections` gives them a meaning, and the `parser`
keeps the sections in order and gathers them into a `model`. `reader` is the way in, and
`detection` tells MPS from SDPA.
"""
