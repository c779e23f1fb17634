"""The handle, the problem that it holds, and the cores that change either."""
