"""Primal heuristics for facility location: rounding and local search."""
