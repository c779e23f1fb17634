"""The handle suite in NAG's Python convention: errors are raised, and warnings are issued.

Each function wraps a core that does neither of its own accord, and that `sdpa.fortran` shares.
"""
