"""The conventions that every analysis keeps."""

import numpy as np

# A test reports a finding when its p is at most this.
LEVEL = 0.05
# The dimensions of a matrix of connections: a row receives, and a column sends.
PAIR = ("receiver", "sender")


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Divide, giving 0 where the bottom is 0 because nothing varies."""
    return top / np.where(bottom > 0, bottom, np.inf)
