"""The compiled steps of the sampler.

Each step is written once, for "cells". A cell is a float64 (one chain) or a `Lanes` vector (the
same number in eight chains), and Numba compiles the step for whichever it is given.

Time is the last axis. A loading is (R, I, T) if it varies and (R, I, 1) if not, where I is N or
P. Steps allocate nothing: they write into their arguments and carve work space from `scratch`.
"""
