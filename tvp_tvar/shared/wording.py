"""Small pieces of the sentences that messages and findings are made of."""

from collections.abc import Collection
from itertools import islice


def listed(items: Collection[object], most: int = 8) -> str:
    """Return the first `most` items with commas between them, and a count of the rest."""
    text = ", ".join(map(str, islice(items, most)))
    if len(items) > most:
        text += f" and {len(items) - most} more"
    return text
