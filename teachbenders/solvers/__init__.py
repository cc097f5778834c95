"""Thin wrappers; the only place that imports a solver."""
