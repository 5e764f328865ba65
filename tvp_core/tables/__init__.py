"""Reading time series from tables as people save them."""

from tvp_core.tables.reader import read_table

__all__ = ["read_table"]
