"""Numba loops over plain arrays. `workbench.Workbench` is the way in from Python."""
