"""The lagged analysis beside its rivals. docs/lagged.md gives the design and the results."""
