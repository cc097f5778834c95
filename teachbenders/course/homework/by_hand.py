"""How much work is asked by hand."""

# Homework takes at most this many iterations, and every blank sheet has room for them.
MOST_ITERATIONS = 6
