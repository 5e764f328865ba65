"""The hybrid model, our extension of the paper's. docs/hybrid.md states it."""
