"""Handouts written out, one file per format. In each, users' names stay text."""
