"""Reading a data set back from regions/<data set>.tsv and .json."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.inputs.dates import remember_dates
from workflow_scripts.common.files import read_json, read_tsv

# Format 3 has no dates, confounds, motion or empty regions, and 2 no joins or denoising. 1 states
# no version, and has no censoring, regressors or events.
FORMAT_VERSION = 4


class Regions(NamedTuple):
    y: pd.DataFrame  # unstandardised, and NaN at the censored scans
    censor: np.ndarray  # True at those scans
    regressors: pd.DataFrame | None
    events: list[dict[str, Any]]  # onset and duration in rows of y, counted from 0, and name


def stored_confounds(about: dict[str, Any]) -> pd.DataFrame | None:
    """Return the confounds that were regressed out of a data set's series, from its JSON."""
    return pd.DataFrame(about["confounds"]) if about.get("confounds") else None


def read_regions(table: Path, info: Path) -> Regions:
    y, about = read_tsv(table, text=()).astype(float), read_json(info)
    if about.get("format", 1) > FORMAT_VERSION:
        raise InputError(f"{info} was made by a later release. Delete it to have it made again.")
    lengths = np.diff([0, *about.get("joins", []), len(y)]).tolist()
    y.attrs = {"series": tuple(y), "run_lengths": tuple(lengths)}  # as read_table marks them
    y.attrs["regions"] = tuple(about.get("all_regions", y))
    if about.get("dates"):
        remember_dates(y, about["dates"])
    censor = np.isin(np.arange(len(y)), about.get("censored", []))
    regressors = pd.DataFrame(about["regressors"]) if about.get("regressors") else None
    return Regions(y, censor, regressors, about.get("events", []))
