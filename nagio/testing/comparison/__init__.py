"""Compares what two programs printed, as a person would: spacing and rounding aside.

`fields` has the rules, and `difference` applies them along two `cursor`s. `bulk` only saves time:
it passes over what plainly agrees, and stops before anything else.
"""
