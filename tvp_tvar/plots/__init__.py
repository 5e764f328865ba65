"""Figures, drawn from arrays and tables. Nothing here reads or writes a file."""
