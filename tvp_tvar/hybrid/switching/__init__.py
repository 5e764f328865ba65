"""Change that is spread over all pairs: when a network switches, and into which states."""
