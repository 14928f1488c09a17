"""Numba loops over plain arrays. `search_state.SearchState` is the way in from Python."""
