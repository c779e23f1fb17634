"""Compares what two programs wrote, as a person would: spacing and rounding aside.

`pairing` matches the files of two folders, and hands each pair of `sources` to the comparison of
`text` or of `binary` data. Those follow the caller's `rules`, and yield each `difference`.
"""
