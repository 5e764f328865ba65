"""The hybrid analysis beside its rivals. docs/hybrid.md gives the design and the results."""
