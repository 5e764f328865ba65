"""Where regions sit on the circle of a network drawing, and what they are called there."""

import re
from collections.abc import Sequence

import numpy as np

LONGEST_LABEL = 20
_LEFT = re.compile(r"(.+[._ -](L|lh|left)|(L|lh|left)[._ -].+)", re.IGNORECASE)
_RIGHT = re.compile(r"(.+[._ -](R|rh|right)|(R|rh|right)[._ -].+)", re.IGNORECASE)


def circle_angles(labels: Sequence[str]) -> np.ndarray:
    """Radians anticlockwise from the right; hemispheres face each other where names give them."""
    sides = np.array([_side(label) for label in labels])
    if not (sides.all() and abs(sides.sum()) <= len(sides) / 5):
        return np.pi / 2 - 2 * np.pi * (np.arange(len(labels)) + 0.5) / len(labels)
    places = np.where(sides < 0, np.cumsum(sides < 0), np.cumsum(sides > 0))
    return np.pi / 2 - sides * np.pi * places / (places.max() + 1)


def short_labels(labels: Sequence[str]) -> list[str]:
    """A long label loses its middle and gains its number in the region table, to stay unique."""
    tidy = (" ".join(label.split()) for label in labels)
    return [
        label if len(label) <= LONGEST_LABEL else f"{label[:8]}…{label[-7:]} ({number})"
        for number, label in enumerate(tidy, 1)
    ]


def _side(label: str) -> int:
    return -1 if _LEFT.fullmatch(label) else 1 if _RIGHT.fullmatch(label) else 0
