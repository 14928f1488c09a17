"""The five papers' heuristics, and the parts that they share."""
