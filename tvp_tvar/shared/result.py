"""What every analysis returns: a labelled network, with a summary, plots and a file."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from importlib import import_module
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar import __version__
from tvp_tvar.shared.storage import read_fields, write_fields

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The class for each kind of file. A file names its kind, never code to run.
_CLASSES = {
    "selection": ("tvp_tvar.paper.selection", "Selection"),
    "hybrid": ("tvp_tvar.hybrid.result", "Analysis"),
}


def network_dataset(names: Sequence[str], **arrays: np.ndarray) -> xr.Dataset:
    """Label `mean` and any other arrays of (time, lag, receiver, sender), or of that without lag.

    Times count from 1, the first row with a full set of lags; `scan` is that row's number.
    """
    n_times, lags = arrays["mean"].shape[:2]
    time = np.arange(1, n_times + 1)
    dims = {3: ("time", "receiver", "sender"), 4: ("time", "lag", "receiver", "sender")}
    coords = {"time": time, "scan": ("time", time + lags), "lag": np.arange(1, lags + 1)}
    return xr.Dataset(
        {name: (dims[array.ndim], array) for name, array in arrays.items()},
        coords | {"receiver": list(names), "sender": list(names)},
    )


def dated(part: xr.Dataset, data: xr.Dataset) -> xr.Dataset:
    """Give a Dataset that has a `scan` coordinate the `date` of each, if `data` has dates."""
    if "date" not in data.coords:
        return part
    return part.assign_coords(
        date=(part["scan"].dims, data["date"].sel(scan=part["scan"].values).values)
    )


def times_of(network: xr.Dataset) -> xr.Coordinates:
    """Return a network's `time`, with its `scan` and any `date`."""
    return network["time"].coords.to_dataset().coords


@dataclass(eq=False, repr=False, kw_only=True)
class Result:
    """What every analysis of one table returns. Print it for its findings and warnings.

    Attributes
    ----------
    network : xarray.Dataset
        The lagged network at each time: the posterior `mean` of the coefficients (time, lag,
        receiver, sender), and `probability` and `connected` (time, receiver, sender). `time` 1 is
        the first scan with a full set of lags, and `scan` is its number in the run, from 1.
        A table's dates are the coordinate `date`.
    posterior : xarray.Dataset
        Draws, by chain and draw.
    r_hat : float
        The worst R-hat of the model behind `network`. Near 1, its chains agree.
    warnings : list of str
        What to know before trusting the findings, the gravest first.
    package_version : str
        The version of tvp-tvar that made it.
    """

    # A subclass is such a dataclass with more fields, a `kind` and its `findings`. Its fields are
    # saved if they are Datasets, DataFrames or what JSON can hold.
    kind: ClassVar[str]
    # Raise this when the fields change, and let `upgraded` bring the older ones up to date.
    format_version: ClassVar[int] = 2

    network: xr.Dataset
    posterior: xr.Dataset
    r_hat: float
    warnings: list[str]
    package_version: str = __version__

    def findings(self) -> list[str]:
        """Return the paragraphs of the summary that come before the warnings."""
        raise NotImplementedError

    def summary(self) -> str:
        """Return the findings and the warnings in words, as printing the result shows them."""
        paragraphs = [*self.findings(), *(f"Warning: {warning}" for warning in self.warnings)]
        # A paragraph that has lines of its own is a table.
        return "\n\n".join(text if "\n" in text else fill(text, 88) for text in paragraphs)

    def __repr__(self) -> str:
        return self.summary()

    def to_arviz(self) -> Any:
        """Return an `arviz.InferenceData`, with a group for each field that holds draws."""
        from tvp_tvar.shared.quiet_arviz import arviz

        groups: dict[str, Any] = {
            name: value
            for name, value in (self._fields() | {"posterior": self.posterior}).items()
            if isinstance(value, xr.Dataset) and {"chain", "draw"} <= set(value.dims)
        }
        return arviz.InferenceData(**groups)

    def plot_network(
        self, times: int | Sequence[int] | None = None, top: int | None = None
    ) -> "Figure":
        """Draw the lagged connections at some times.

        Parameters
        ----------
        times : int or list of int, optional
            Values of `network["time"]`. By default the first, the middle and the last.
        top : int, optional
            Draw this many of the most probable pairs, connected or not, as the paper does.
        """
        return self._plot("results", "plot_network", times, top)

    def plot_counts(self) -> "Figure":
        """Draw the number of connections at each time."""
        return self._plot("results", "plot_counts")

    def save(self, path: Path | str) -> None:
        """Write one netCDF file to `path`, which `tvp_tvar.load` reads back."""
        write_fields(Path(path).expanduser(), self.kind, self.format_version, self._fields())

    @classmethod
    def upgraded(cls, stored: dict[str, Any], format_version: int) -> dict[str, Any]:
        """Return today's fields, from those that a file of this or an earlier format holds."""
        return {"package_version": "0.1.0"} | stored

    def _fields(self) -> dict[str, Any]:
        return {field.name: vars(self)[field.name] for field in fields(self)}

    def _plot(self, module: str, figure: str, *arguments: Any) -> "Figure":
        return drawn(module, figure, self, *arguments)


def drawn(module: str, figure: str, *arguments: Any) -> "Figure":
    """Call a function of `tvp_tvar.plots` by name, so that a job that draws nothing loads none."""
    draw = getattr(import_module(f"tvp_tvar.plots.{module}"), figure)
    return import_module("tvp_tvar.plots.style").for_pyplot(draw, *arguments)


def load(path: Path | str) -> Result:
    """Read a result back, whichever version of tvp-tvar up to this one saved it.

    Parameters
    ----------
    path : Path or str
        A file written by a result's `save`, or the workflow's `hybrid/<dataset>/analysis.nc`.

    Returns
    -------
    Analysis or Selection
        The result as it was saved.

    Examples
    --------
    >>> result = tvp_tvar.load("results/demo/hybrid/nitime/analysis.nc")  # doctest: +SKIP
    """
    kind, version, stored = read_fields(Path(path).expanduser())
    if kind in _CLASSES:
        module, name = _CLASSES[kind]
        result_class = getattr(import_module(module), name)
        if version <= result_class.format_version:
            return result_class(**result_class.upgraded(stored, version))
    raise InputError(
        f"{path} holds a {kind} result of format version {version}, which a later tvp-tvar wrote. "
        "Upgrade tvp-tvar to open it."
    )
