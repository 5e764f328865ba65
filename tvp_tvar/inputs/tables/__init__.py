"""Reading time series from tables as people save them."""
