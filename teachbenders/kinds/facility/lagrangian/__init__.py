"""Lagrangian relaxation of the demand rows: bounds and Benders cuts without any LP.

subgradient      the bound L(u), and the steps that raise it. Start here
markets          each site's answer to the prices: whom it would serve, and for what profit
site_choice      which sites then open
cover_knapsack   that choice as a 0-1 knapsack, when the sites must hold the total demand
best_projection  which of the steps' plans is worth solving for an incumbent
relaxation       all of these put together, to bound a node of the tree
"""
