"""From a trial point to cuts, one module per family."""
