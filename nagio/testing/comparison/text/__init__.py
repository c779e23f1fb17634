"""Compares two texts.

`fields` says when two fields agree, and `walk` applies that along two `cursor`s, which are fed by
`lines`. After a difference, `recovery` finds where to go on, and `excerpts` describes it. `bulk`
only saves time: it passes over what plainly agrees, and stops before anything else.
"""
