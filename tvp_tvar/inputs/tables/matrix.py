"""What every reader of a binary file returns."""

from typing import NamedTuple

import numpy as np


class Matrix(NamedTuple):
    names: list[str] | None  # of the columns
    values: np.ndarray
    run_lengths: tuple[int, ...] = ()  # if the file says that it holds several runs
