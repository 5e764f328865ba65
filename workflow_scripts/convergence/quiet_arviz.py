"""ArviZ, without its notice of a coming version and without compiling anything in each job."""

import warnings

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)
    import arviz

arviz.Numba.disable_numba()

__all__ = ["arviz"]
