"""From prices to columns: the pricing problems of branch-and-price."""
