"""What follows from a model's coefficients over time: paths, responses, spillovers and loadings."""

# With this many independent draws, the Monte Carlo error of a 90% band's edge is 3% of its width.
_WANTED_DRAWS = 400


def draws_per_chain(chains: int) -> int:
    """Return how many whole draws each chain must keep."""
    return -(-_WANTED_DRAWS // chains)
