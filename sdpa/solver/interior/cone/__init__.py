"""The matrix work of an iteration, block by block."""
