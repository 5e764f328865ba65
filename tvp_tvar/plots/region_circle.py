"""Where regions sit on the circle of a network drawing."""

import re
from collections.abc import Sequence

import numpy as np

_LEFT = re.compile(r"(.+[._ -])?(L|lh|left)([._ -].+)?", re.IGNORECASE)
_RIGHT = re.compile(r"(.+[._ -])?(R|rh|right)([._ -].+)?", re.IGNORECASE)


def circle_angles(labels: Sequence[str]) -> np.ndarray:
    """Return each region's angle in radians, anticlockwise from the right.

    The hemispheres face each other where the names give them.
    """
    sides = np.array([_side(label) for label in labels])
    if not (sides.all() and abs(sides.sum()) <= len(sides) / 5):
        return np.pi / 2 - 2 * np.pi * (np.arange(len(labels)) + 0.5) / len(labels)
    places = np.where(sides < 0, np.cumsum(sides < 0), np.cumsum(sides > 0))
    return np.pi / 2 - sides * np.pi * places / (places.max() + 1)


def _side(label: str) -> int:
    """Return -1 for a region of the left hemisphere, 1 for the right, and otherwise 0."""
    if _LEFT.fullmatch(label):
        return -1
    return 1 if _RIGHT.fullmatch(label) else 0
