"""The labels that tell runs apart, which BIDS calls entities, as in sub-1_task-rest."""

# Each entity's key in a file name, by the word for it in a sample sheet or a path pattern.
ENTITIES = {"subject": "sub", "session": "ses", "task": "task", "run": "run"}


def name_entities(stem: str) -> dict[str, str]:
    """Return the key-value pairs of a BIDS-style name such as sub-1_run-2."""
    return dict(part.split("-", 1) for part in stem.split("_") if "-" in part)


def without_zeros(value: str) -> str:
    """Return a label without leading zeros, for comparing.

    YAML reads 01 as the number 1, and programs differ in their padding.
    """
    return str(int(value)) if value.isdecimal() else value
