"""Chooses the form that a program is iterated on in: as it is stated, or as its dual."""
