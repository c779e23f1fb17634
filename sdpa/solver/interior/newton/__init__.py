"""The linear system of each step."""
