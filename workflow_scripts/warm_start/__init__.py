"""Local jobs forked from one process that has already loaded their libraries.

Loading Numba, pandas or Matplotlib takes a second, which is longer than many jobs. Each job is
still a process of its own. Where there is no server, `client` starts Python as usual.
"""
