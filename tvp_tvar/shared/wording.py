"""Small pieces of the sentences that messages and findings are made of."""

from collections.abc import Collection
from itertools import islice


def listed(items: Collection[object], most: int = 8, separator: str = ", ") -> str:
    """Return the first `most` items with a separator between them, and a count of the rest."""
    text = separator.join(map(str, islice(items, most)))
    if len(items) > most:
        text += f" and {len(items) - most} more"
    return text


def counted(number: float, noun: str) -> str:
    """Return the number with its noun, which takes an s unless the number is 1."""
    return f"{number:,g} {noun}{'' if number == 1 else 's'}"
