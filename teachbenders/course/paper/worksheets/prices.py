"""What the questions on facility location share, in one period or in several: customers' prices.

Any prices give a valid cut. So those of a run are rounded, and the answer is worked out from the
rounded ones. Of a problem too large to print, a corner is set, with prices made up for it.
"""

import math

import numpy as np

from teachbenders.model.arrays import Matrix, Vector

# The largest table of costs that is set in full,
MOST_SITES = 8
MOST_CUSTOMERS = 10
# and the corner that is set of a larger one.
CORNER_SITES = 4
CORNER_CUSTOMERS = 6
_PRICE_DIGITS = 3  # significant digits that are kept of the largest price


def rounded(prices: Vector) -> Vector:
    """The prices with few enough digits to work with by hand."""
    largest = float(np.abs(prices).max(initial=0.0))
    if not largest:
        return prices
    decimals = _PRICE_DIGITS - 1 - math.floor(math.log10(largest))
    return np.round(prices, decimals if largest < 10**_PRICE_DIGITS else 0)


def middling_prices(cost: Matrix) -> Vector:
    """Each customer's median cost, so that some sites gain from it. `cost` is site by customer."""
    prices = np.zeros(cost.shape[1])
    for j, costs in enumerate(cost.T):
        if np.isfinite(costs).any():
            prices[j] = np.median(costs[np.isfinite(costs)])
    return prices


def only_a_corner(sites: int, customers: int) -> str:
    """The sentence that sets the corner of a large problem."""
    return f"Suppose that there were only these {sites} sites and {customers} customers."
