"""The algorithms. Each is a generator of steps."""
